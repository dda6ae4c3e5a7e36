//! Choices of hours and seeds, such as `1,5-7`.

use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::auction::case::Terms;
use crate::base::error::Error;
use crate::base::fault::Fault;
use crate::base::text::text;

/// Rising ranges that do not overlap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Selection(Vec<RangeInclusive<u64>>);

impl FromStr for Selection {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let range = |part: &str| {
            let (first, last) = part.split_once('-').unwrap_or((part, part));
            let (first, last) = (first.trim().parse().ok()?, last.trim().parse().ok()?);
            (first <= last).then_some(first..=last)
        };
        let ranges: Option<Vec<RangeInclusive<u64>>> = text.split(',').map(range).collect();
        let mut ranges = ranges.ok_or("give whole numbers and rising ranges, such as 1,5-7")?;
        ranges.sort_by_key(|range| *range.start());
        if ranges.windows(2).any(|pair| pair[0].end() >= pair[1].start()) {
            return Err("give each number once");
        }
        Ok(Self(ranges))
    }
}

impl Selection {
    pub fn iter(&self) -> impl Iterator<Item = u64> {
        self.0.iter().cloned().flatten()
    }

    pub fn count(&self) -> u64 {
        let lengths = self.0.iter().map(|range| (range.end() - range.start()).saturating_add(1));
        lengths.fold(0, u64::saturating_add)
    }
}

/// The indices of the chosen hours, or of all. Fails on an hour that the case does not have.
pub fn chosen_hours(choice: Option<&Selection>, terms: &Terms) -> Result<Vec<usize>, Error> {
    let Some(choice) = choice else {
        return Ok((0..terms.hours).collect());
    };
    let index = |number: u64| {
        u32::try_from(number).ok().and_then(|number| terms.hour_index(number)).ok_or_else(|| {
            let (first, last) = (terms.hour_number(0), terms.hour_number(terms.hours - 1));
            let problem = text!("the case has no hour {number}", "в сутках нет часа {number}");
            let remedy =
                text!("choose from {first} to {last}", "выберите час от {first} до {last}");
            Fault::new("unknown hour", problem, remedy).into()
        })
    };
    choice.iter().map(index).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_and_ranges_are_read() {
        let selection: Selection = "9, 1,5-7".parse().unwrap();
        assert_eq!(selection.iter().collect::<Vec<_>>(), [1, 5, 6, 7, 9]);
        assert_eq!(selection.count(), 5);
        for text in ["", "3-1", "1,1", "1-5,4", "-1", "x"] {
            assert!(text.parse::<Selection>().is_err(), "{text}");
        }
    }
}
