//! The native solver against HiGHS on the same generated hours of 300 bids, one thread each.
//! Run it with `--features highs`; without, only the native solver is timed.

use std::time::Duration;

use cpu_time::ProcessTime;
use criterion::{Criterion, SamplingMode};
use crossclear::internals::{Stages, ordinary_day};

/// As in the command.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The seed and the hour's index: a night, a morning peak and an evening peak.
const HOURS: [(u64, usize); 3] = [(1, 3), (2, 9), (3, 18)];

fn main() {
    let hours = HOURS.map(|(seed, hour)| (Stages::new(&ordinary_day(300, seed)), hour));
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let mut group = criterion.benchmark_group("300 bids");
    group.sampling_mode(SamplingMode::Flat);

    // Gives the mean CPU time of a pass over the hours, unless a filter left it out.
    let mut time = |name, solve: fn(&Stages, usize)| {
        let (mut total, mut passes) = (Duration::ZERO, 0);
        group.bench_function(name, |bench| {
            bench.iter_custom(|count| {
                let started = ProcessTime::now();
                (0..count).for_each(|_| hours.iter().for_each(|(day, hour)| solve(day, *hour)));
                let time = started.elapsed();
                (total, passes) = (total + time, passes + count);
                time
            });
        });
        (passes > 0).then(|| total.as_secs_f64() / passes as f64)
    };
    let native = time("native", Stages::solve_natively);
    let highs = cfg!(feature = "highs").then(|| time("highs", Stages::solve_as_milp)).flatten();
    group.finish();
    if let Some((native, highs)) = native.zip(highs) {
        println!("The native solver is {:.0} times as fast as HiGHS.", highs / native);
    }
}
