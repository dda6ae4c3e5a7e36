//! A busy morning at the trading desk, beside a bare loop of durable commits and the command line.
//!
//! Rounds alternate between the things that are compared, and the best of each counts.
//! `CROSSCLEAR_BIDS_A_DAY` sets the size of each day of the year, 1,000 unless given.

#[path = "desk/served.rs"]
mod served;

use std::collections::BTreeSet;
use std::path::Path;
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use jiff::civil::{Date, date};
use jiff::{Timestamp, ToSpan};
use serde_json::Value;
use served::{Served, crossclear, request};

type Outcome<T> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

const BIDS: usize = 10_000;
const PARTICIPANTS: usize = 1_000;
const CONNECTIONS: usize = 50;
const ROUNDS: i8 = 3;
const HEADER: &str = "bid,side,zone,hour,volume,min_volume,partial,section,price\n";
const HOUR: Duration = Duration::from_secs(3600);

fn main() -> Outcome<()> {
    // The system's own temporary folder may be in memory, where a commit costs nothing.
    let scratch = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR"))?;
    let scratch = scratch.path();
    crossclear(&["generate", "--out", "case", "--bids", &BIDS.to_string()], scratch)?;
    let bids = bids_of(&fs::read_to_string(scratch.join("case/bids.csv"))?);
    let zones =
        Vec::from_iter(BTreeSet::from_iter(bids.iter().filter_map(|rows| rows.split(',').nth(2))));
    let files: Vec<String> = bids.iter().map(|rows| [HEADER, rows].concat()).collect();
    let (new, old) = (
        Served::start(scratch, "new", PARTICIPANTS, &zones)?,
        Served::start(scratch, "old", PARTICIPANTS, &zones)?,
    );
    let bids_a_day = env::var("CROSSCLEAR_BIDS_A_DAY").map_or(Ok(1000), |count| count.parse())?;
    fill_a_year(&old, &bids[..bids_a_day])?;

    let days: Vec<Date> = (1..=ROUNDS).map(|day| date(2101, 1, day)).collect();
    let ([mut bare, mut on_new, mut on_old, mut alone_on_new, mut alone_on_old], mut peak) =
        ([f64::INFINITY; 5], None);
    for &day in &days {
        bare = bare.min(bare_commits(&scratch.join(format!("{day}.sqlite")), &files)?);
        on_new = on_new.min(take_bids(&new, scratch, day, &files, CONNECTIONS)?);
        peak = peak.or(new.peak_mib());
        on_old = on_old.min(take_bids(&old, scratch, day, &files, CONNECTIONS)?);
        let (day, few) = (day + 1.month(), &files[..1000]);
        alone_on_new = alone_on_new.min(take_bids(&new, scratch, day, few, 1)?);
        alone_on_old = alone_on_old.min(take_bids(&old, scratch, day, few, 1)?);
    }
    let (rate, mib) = (
        |seconds| BIDS as f64 / seconds,
        |peak: Option<u64>| peak.map_or("unknown".into(), |mib| mib.to_string()),
    );
    println!("| what | the desk | compared with | ratio |\n|---|---|---|---|");
    println!(
        "| bids a second, beside bare commits | {:.0} | {:.0} | {:.2} |",
        rate(on_new),
        rate(bare),
        bare / on_new
    );
    println!(
        "| seconds for all bids after a year, beside a new desk | {on_old:.2} | {on_new:.2} | {:.2} |",
        on_old / on_new
    );
    println!(
        "| ms for a bid alone after a year, beside a new desk | {alone_on_old:.2} | {alone_on_new:.2} | {:.2} |",
        alone_on_old / alone_on_new
    );
    println!(
        "| peak MiB with one day's bids, and with {ROUNDS} days' | {} | {} | |",
        mib(peak),
        mib(new.peak_mib())
    );

    let [mut by_desk, mut by_hand] = [f64::INFINITY; 2];
    for &day in &days {
        by_desk = by_desk.min(publish(&new, day)?);
        let (case, start) = (format!("days/{day}/case"), Instant::now());
        crossclear(&["clear", &case, "--out", "../out", "--prove", "--public", "-q"], &new.folder)?;
        crossclear(&["verify", &case, "../out", "-q"], &new.folder)?;
        by_hand = by_hand.min(start.elapsed().as_secs_f64());
        let cleared = fs::read_to_string(new.folder.join(case).join("bids.csv"))?;
        assert_eq!(bids_of(&cleared).len(), BIDS, "a bid is lost");
    }
    println!(
        "| seconds from the gate to the public result, beside `clear` and `verify` | {by_desk:.2} | {by_hand:.2} | {:.2} |",
        by_desk / by_hand
    );
    println!("\n{}", crossclear(&["desk", "audit", "new"], scratch)?);
    Ok(())
}

