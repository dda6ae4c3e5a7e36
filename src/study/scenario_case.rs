//! One day of one scenario, written out as a case.

use std::path::Path;

use serde_json::json;

use super::Study;
use super::days::{Day, faults_in};
use super::describe::describe;
use super::edit::apply;
use super::names::unknown;
use super::survey::Survey;
use crate::auction::case::Case;
use crate::base::error::Error;
use crate::base::fault::{Fault, Faults};
use crate::base::text::{Warning, listed, text};
use crate::folder::manifest::{Hashes, Manifest};
use crate::folder::publish::Destination;
use crate::input::CaseFiles;
use crate::input::write::{case_files, check_each_id, check_ids};

impl Study {
    /// Writes a day as a scenario changes it into the folder `out`, as a case that any command
    /// reads. Nothing is solved.
    ///
    /// `day` is a date such as `2027-01-15`, or a name from the table `cases`. A study of one day
    /// needs none. The warning counts any malformed bids, which are not written.
    ///
    /// # Errors
    ///
    /// Where the study or the day is unusable, a name is unknown, or `out` holds anything but a
    /// case that was written before and not edited.
    pub fn write_case(
        &self,
        scenario: &str,
        day: Option<&str>,
        out: impl AsRef<Path>,
    ) -> Result<Option<Warning>, Error> {
        let destination = Destination::claim(out.as_ref(), "case")?;
        let Survey { plan, days, .. } = Survey::of(&self.clone().out(out.as_ref().to_owned()))?;
        let scenario = plan.scenarios.iter().find(|own| own.name == scenario).ok_or_else(|| {
            let names = plan.scenarios.iter().map(|own| own.name.as_str());
            unknown(&text!("scenario", "сценария"), scenario, names)
        })?;
        let day = find_day(&days, day)?;
        let (loaded, _) = day.load().map_err(|error| {
            let mut faults = Faults::default();
            faults_in(day, None, &error).into_iter().for_each(|fault| faults.push(fault));
            faults
        })?;
        let date = loaded.case.terms.date;
        let changes: Vec<_> = scenario.changes_on(date).cloned().collect();
        let case = apply(&loaded.case, &changes).map_err(|fault| *fault)?.case;
        check_ids(&case.topology)?;
        check_each_id(case.book.bids.iter().map(|bid| &bid.id))?;

        let (name, changes) = (&scenario.name, describe(&changes).en);
        let note = format!("The case {} in the scenario \"{name}\".\n{changes}", day.name);
        let note = note.replace(|letter: char| letter.is_control() && letter != '\n', " ");
        let files = case_files(&case, &note);
        // A scenario can reach values that no file may hold.
        CaseFiles::from_bytes(files.iter().map(|file| (&file.name, &*file.bytes))).read()?;
        let details = json!({ "scenario": name, "case": day.name, "date": date.to_string() });
        destination.publish(&files, Manifest::new(Hashes::new(), details))?;
        Ok(warning_of_malformed(&case))
    }
}

fn find_day<'a>(days: &'a [Day], asked: Option<&str>) -> Result<&'a Day, Error> {
    let is_asked = |day: &&Day| {
        asked.is_none_or(|own| own == day.name || day.date.is_some_and(|d| own == d.to_string()))
    };
    let found: Vec<&Day> = days.iter().filter(is_asked).collect();
    match found[..] {
        [day] => Ok(day),
        [] => {
            let names = days.iter().map(|day| day.name.as_str());
            Err(unknown(&text!("day", "суток"), asked.unwrap_or_default(), names).into())
        }
        _ => {
            let (count, names) = (found.len(), listed(found.iter().take(2).map(|day| &day.name)));
            let problem = text!(
                "it is not clear which of {count} days to write",
                "неясно, какие сутки записать: подходящих {count}"
            );
            let remedy = text!(
                "give --date the day's date or its name, such as {names}",
                "укажите в --date дату или имя суток, например {names}"
            );
            Err(Fault::new("no day", problem, remedy).into())
        }
    }
}

fn warning_of_malformed(case: &Case) -> Option<Warning> {
    let count = case.book.malformed.len();
    (count > 0).then(|| {
        Warning(text!(
            "bids that are rejected for their form are not written: {count}",
            "не записаны заявки, отклонённые из-за ошибок формы: {count}"
        ))
    })
}
