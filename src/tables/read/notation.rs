//! Decides a table's decimal mark and date order from all that it holds.

use super::code_page::CodePage;
use super::document::{Keys, Kind};
use super::ignore::{IGNORED, Ignored};
use super::number::{Mark, Style};
use super::time::{DateOrder, WrittenTime};
use crate::base::fault::Faults;
use crate::base::text::text;

/// The keys of the settings file that decide what a table leaves ambiguous.
#[derive(Clone, Debug, Default)]
pub struct Stated {
    pub decimal_mark: Option<Mark>,
    pub date_order: Option<DateOrder>,
    pub encoding: Option<CodePage>,
    pub ignored: Ignored,
}

const MARK: Kind<Mark> = Kind {
    read: |value| match value.as_str()? {
        "." => Some(Mark::Point),
        "," => Some(Mark::Comma),
        _ => None,
    },
    remedy: || text!("give \",\" or \".\"", "укажите \",\" или \".\""),
};

const ORDER: Kind<DateOrder> = Kind {
    read: |value| match value.as_str()?.to_lowercase().as_str() {
        "dmy" => Some(DateOrder::DayFirst),
        "mdy" => Some(DateOrder::MonthFirst),
        _ => None,
    },
    remedy: || text!("give \"dmy\" or \"mdy\"", "укажите \"dmy\" или \"mdy\""),
};

const ENCODING: Kind<CodePage> = Kind {
    read: |value| CodePage::named(value.as_str()?),
    remedy: || {
        text!(
            "name a code page, such as \"windows-1251\"",
            "укажите кодировку, например \"windows-1251\""
        )
    },
};

impl Stated {
    pub fn read(keys: Keys, faults: &mut Faults) -> Self {
        Self {
            decimal_mark: keys.optional("decimal_mark", &MARK, faults),
            date_order: keys.optional("date_order", &ORDER, faults),
            encoding: keys.optional("encoding", &ENCODING, faults),
            ignored: keys.optional("ignore", &IGNORED, faults).unwrap_or_default(),
        }
    }
}

/// How many numbers of each [`Style`] a table has, by mark.
#[derive(Clone, Copy, Debug, Default)]
pub struct MarkCounts {
    decimal: [usize; 2],
    grouped: [usize; 2],
    ambiguous: [usize; 2],
}

/// How a table's ambiguous numbers, such as `1,234`, are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MarkRule {
    pub decimal: Mark,
    /// Whether the other mark separates thousands. If not, a number with it is unreadable.
    pub other_groups: bool,
}

impl MarkCounts {
    pub fn add(&mut self, style: Style) {
        match style {
            Style::Plain => {}
            Style::Decimal(mark) => self.decimal[mark as usize] += 1,
            Style::Grouped(mark) => self.grouped[mark as usize] += 1,
            Style::Ambiguous(mark) => self.ambiguous[mark as usize] += 1,
        }
    }

    /// Counts all of one author's numbers as one, so that many rows give an author no more weight.
    pub fn add_author(&mut self, own: &Self) {
        let is_unproven = own.sure(Mark::Point) + own.sure(Mark::Comma) == 0;
        for mark in [Mark::Point, Mark::Comma] {
            let groups = own.grouped[mark.other() as usize] > 0;
            self.grouped[mark.other() as usize] += usize::from(groups);
            self.decimal[mark as usize] += usize::from(!groups && own.sure(mark) > 0);
            self.ambiguous[mark as usize] += usize::from(is_unproven && own.ambiguous(mark) > 0);
        }
    }

    /// The numbers that prove this mark decimal.
    pub fn sure(&self, mark: Mark) -> usize {
        self.decimal[mark as usize] + self.grouped[mark.other() as usize]
    }

    pub fn ambiguous(&self, mark: Mark) -> usize {
        self.ambiguous[mark as usize]
    }

    pub fn has_ambiguous(&self) -> bool {
        self.ambiguous != [0, 0]
    }

    /// The decimal mark, where some numbers prove it and none the other.
    pub fn proven(&self) -> Option<Mark> {
        [Mark::Point, Mark::Comma]
            .into_iter()
            .find(|&mark| self.sure(mark) > 0 && self.sure(mark.other()) == 0)
    }

    /// `None` where it stays ambiguous. `others` holds each other table's separator and proven mark.
    pub fn decide(
        &self,
        separator: Option<u8>,
        others: &[(Option<u8>, Mark)],
        stated: Option<Mark>,
    ) -> Option<MarkRule> {
        let usual = usual_mark(separator);
        let rule = |decimal: Mark| {
            // Our users do not separate thousands with points, so that reading needs proof.
            let is_shown = self.grouped[decimal.other() as usize] > 0 || stated == Some(decimal);
            let other_groups =
                self.sure(decimal.other()) == 0 && (decimal == Mark::Point || is_shown);
            MarkRule { decimal, other_groups }
        };
        // A key that was set for another table must not turn a clean file's points into thousands.
        let is_clean = usual == Some(Mark::Point)
            && self.ambiguous(Mark::Comma) == 0
            && self.ambiguous(Mark::Point) > 0;
        if let Some(mark) = stated {
            return Some(rule(if is_clean { Mark::Point } else { mark }));
        }
        if self.sure(Mark::Point) + self.sure(Mark::Comma) > 0 {
            return self.by_own_numbers(usual).map(rule);
        }
        let unanimous = |marks: Vec<Mark>| {
            marks.first().copied().filter(|first| marks.iter().all(|mark| mark == first))
        };
        let alike: Vec<Mark> =
            others.iter().filter(|other| other.0 == separator).map(|other| other.1).collect();
        let by_all = unanimous(others.iter().map(|other| other.1).collect());
        let mark = match usual {
            Some(usual) if self.ambiguous(usual.other()) == 0 => {
                let is_contradicted = usual == Mark::Comma && alike.contains(&Mark::Point);
                (!is_contradicted).then_some(usual)
            }
            Some(Mark::Point) if self.ambiguous(Mark::Point) > 0 || by_all == Some(Mark::Point) => {
                Some(Mark::Point)
            }
            Some(Mark::Point) => unanimous(alike).or(others.is_empty().then_some(Mark::Point)),
            _ => unanimous(alike)
                .or(by_all)
                .filter(|&mark| mark == Mark::Point || self.ambiguous(Mark::Point) == 0),
        };
        mark.map(rule)
    }

