#!/bin/sh
# One shard of a study for each task of a Slurm job array, whose tasks are numbered from 1:
#
#     sbatch --array=1-8 study.sbatch STUDY.toml SHARDS 8 [FLAG...]
#
# The number of shards is an argument, so that `--array=3,5` can run two of them again.
#SBATCH --job-name=crossclear-study
#SBATCH --requeue
set -eu

study=$1 shards=$2 count=$3
shift 3
exec crossclear study "$study" --out "$shards" --shard "$SLURM_ARRAY_TASK_ID/$count" \
    --threads "${SLURM_CPUS_PER_TASK:-1}" "$@"
