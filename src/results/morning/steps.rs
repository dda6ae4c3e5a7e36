//! The morning's run in two steps, for a caller that looks at a result before it publishes it.

use std::path::Path;

use super::timing::Stopwatch;
use super::{Morning, in_pool};
use crate::auction::clearing::Clearing;
use crate::base::error::Error;
use crate::base::text::Warning;
use crate::folder::publish::Destination;
use crate::input::LoadedCase;
use crate::results::stored::{self, Run};

impl Morning {
    /// As [`Self::run`], for a case that is already read, and with nothing written.
    ///
    /// # Errors
    ///
    /// As [`Self::run`].
    pub fn clear(
        &self,
        case: &LoadedCase,
        warn: impl FnMut(&Warning) + Send,
    ) -> Result<Clearing, Error> {
        let stopwatch = Stopwatch::start();
        self.refuse_left_out(case)?;
        let clearing = in_pool(self.settings.threads, || self.solve(&case.case, &stopwatch))?;
        self.warn_of_missing_checks(&clearing, warn);
        Ok(clearing)
    }

    /// Publishes what [`Self::clear`] made of this case, as [`Self::run`] does.
    ///
    /// # Errors
    ///
    /// Where `out` holds anything but an earlier result, or cannot be written.
    pub fn publish(
        &self,
        case: &LoadedCase,
        clearing: &Clearing,
        out: impl AsRef<Path>,
    ) -> Result<(), Error> {
        let destination = Destination::claim(out.as_ref(), stored::KIND)?;
        let run = Run { inputs: case.hashes(), settings: &self.settings, deadline: self.deadline };
        let documents = self.documents.render(clearing)?;
        stored::write(&destination, clearing, Some(&run), self.documents.dialect, documents)
    }
}
