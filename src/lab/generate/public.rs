//! The generator as the library offers it.

use std::sync::Arc;

use jiff::civil::Date;

use super::{Family, Recipe, dense_mesh};
use crate::base::error::Error;
use crate::base::fault::{Fault, excerpt};
use crate::base::text::{listed, text};
use crate::folder::OutputFile;
use crate::input::write::case_files;

/// Makes the seeded, illustrative cases of `crossclear generate`, and has its defaults.
#[derive(Clone, Debug)]
pub struct Generator {
    family: String,
    seed: u64,
    bids: usize,
    hours: usize,
    zones: Option<usize>,
    is_in_whole_mwh: bool,
}

impl Generator {
    /// `family` is as `--family` spells it, such as `ordinary`.
    pub fn new(family: &str, seed: u64) -> Self {
        let family = family.into();
        Self { family, seed, bids: 300, hours: 24, zones: None, is_in_whole_mwh: false }
    }

    /// How many bids each hour has.
    #[must_use]
    pub fn bids(self, bids: usize) -> Self {
        Self { bids, ..self }
    }

    /// How many hours a day has.
    #[must_use]
    pub fn hours(self, hours: usize) -> Self {
        Self { hours, ..self }
    }

    /// A dense random mesh of so many zones, in place of the family's grid.
    #[must_use]
    pub fn zones(self, zones: impl Into<Option<usize>>) -> Self {
        Self { zones: zones.into(), ..self }
    }

    /// Whether the volume step is 1 MWh, and not 0.001.
    #[must_use]
    pub fn whole_mwh(self, is_in_whole_mwh: bool) -> Self {
        Self { is_in_whole_mwh, ..self }
    }

    /// The files of one day.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] where there is no such family, or a number is out of range.
    pub fn day(&self, date: Date) -> Result<Vec<OutputFile>, Error> {
        let ranges = [
            ("hours", self.hours, 1, 25),
            ("zones", self.zones.unwrap_or(2), 2, 30),
            ("year", date.year().try_into().unwrap_or(0), 1970, 9000),
        ];
        for (name, value, least, most) in ranges {
            if !(least..=most).contains(&value) {
                let problem =
                    text!("{name} cannot be {value}", "недопустимое значение {name}: {value}");
                let remedy = text!("give {least} to {most}", "укажите от {least} до {most}");
                return Err(Fault::new("value", problem, remedy).into());
            }
        }
        let mut recipe = Recipe::new(self.family()?, self.bids, self.seed);
        (recipe.hours, recipe.is_in_whole_mwh) = (self.hours, self.is_in_whole_mwh);
        if let Some(zones) = self.zones {
            recipe.topology = Arc::new(dense_mesh(zones, self.seed));
        }
        Ok(case_files(&recipe.day(date)?, &recipe.note()))
    }

    fn family(&self) -> Result<Family, Error> {
        let families = Family::EVERY;
        let found = families.iter().find(|family| family.as_str() == self.family);
        found.copied().ok_or_else(|| {
            let name = excerpt(&self.family);
            let all = listed(families.iter().map(|family| family.as_str()));
            let problem = text!("there is no family \"{name}\"", "семейства «{name}» нет");
            Fault::new("value", problem, text!("use one of {all}", "допустимы: {all}")).into()
        })
    }
}

#[cfg(feature = "cli")]
#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_knows_every_family_of_the_command() {
        assert_eq!(Family::EVERY, <Family as clap::ValueEnum>::value_variants());
    }
}
