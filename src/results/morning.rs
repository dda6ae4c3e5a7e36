//! The operator's whole run: read a case, clear it in time, and publish it.

mod steps;
mod timing;

use std::num::NonZeroUsize;
use std::path::Path;

use jiff::Timestamp;
use jiff::civil::Time;

use super::Documents;
use super::stored::{self, Run};
use crate::auction::Auction;
use crate::auction::case::Case;
use crate::auction::clearing::{Clearing, Settings, clear_auction};
use crate::base::error::Error;
use crate::base::fault::{Fault, Faults};
use crate::base::text::{Warning, listed, text};
use crate::folder::publish::Destination;
use crate::input::{CaseFiles, LoadedCase};
use timing::Stopwatch;

/// All that `crossclear clear` does, as one call.
///
/// Unlike [`clear`](crate::clear), it counts reading and writing against the time limit, and
/// records the case's files and the settings in the result's manifest.
#[derive(Clone, Debug, Default)]
pub struct Morning {
    settings: Settings,
    deadline: Option<Time>,
    strict: bool,
    documents: Documents,
}

impl Morning {
    /// A run with no deadline that writes only the tables, the manifest and any proof.
    pub fn new(settings: Settings) -> Self {
        Self { settings, ..Self::default() }
    }

    /// Publish by this market time on the day before delivery, with the best result found by then.
    #[must_use]
    pub fn deadline(mut self, deadline: impl Into<Option<Time>>) -> Self {
        self.deadline = deadline.into();
        self
    }

    /// Whether a rejected bid, or a file of `bids/` that is left out, makes the case unusable; off
    /// by default.
    #[must_use]
    pub fn strict(mut self, strict: bool) -> Self {
        self.strict = strict;
        self
    }

    /// The reports and statements to publish with the tables; none by default.
    #[must_use]
    pub fn documents(mut self, documents: Documents) -> Self {
        self.documents = documents;
        self
    }

    /// Clears the case and publishes its result in the folder `out`, whole or not at all.
    ///
    /// `warn` hears of anything in the files that was not read, of a run with a deadline whose gate
    /// is still open, and of hours that lack the proof or the cross-check that was asked for.
    /// Rejected bids and hours that are only feasible are in the returned [`Clearing`].
    ///
    /// # Errors
    ///
    /// Where the case is unusable, the deadline is past, no solver gives a valid answer, or `out`
    /// holds anything but an earlier result or cannot be written. An earlier result is then kept.
    pub fn run(
        &self,
        files: &CaseFiles,
        out: impl AsRef<Path>,
        mut warn: impl FnMut(&Warning) + Send,
    ) -> Result<Clearing, Error> {
        let (stopwatch, out) = (Stopwatch::start(), out.as_ref());
        in_pool(self.settings.threads, || {
            let destination = Destination::claim(out, stored::KIND)?;
            let loaded = files.read()?;
            self.refuse_left_out(&loaded)?;
            loaded.warnings().for_each(|warning| warn(&warning));
            if self.deadline.is_some() {
                timing::open_gate(&loaded.case.terms, Timestamp::now()).iter().for_each(&mut warn);
            }
            let (clearing, inputs) =
                rayon::join(|| self.solve(&loaded.case, &stopwatch), || loaded.hashes());
            let clearing = clearing?;

            let run = Run { inputs, settings: &self.settings, deadline: self.deadline };
            let documents = self.documents.render(&clearing)?;
            stored::write(&destination, &clearing, Some(&run), self.documents.dialect, documents)?;
            self.warn_of_missing_checks(&clearing, warn);
            Ok(clearing)
        })
    }

    fn refuse_left_out(&self, loaded: &LoadedCase) -> Result<(), Error> {
        let mut faults = Faults::default();
        loaded.left_out.iter().for_each(|fault| faults.push(fault.clone()));
        if self.strict && faults.count() > 0 { Err(faults.into()) } else { Ok(()) }
    }

    fn solve(&self, case: &Case, stopwatch: &Stopwatch) -> Result<Clearing, Error> {
        let auction = Auction::open(case)?;
        if self.strict {
            refuse_rejections(&auction)?;
        }
        let time_limit = timing::time_to_solve(self, case, stopwatch)?;
        // The threads that are running will do, unless another number was asked for.
        let threads = self.settings.threads.filter(|n| n.get() != rayon::current_num_threads());
        let settings = Settings { threads, time_limit, ..self.settings.clone() };
        let mut clearing = clear_auction(auction, &settings)?;
        if settings.prove {
            stored::drop_refused_proofs(&mut clearing)?;
        }
        Ok(clearing)
    }

    fn warn_of_missing_checks(&self, clearing: &Clearing, mut warn: impl FnMut(&Warning)) {
        let hours = listed(clearing.hours_where(|hour| hour.certificate.is_none()));
        if self.settings.prove && !hours.is_empty() {
            warn(&Warning(text!(
                "these hours have no proof: {hours}",
                "для этих часов нет доказательства: {hours}"
            )));
        }
        let hours = listed(clearing.hours_where(|hour| hour.has_proof_of_welfare_only()));
        if !hours.is_empty() {
            warn(&Warning(text!(
                "these hours have a proof of their welfare only, and not of their ties: {hours}",
                "для этих часов доказан только максимум благосостояния, но не выбор среди равноценных решений: {hours}"
            )));
        }
        let hours = listed(clearing.hours_where(|hour| hour.effort.confirmed_by.is_none()));
        if self.settings.cross_check && !hours.is_empty() {
            warn(&Warning(text!(
                "these hours were not cross-checked, since a solver did not finish them: {hours}",
                "эти часы не сверены вторым решателем, так как расчёт не завершён: {hours}"
            )));
        }
    }
}

/// Runs the work in the caller's thread pool, or in a new one where the caller has none.
fn in_pool<T: Send>(threads: Option<NonZeroUsize>, work: impl FnOnce() -> T + Send) -> T {
    let builder = rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, NonZeroUsize::get));
    match rayon::current_thread_index().is_none().then(|| builder.build()) {
        Some(Ok(pool)) => pool.install(work),
        _ => work(),
    }
}

fn refuse_rejections(auction: &Auction) -> Result<(), Error> {
    let mut faults = Faults::default();
    for rejection in &auction.admission.rejections {
        let (bid, reason) = (&rejection.bid, rejection.reason.as_str());
        let (en, ru) = (&rejection.fault.problem.en, &rejection.fault.problem.ru);
        let problem = text!(
            "bid {bid} is rejected ({reason}), which --strict forbids: {en}",
            "заявка {bid} отклонена ({reason}), а --strict этого не допускает: {ru}"
        );
        faults.push(Fault { problem, ..rejection.fault.clone() });
    }
    if faults.count() == 0 { Ok(()) } else { Err(faults.into()) }
}
