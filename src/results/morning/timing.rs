//! How much of a run's time the search may take, so that its result is still written in time.

use std::time::{Duration, Instant};

use cpu_time::ProcessTime;
use jiff::Timestamp;
use jiff::civil::Time;
use rustc_hash::FxHashSet;

use super::Morning;
use crate::auction::case::{Book, Case, Terms};
use crate::base::error::Error;
use crate::base::fault::Fault;
use crate::base::text::{Warning, text};
use crate::results::Documents;
use crate::results::documents::Format;

const CLOCK: &str = "%Y-%m-%d %H:%M:%S";

pub struct Stopwatch {
    wall: Instant,
    cpu: Option<ProcessTime>,
}

impl Stopwatch {
    pub fn start() -> Self {
        Self { wall: Instant::now(), cpu: ProcessTime::try_now().ok() }
    }

    /// What the work so far would have taken on one thread. The process may have other work too.
    fn on_one_thread(&self) -> Duration {
        let wall = self.wall.elapsed();
        let cpu = self.cpu.and_then(|start| start.try_elapsed().ok()).unwrap_or(wall);
        cpu.clamp(wall, wall * rayon::current_num_threads() as u32)
    }
}

/// Call it once the case is read: the time that reading took predicts the time of writing.
pub fn time_to_solve(run: &Morning, case: &Case, since: &Stopwatch) -> Result<Duration, Error> {
    let reading = since.on_one_thread();
    let left = run.settings.time_limit.saturating_sub(since.wall.elapsed());
    let mut time = less_reserve(left, 4 * reading);
    if let Some(deadline) = run.deadline {
        let left = time_until(deadline, &case.terms, Timestamp::now())?;
        time = time.min(less_reserve(left, Duration::from_secs(2) + 20 * reading));
    }
    // Documents can take far longer than the search, which keeps a fifth so as to have a result.
    time = time.saturating_sub(writing_time(&run.documents, &case.book, reading)).max(time / 5);
    if run.settings.prove {
        // The proof is checked before it is published, which takes a fraction of the search's time.
        time -= time / 3;
    }
    Ok(time)
}

/// The reserve takes at most half of the time, however short that is.
fn less_reserve(time: Duration, reserve: Duration) -> Duration {
    time - reserve.min(time / 2)
}

/// The time to keep for writing the documents of a book that took `reading` to read.
/// The multiples are about twice what large days take on one thread.
fn writing_time(documents: &Documents, book: &Book, reading: Duration) -> Duration {
    let asks = |format| documents.formats.contains(&format);
    let (csv, json, xlsx) = (asks(Format::Csv), asks(Format::Json), asks(Format::Xlsx));
    let usual_xlsx = xlsx || documents.formats.is_empty();
    let by_format = |[of_csv, of_json, of_xlsx]: [u32; 3]| {
        u32::from(csv) * of_csv + u32::from(json) * of_json + u32::from(usual_xlsx) * of_xlsx
    };
    let readings = [
        (json, 12),
        (xlsx, 130),
        (documents.report, 12),
        (documents.public, 4),
        (documents.registrar, by_format([2, 12, 20])),
        (documents.statements, by_format([60, 30, 160])),
    ];
    let mut time = reading * readings.iter().filter(|cost| cost.0).map(|cost| cost.1).sum();
    if documents.statements {
        // However short a statement is, its files must be made and flushed to disk.
        let participants: FxHashSet<_> = book.bids.iter().map(|bid| &bid.participant).collect();
        time += Duration::from_millis(participants.len() as u64) * by_format([4, 1, 4]);
    }
    time
}

/// A run with a deadline is meant for publication, which must wait for the last bid.
pub fn open_gate(terms: &Terms, now: Timestamp) -> Option<Warning> {
    let closes = terms.gate_closes.filter(|&closes| now <= closes)?;
    let [closes, now] =
        [closes, now].map(|at| terms.utc_offset.to_datetime(at).strftime(CLOCK).to_string());
    Some(Warning(text!(
        "the gate closes at {closes} market time, and it is now {now}: more bids may arrive, so clear again after the gate before you publish",
        "приём заявок заканчивается {closes} по времени рынка, а сейчас {now}: заявки ещё могут поступить, поэтому перед публикацией повторите расчёт после окончания приёма"
    )))
}

fn time_until(deadline: Time, terms: &Terms, now: Timestamp) -> Result<Duration, Error> {
    let due = terms.date.yesterday().unwrap_or(terms.date).to_datetime(deadline);
    let now = terms.utc_offset.to_datetime(now);
    if due > now {
        return Ok(due.duration_since(now).unsigned_abs());
    }
    let [due, now] = [due, now].map(|time| time.strftime(CLOCK).to_string());
    let problem = text!(
        "the deadline, {due} market time, is already past: it is now {now}",
        "срок публикации, {due} по времени рынка, уже прошёл: сейчас {now}"
    );
    let remedy = text!(
        "check the case's date, or use --time-limit in place of --deadline",
        "проверьте дату в market.toml или задайте --time-limit вместо --deadline"
    );
    Err(Fault::new("deadline", problem, remedy).into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_deadline_is_in_market_time_on_the_day_before_delivery() {
        let terms = Terms::new(jiff::civil::date(2027, 1, 15), "RUB".into(), 1.into());
        let deadline = jiff::civil::time(9, 30, 0, 0);
        let left = |now: &str| time_until(deadline, &terms, now.parse().unwrap());
        assert_eq!(left("2027-01-14T06:29:00Z").unwrap(), Duration::from_secs(60));
        assert!(left("2027-01-14T06:30:00Z").unwrap_err().to_string().contains("already past"));
    }
}
