//! Who pays whom (§145, §146).

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::ON_REGISTER;
use super::case::Case;
use crate::national::columns::words;
use crate::national::number::Number;
use crate::national::table::Rows;
use crate::national::trace::{Trace, step};

words!(Pass {
    Arrears = "arrears" "встречный долг",
    LocalNew = "local_new" "новая пара в области",
    Local = "local" "пара в области",
    New = "new" "новая пара",
    Any = "any" "любая пара",
});

/// A debtor and a creditor. Subjects are numbered in the order of their ids.
type Pair = (usize, usize);

struct Books {
    is_debtor: Vec<bool>,
    /// What each subject has left to pay or to receive.
    left: Vec<Number>,
}

pub fn pair(case: &Case, balances: &[Number], rows: &mut Rows, trace: &mut Trace) {
    let is_debtor = balances.iter().map(Number::is_positive).collect();
    let mut books = Books { is_debtor, left: balances.iter().map(Number::abs).collect() };
    for &pass in Pass::WORDS.values {
        let is_allowed = |pair: Pair| {
            !matches!(pass, Pass::LocalNew | Pass::New) || !case.recent_pairs.contains(&pair)
        };
        let mut circles = circles(case, &books, pass);
        loop {
            let choices =
                circles.iter_mut().filter_map(|circle| books.best_in(circle, &is_allowed));
            let rank = |&(a, b): &Pair| {
                (books.left[a] != books.left[b], Reverse(books.amount((a, b))), a, b)
            };
            let Some((debtor, creditor)) = choices.min_by_key(rank) else { break };
            let amount = books.amount((debtor, creditor)).clone();
            let [from, to] = [debtor, creditor].map(|subject| case.subjects.name(subject));
            rows.text(from).text(to).money(&amount).text(pass.name());
            trace.turn_to(&[from, to]);
            let (en, ru) = (pass.label().en, pass.label().ru);
            step!(trace, ON_REGISTER, "{from} pays {to} ({en})", "{from} платит {to} ({ru})",
                "min({}, {})", books.left[debtor], books.left[creditor] => amount);
            books.left[debtor] -= &amount;
            books.left[creditor] -= &amount;
        }
    }
}

/// The groups of subjects within which a pass looks for pairs.
fn circles(case: &Case, books: &Books, pass: Pass) -> Vec<Vec<usize>> {
    match pass {
        Pass::Arrears => {
            let turned = case
                .arrears
                .iter()
                .filter(|&&(owing, owed)| !books.is_debtor[owing] && books.is_debtor[owed]);
            turned.map(|&(owing, owed)| vec![owing, owed]).collect()
        }
        Pass::LocalNew | Pass::Local => {
            let mut regions: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
            for (index, (_, subject)) in case.subjects.iter().enumerate() {
                regions.entry(&subject.region).or_default().push(index);
            }
            regions.remove("");
            regions.into_values().collect()
        }
        Pass::New | Pass::Any => vec![(0..case.subjects.len()).collect()],
    }
}

impl Books {
    fn amount(&self, (debtor, creditor): Pair) -> &Number {
        (&self.left[debtor]).min(&self.left[creditor])
    }

    /// Equal remainders first, then the greatest amount, then the least ids, without trying every pair.
    fn best_in(&self, circle: &mut Vec<usize>, is_allowed: &impl Fn(Pair) -> bool) -> Option<Pair> {
        circle.retain(|&subject| !self.left[subject].is_zero());
        // At most one subject has moved since the last sort, so this takes one pass.
        circle.sort_by_key(|&subject| Reverse(&self.left[subject]));
        let mut equals =
            circle.chunk_by(|&a, &b| self.left[a] == self.left[b]).filter(|run| run.len() > 1);
        if let Some(pair) = equals.find_map(|run| self.least_pair(run, is_allowed)) {
            return Some(pair);
        }
        // Going down, the first subject with a partner above it sets the greatest amount.
        let mut above = [Vec::new(), Vec::new()];
        let smaller = circle.iter().find(|&&subject| {
            let is_debtor = self.is_debtor[subject];
            above[usize::from(is_debtor)].push(subject);
            let with = |&other: &usize| {
                is_allowed(if is_debtor { (subject, other) } else { (other, subject) })
            };
            above[usize::from(!is_debtor)].iter().any(with)
        })?;
        let count = circle.partition_point(|&subject| self.left[subject] >= self.left[*smaller]);
        self.least_pair(&circle[..count], is_allowed)
    }

    fn least_pair(&self, subjects: &[usize], is_allowed: &impl Fn(Pair) -> bool) -> Option<Pair> {
        let mut subjects = subjects.to_vec();
        subjects.sort_unstable();
        let (debtors, creditors): (Vec<_>, Vec<_>) =
            subjects.into_iter().partition(|&subject| self.is_debtor[subject]);
        let mut pairs = debtors
            .iter()
            .flat_map(|&debtor| creditors.iter().map(move |&creditor| (debtor, creditor)));
        pairs.find(|&pair| is_allowed(pair))
    }
}
