"""Times a day from data frames to data frames against `crossclear clear`, and compares the tables.

    python python/benches/frames.py CASE [--program target/release/crossclear] [--runs 21]

The case's tables must be CSV files that pandas and polars read as they are. The runs take turns.
"""

import argparse
import csv
import functools
import os
import resource
import statistics
import subprocess
import tempfile
import time
import warnings
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path
from typing import Any

import pandas
import polars

import crossclear


def frames_to_frames(frames: dict[str, Any], terms: dict[str, Any], method: str) -> dict[str, Any]:
    result = crossclear.clear(crossclear.Case(**frames, **terms))
    return {name: getattr(table, method)() for name, table in result.tables.items()}


def check_same(frame: Any, file: Path) -> int:
    """Gives the number of rows."""
    rows = polars.DataFrame(frame).rows()
    with file.open(encoding="utf-8", newline="") as text:
        header, *lines = csv.reader(text)
    if header != list(frame.columns) or len(lines) != len(rows):
        raise SystemExit(f"{file.name} has other columns or another number of rows")
    for row, line in zip(rows, lines, strict=True):
        for value, cell in zip(row, line, strict=True):
            is_number = isinstance(value, int | Decimal)
            if not (value == Decimal(cell) if is_number else cell in (value or "", f"'{value}")):
                raise SystemExit(f"{file.name} has {line}, and the frame {row}")
    return len(rows)


def timed(run: Callable[[], object]) -> tuple[float, float]:
    """Milliseconds of wall time, and of CPU time in all threads and children."""

    def cpu() -> float:
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.process_time() + children.ru_utime + children.ru_stime

    wall_before, cpu_before = time.perf_counter(), cpu()
    run()
    return 1000 * (time.perf_counter() - wall_before), 1000 * (cpu() - cpu_before)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path)
    parser.add_argument("--program", default="target/release/crossclear")
    parser.add_argument("--runs", type=int, default=21)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", crossclear.BaseWarning)
    terms = crossclear.read_case(arguments.case).terms
    names = ["bids", "capacity", "tariffs", "collateral"]
    files = {name: file for name in names if (file := arguments.case / f"{name}.csv").exists()}
    readers = {
        "pandas": pandas.read_csv,
        "polars": functools.partial(polars.read_csv, infer_schema_length=None),
    }

    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch, "out")
        command = [arguments.program, "clear", arguments.case, "--out", out, "--quiet"]
        subprocess.run(command, check=True)
        runs: dict[str, Callable[[], Any]] = {
            "command": lambda: subprocess.run(command, check=True)
        }
        for library, read in readers.items():
            frames = {name: read(file) for name, file in files.items()}
            runs[library] = functools.partial(frames_to_frames, frames, terms, f"to_{library}")
            tables = runs[library]().items()
            rows = sum(check_same(frame, out / f"{name}.csv") for name, frame in tables)
            print(f"{library}: the same {rows} rows in {len(tables)} tables")
        times = [[timed(run) for run in runs.values()] for _ in range(arguments.runs)]

    print(f"medians of {arguments.runs} runs on {os.cpu_count()} cores")
    print(f"{'':8} {'wall, ms':>9} {'ratio':>6} {'CPU, ms':>9} {'ratio':>6}")
    medians = [
        [statistics.median(turn[index][clock] for turn in times) for clock in (0, 1)]
        for index in range(len(runs))
    ]
    for name, (wall, cpu) in zip(runs, medians, strict=True):
        wall_ratio, cpu_ratio = wall / medians[0][0], cpu / medians[0][1]
        print(f"{name:8} {wall:9.1f} {wall_ratio:6.2f} {cpu:9.1f} {cpu_ratio:6.2f}")


if __name__ == "__main__":
    main()