/// Each bid's rows, without its participant and its time.
fn bids_of(table: &str) -> Vec<String> {
    let rows: Vec<Vec<&str>> =
        table.lines().skip(1).map(|line| line.split(',').collect()).collect();
    let unsigned =
        |cells: &Vec<&str>| [&cells[..1], &cells[2..4], &cells[5..]].concat().join(",") + "\n";
    rows.chunk_by(|a, b| a[0] == b[0]).map(|rows| rows.iter().map(unsigned).collect()).collect()
}

fn posts(desk: &Served, day: Date, files: &[String]) -> Vec<Vec<u8>> {
    let path = format!("/days/{day}/bids");
    let senders = desk.participants.iter().cycle().skip(day.day_of_year() as usize * 100);
    files
        .iter()
        .zip(senders)
        .map(|(file, token)| request("POST", &path, token, file.as_bytes()))
        .collect()
}

/// The days are closed, and wait for their tables.
fn fill_a_year(desk: &Served, bids: &[String]) -> Outcome<()> {
    let files: Vec<String> =
        bids.chunks(10).map(|bids| HEADER.to_owned() + &bids.concat()).collect();
    for day in date(2100, 1, 1).series(1.day()).take(365) {
        desk.set_gate(day, HOUR)?;
        desk.send_all(&posts(desk, day, &files), 8)?;
        desk.set_gate(day, Duration::from_secs(2))?;
    }
    Ok(())
}

/// Opens a day with all its tables, and gives the seconds that its bids take.
fn take_bids(
    desk: &Served,
    scratch: &Path,
    day: Date,
    files: &[String],
    connections: usize,
) -> Outcome<f64> {
    desk.set_gate(day, 2 * HOUR)?;
    let funds: String =
        (0..PARTICIPANTS).map(|index| format!("P{index},1000000000000\n")).collect();
    desk.call(
        "PUT",
        &format!("/days/{day}/collateral"),
        ["participant,free_funds\n", &funds].concat().as_bytes(),
    )?;
    for table in ["capacity", "tariffs"] {
        desk.call(
            "PUT",
            &format!("/days/{day}/{table}"),
            &fs::read(scratch.join(format!("case/{table}.csv")))?,
        )?;
    }
    let (answers, seconds) = desk.send_all(&posts(desk, day, files), connections)?;
    let number = |answer: &Vec<u8>| {
        Some(
            serde_json::from_slice::<Value>(answer).ok()?["receipts"][0]["bid"]
                .as_str()?
                .to_owned(),
        )
    };
    assert_eq!(
        answers.iter().filter_map(number).collect::<BTreeSet<_>>().len(),
        files.len(),
        "a bid has no number of its own"
    );
    Ok(seconds)
}

/// The seconds that it takes to commit each file by itself, as durably as the desk does.
fn bare_commits(path: &Path, files: &[String]) -> Outcome<f64> {
    let db = rusqlite::Connection::open(path)?;
    db.execute_batch("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON; CREATE TABLE bids (file)")?;
    let (mut insert, start) = (db.prepare("INSERT INTO bids VALUES (?)")?, Instant::now());
    files.iter().try_for_each(|file| insert.execute([file]).map(drop))?;
    Ok(start.elapsed().as_secs_f64())
}

/// Closes the gate, and gives the seconds from then until the public result has been fetched.
fn publish(desk: &Served, day: Date) -> Outcome<f64> {
    let gate = desk.set_gate(day, Duration::from_secs(1))?;
    for _ in 0..36_000 {
        if desk.call("GET", &format!("/days/{day}/public"), b"").is_ok() {
            return Ok(Timestamp::now().duration_since(gate).as_secs_f64());
        }
        thread::sleep(Duration::from_millis(100));
    }
    Err("the day was not published".into())
}