    /// One stray `12,5` must not turn every `100.333` into thousands, so an ambiguous number counts
    /// for its own mark as the decimal one, and the mark with the higher count is taken.
    fn by_own_numbers(&self, usual: Option<Mark>) -> Option<Mark> {
        let count = |mark: Mark| self.sure(mark) + self.ambiguous(mark);
        let leader = match count(Mark::Point).cmp(&count(Mark::Comma)) {
            std::cmp::Ordering::Greater => Some(Mark::Point),
            std::cmp::Ordering::Less => Some(Mark::Comma),
            std::cmp::Ordering::Equal => usual,
        };
        match self.proven() {
            Some(Mark::Point) if usual == Some(Mark::Point) => usual,
            Some(mark) => leader.filter(|&leader| leader == mark || usual == Some(leader)),
            None => leader,
        }
    }
}

/// The decimal mark that goes with a separator.
pub fn usual_mark(separator: Option<u8>) -> Option<Mark> {
    match separator {
        Some(b',') => Some(Mark::Point),
        Some(b';') => Some(Mark::Comma),
        _ => None,
    }
}

/// What a table's dates tell of their order.
#[derive(Clone, Copy, Debug, Default)]
pub struct DateCounts {
    day_first: usize,
    month_first: usize,
    pub ambiguous: usize,
}

impl DateCounts {
    pub fn add(&mut self, stamp: WrittenTime) {
        match (stamp.day_first, stamp.month_first) {
            (Some(a), Some(b)) => self.ambiguous += usize::from(a != b),
            (Some(_), None) => self.day_first += 1,
            (None, _) => self.month_first += 1,
        }
    }

    /// Counts all of one author's dates as one.
    pub fn add_author(&mut self, own: &Self) {
        self.day_first += own.day_first.min(1);
        self.month_first += own.month_first.min(1);
        self.ambiguous += own.ambiguous.min(1);
    }

    pub fn decide(&self, stated: Option<DateOrder>) -> Option<DateOrder> {
        let leader = match self.day_first.cmp(&self.month_first) {
            std::cmp::Ordering::Greater => Some(DateOrder::DayFirst),
            std::cmp::Ordering::Less => Some(DateOrder::MonthFirst),
            std::cmp::Ordering::Equal => None,
        };
        stated.filter(|_| self.ambiguous > 0).or(leader)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tables::read::number::Numeral;
    use Mark::{Comma, Point};

    fn decide(numbers: &str, separator: u8, others: &[(Option<u8>, Mark)]) -> Option<(Mark, bool)> {
        let mut counts = MarkCounts::default();
        numbers.split(' ').for_each(|number| counts.add(Numeral::parse(number).unwrap().style));
        counts.decide(Some(separator), others, None).map(|rule| (rule.decimal, rule.other_groups))
    }

    #[test]
    fn the_separator_decides_where_nothing_else_does() {
        assert_eq!(decide("1.234", b',', &[(Some(b';'), Comma)]), Some((Point, true)));
        assert_eq!(decide("1,234", b',', &[]), Some((Point, true)));
        assert_eq!(decide("1,234", b';', &[(Some(b','), Point)]), Some((Comma, false)));
        assert_eq!(decide("1.234", b';', &[]), None);
        assert_eq!(decide("1,234", b'\t', &[]), None);
    }

    #[test]
    fn other_tables_count_after_the_table_itself() {
        assert_eq!(decide("1,234", b'\t', &[(Some(b';'), Comma)]), Some((Comma, false)));
        assert_eq!(decide("1,234", b'\t', &[(Some(b';'), Comma), (Some(b','), Point)]), None);
        assert_eq!(decide("1,234 0,5", b'\t', &[(Some(b'\t'), Point)]), Some((Comma, false)));
        assert_eq!(decide("1,234", b',', &[(Some(b','), Comma)]), Some((Comma, false)));
        assert_eq!(decide("1,234", b';', &[(Some(b';'), Point)]), None);
    }

    #[test]
    fn a_stray_number_never_multiplies_the_others() {
        assert_eq!(decide("100.333 80.125 12,5", b',', &[]), Some((Point, false)));
        assert_eq!(decide("100,333 80,125 12.5", b';', &[]), Some((Comma, false)));
        assert_eq!(decide("100,333 80,125 12.5", b'\t', &[]), None);
        assert_eq!(decide("100,333 80,125 0,5 12.5", b';', &[]), Some((Comma, false)));
        assert_eq!(decide("1,234 2.5 1,234.5", b';', &[]), Some((Point, true)));
    }
}
