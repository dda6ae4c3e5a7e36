//! A whole month of balancing and of retail bills, beside the time of reading its tables.
//!
//! Times are the least CPU time of several runs. "In all" also settles the month and publishes it.

use std::error::Error;
use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

use cpu_time::ProcessTime;
use crossclear::national::{Files, Market, Output};
use rand_pcg::Pcg32;
use rand_pcg::rand_core::Rng;

type Outcome<T> = Result<T, Box<dyn Error>>;
/// Each file's name and text.
type Case = Vec<(&'static str, String)>;

/// As in the command.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const RUNS: usize = 5;
const HOURS: u32 = 744;

fn main() -> Outcome<()> {
    println!("| market | accounts | reading, ms | in all, ms | ratio | the command's peak, MiB |");
    println!("|---|---|---|---|---|---|");
    for (market, generate) in
        [(Market::Balancing, balancing as fn(_) -> _), (Market::Retail, retail)]
    {
        for accounts in [100, 1000] {
            let scratch = tempfile::tempdir()?;
            let (case, out) = (scratch.path().join("case"), scratch.path().join("out"));
            fs::create_dir(&case)?;
            generate(accounts)?
                .iter()
                .try_for_each(|(name, text)| fs::write(case.join(name), text))?;
            let (mut reading, mut all) = (f64::INFINITY, f64::INFINITY);
            for _ in 0..RUNS {
                let start = ProcessTime::now();
                let read = market.read(&Files::folder(&case))?;
                reading = reading.min(start.elapsed().as_secs_f64() * 1e3);
                read.settle()?.publish(&out, &Output::default())?;
                all = all.min(start.elapsed().as_secs_f64() * 1e3);
            }
            let (name, ratio) = (market.name(), all / reading);
            let peak =
                peak_mib(market, &case, &out).map_or("unknown".into(), |mib| mib.to_string());
            println!("| {name} | {accounts} | {reading:.0} | {all:.0} | {ratio:.1} | {peak} |");
        }
    }
    Ok(())
}

/// Needs GNU time.
fn peak_mib(market: Market, case: &Path, out: &Path) -> Option<u64> {
    let mut time = Command::new("/usr/bin/time");
    time.args(["-f", "%M", env!("CARGO_BIN_EXE_crossclear"), "national", market.name(), "-q"]);
    let run =
        time.arg(case).arg("--out").arg(out).output().ok().filter(|run| run.status.success())?;
    Some(String::from_utf8(run.stderr).ok()?.trim().parse::<u64>().ok()? / 1024)
}

/// Every account is its own subject and deviates in nearly every hour. A tenth have a provider.
fn balancing(accounts: u32) -> Outcome<Case> {
    let mut random = Pcg32::new(1, 1);
    let mut below = |end: u32| random.next_u32() % end;
    let settings = "format = 1\nmonth = \"2026-12\"\ntolerance = 0.05\ncentre = \"CENTRE\"\n";
    let mut subjects = String::from("subject,region\nCENTRE,\n");
    let mut list = String::from("account,subject,zone,kind,provider\n");
    let mut tariffs = String::from("account,price\n");
    let mut meters =
        String::from("account,hour,plan_generation,plan_consumption,generation,consumption\n");
    for id in 0..accounts {
        let (is_generator, provider) = (id % 3 == 0 && id % 10 != 9, format!("A{}", id / 10 * 10));
        let kind = if is_generator { "generator" } else { "other" };
        writeln!(subjects, "S{id},R{}", below(20))?;
        writeln!(list, "A{id},S{id},NS,{kind},{}", if id % 10 == 9 { &provider } else { "" })?;
        writeln!(tariffs, "A{id},{}.{:02}", 8 + below(20), below(100))?;
        for hour in 1..=HOURS {
            let plan = 10_000 + below(90_000);
            let actual = plan + below(10_000) - 4000 - id % 2 * 2000;
            if is_generator {
                writeln!(meters, "A{id},{hour},{plan},0,{actual},0")?;
            } else {
                writeln!(meters, "A{id},{hour},0,{plan},0,{actual}")?;
            }
        }
    }
    let mut hours = String::from("zone,hour,direction,base_price\n");
    let mut prices = String::from("zone,hour,sign,price\n");
    for hour in 1..=HOURS {
        let direction = ["up", "down", "none"][below(3) as usize];
        writeln!(hours, "NS,{hour},{direction},{}.{:02}", 15 + below(10), below(100))?;
        writeln!(
            prices,
            "NS,{hour},positive,{}.25\nNS,{hour},negative,{}.75",
            25 + below(9),
            below(9)
        )?;
    }
    Ok(vec![
        ("balancing.toml", settings.into()),
        ("subjects.csv", subjects),
        ("accounts.csv", list),
        ("tariffs.csv", tariffs),
        ("meters.csv", meters),
        ("hours.csv", hours),
        ("prices.csv", prices),
    ])
}

/// Every consumer has an hourly meter and plan, and deviates in nearly every hour.
fn retail(accounts: u32) -> Outcome<Case> {
    let mut random = Pcg32::new(2, 1);
    let mut below = |end: u32| random.next_u32() % end;
    let settings = "format = 1\nmonth = \"2011-12\"\ncapacity_hours = [\"08-21\"]\n\
        working_days = [1, 2, 5, 6, 7, 8, 9, 12, 13, 14, 15, 16, 19, 20, 21, 22, 23, 26, 27, 28, 29, 30]\n";
    let rates = "tariff,part,rate,wholesale_rate\ntwo,energy,1000.5,600\ntwo,capacity,300000,200000\none,one_rate,2000,1000\n";
    let parts = "part,cost,base,beta\nenergy,63600000,60600000,1.2\ncapacity,39209600,40000000,1.25\none_rate,,,1.1\n";
    let mut buyers = String::from("account,kind,tariff,kva,contract_capacity\n");
    let mut hourly = String::from("account,date,hour,plan,actual\n");
    let mut wholesale = String::from("date,hour,energy_price,full_price\n");
    let when = |hour: u32| format!("2011-12-{:02},{}", hour / 24 + 1, hour % 24 + 1);
    let mwh = |kwh: u32| format!("{}.{:03}", kwh / 1000, kwh % 1000);
    for id in 0..accounts {
        writeln!(buyers, "C{id},consumer,{},4000,5", ["two", "one"][id as usize % 2])?;
        for hour in 0..HOURS {
            let plan = 2000 + below(8000);
            writeln!(
                hourly,
                "C{id},{},{},{}",
                when(hour),
                mwh(plan),
                mwh(plan + below(1000) - 500)
            )?;
        }
    }
    for hour in 0..HOURS {
        writeln!(wholesale, "{},{}.15,{}.35", when(hour), 600 + below(300), 1100 + below(300))?;
    }
    Ok(vec![
        ("retail.toml", settings.into()),
        ("rates.csv", rates.into()),
        ("parts.csv", parts.into()),
        ("buyers.csv", buyers),
        ("hourly.csv", hourly),
        ("wholesale.csv", wholesale),
    ])
}
