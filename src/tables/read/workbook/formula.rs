//! Tells a formula's calculated 0 from the placeholder that a library stored in its place.

use super::cell::Position;

/// A formula whose stored value may be a placeholder.
#[derive(Clone)]
pub struct Suspect {
    pub position: Position,
    /// Empty where it is not known.
    pub formula: String,
    /// Whether it holds empty text, and not 0.
    pub is_blank: bool,
}

#[derive(Clone, Default)]
pub struct Formulas {
    pub suspects: Vec<Suspect>,
    /// Whether some formula holds a value that no library uses as a placeholder.
    pub has_results: bool,
    /// Whether the workbook asks to be calculated when it is opened.
    pub are_stale: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Calculated,
    /// It may be either.
    Doubtful,
    /// This cell has no value.
    Missing,
    /// No formula of the sheet was calculated.
    Placeholder,
}

impl Formulas {
    /// One for each suspect. `number_at` gives the number that a cell is sure to hold.
    pub fn judge(&self, number_at: impl Fn(Position) -> Option<f64>) -> Vec<Verdict> {
        let is_wrong = |suspect: &Suspect| {
            Some(evaluate(&suspect.formula, &number_at)?.abs() > 1e-6 || suspect.is_blank)
        };
        let wrong: Vec<Option<bool>> = self.suspects.iter().map(is_wrong).collect();
        let are_stale = self.are_stale || wrong.contains(&Some(true));
        let verdict = |(suspect, is_wrong): (&Suspect, Option<bool>)| match is_wrong {
            Some(false) => Verdict::Calculated,
            Some(true) if suspect.is_blank || self.has_results => Verdict::Missing,
            Some(true) => Verdict::Placeholder,
            // Empty text has to come from somewhere.
            None if suspect.is_blank => {
                let may_be_blank = suspect.formula.is_empty() || suspect.formula.contains("\"\"");
                if self.has_results || may_be_blank {
                    Verdict::Calculated
                } else {
                    Verdict::Missing
                }
            }
            None if !are_stale => Verdict::Calculated,
            None if self.has_results => Verdict::Doubtful,
            None => Verdict::Placeholder,
        };
        self.suspects.iter().zip(wrong).map(verdict).collect()
    }
}

/// Works out plain arithmetic, only to test a stored value: the result is never read as data.
fn evaluate(formula: &str, number_at: &dyn Fn(Position) -> Option<f64>) -> Option<f64> {
    /// It also bounds the recursion.
    const LONGEST: usize = 200;
    let formula = formula.trim_start_matches("of:").trim_start_matches('=');
    if formula.len() > LONGEST {
        return None;
    }
    let text = formula.replace("[.", "").replace([']', '$', ' '], "");
    let mut parser = Parser { rest: &text, number_at };
    parser.sum().filter(|value| parser.rest.is_empty() && value.is_finite())
}

struct Parser<'a> {
    rest: &'a str,
    number_at: &'a dyn Fn(Position) -> Option<f64>,
}

impl Parser<'_> {
    fn skip(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    fn sum(&mut self) -> Option<f64> {
        let mut value = self.product()?;
        loop {
            if self.skip("+") {
                value += self.product()?;
            } else if self.skip("-") {
                value -= self.product()?;
            } else {
                return Some(value);
            }
        }
    }

    fn product(&mut self) -> Option<f64> {
        let mut value = self.operand()?;
        loop {
            if self.skip("*") {
                value *= self.operand()?;
            } else if self.skip("/") {
                value /= self.operand()?;
            } else {
                return Some(value);
            }
        }
    }

    fn operand(&mut self) -> Option<f64> {
        if self.skip("-") {
            return Some(-self.operand()?);
        }
        if self.skip("(") {
            return self.sum().filter(|_| self.skip(")"));
        }
        if self.skip("ROUND(") {
            let value = self.sum().filter(|_| self.skip(",") || self.skip(";"))?;
            let scale = 10_f64.powf(self.sum().filter(|_| self.skip(")"))?);
            return Some((value * scale).round() / scale);
        }
        let rest = self.rest.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '.');
        let word = &self.rest[..self.rest.len() - rest.len()];
        self.rest = rest;
        let value = match position(word) {
            Some(position) => (self.number_at)(position)?,
            None => word.parse().ok()?,
        };
        Some(if self.skip("%") { value / 100.0 } else { value })
    }
}

/// The cell that a reference such as `K12` names.
pub fn position(reference: &str) -> Option<Position> {
    let letters = reference.bytes().take_while(u8::is_ascii_alphabetic).count();
    if !(1..=6).contains(&letters) {
        return None;
    }
    let digit = |letter: u8| u32::from(letter.to_ascii_uppercase() - b'A') + 1;
    let column =
        reference.bytes().take(letters).fold(0, |column, letter| column * 26 + digit(letter));
    Some((reference[letters..].parse::<u32>().ok()?.checked_sub(1)?, column - 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_plain_arithmetic_is_worked_out() {
        let value = |formula| evaluate(formula, &|position| (position == (1, 6)).then_some(100.0));
        assert_eq!(value("=2000*1.5"), Some(3000.0));
        assert_eq!(value("of:=-([.G2] - 20)/2+$G$2*50%"), Some(10.0));
        assert_eq!(value("ROUND(G2/1000,0)"), Some(0.0));
        for formula in ["", "G3", "SUM(G2)", "G2/0", "G2>1", "Sheet2!G2", "2^2", "(1", "inf"] {
            assert_eq!(value(formula), None, "{formula}");
        }
    }
}
