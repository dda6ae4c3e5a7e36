//! What a study reads of a case: its terms alone, or all the days of a series at once.

use super::days::Days;
use super::{CaseFiles, Findings, LoadedCase, Source, market_file};
use crate::auction::case::{Terms, Topology};
use crate::base::error::Error;
use crate::base::fault::Faults;

/// Every day of a series, from one reading of its files.
pub struct Series {
    pub sources: Vec<Source>,
    /// Each day's terms, and its case without sources, or its own faults.
    pub days: Vec<(Terms, Result<LoadedCase, Faults>)>,
}

impl CaseFiles {
    /// Reads `market.toml` and its topology file, and no table. A series has no terms but on a day.
    pub(crate) fn read_market(&self) -> Result<(Option<Terms>, Topology, Vec<Source>), Error> {
        let mut findings = Findings::default();
        match market_file::read(&self.folder, &mut findings) {
            Some(market) if findings.faults.count() == 0 => {
                let terms = market.date().map(|date| market.terms_on(date));
                Ok((terms, market.topology, findings.sources))
            }
            _ => Err(findings.faults.into()),
        }
    }

    /// Every day, or only the one that is asked for. With `keeps_only_hashes` the source of each
    /// table holds its hash in place of its bytes.
    pub(crate) fn read_series(&self, keeps_only_hashes: bool) -> Result<Series, Error> {
        let mut findings = Findings { keeps_only_hashes, ..Findings::default() };
        let Some(market) = market_file::read(&self.folder, &mut findings) else {
            return Err(findings.faults.into());
        };
        let mut days = Days::open(&self.folder, &market, &mut findings);
        let dates = match self.date {
            Some(_) => days.choose(self.date, None, &mut findings).map(|date| [date].into()),
            None => days.dates(&mut findings),
        };
        let Some(dates) = dates.filter(|_| findings.faults.count() == 0) else {
            findings.left_out.into_iter().for_each(|fault| findings.faults.push(fault));
            return Err(findings.faults.into());
        };
        let sources = std::mem::take(&mut findings.sources);
        findings.summaries.clear();
        let day = |date| {
            let mut findings = findings.clone();
            let case = days.case(date, &mut findings);
            (market.terms_on(date), LoadedCase::new(Some(case), findings))
        };
        Ok(Series { sources, days: dates.into_iter().map(day).collect() })
    }
}
