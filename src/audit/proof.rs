//! The proof that a result is the best: its file and its checker (`docs/reference/proof.md`).

mod checker;
mod format;

pub use checker::check;
pub use format::{parse, write};

use super::model::Hour;
use crate::base::text::{Text, text};
use crate::solver::certificate::Certificate;
use checker::Flaw;

pub const FILE: &str = "proof.txt";

/// One hour of the file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HourProof {
    pub hour: u32,
    /// The line number of its `hour N`. Each step has a line of its own after that.
    pub line: u32,
    pub certificate: Certificate,
}

impl HourProof {
    /// Fails with a line number and what is wrong there.
    pub(super) fn check(&self, hour: &Hour, volumes: &[i64]) -> Result<(), (u32, Text)> {
        check(hour, volumes, &self.certificate)
            .map_err(|(step, flaw)| (self.line + 1 + step as u32, describe(flaw)))
    }
}

fn describe(flaw: Flaw) -> Text {
    match flaw {
        Flaw::Unknown => text!(
            "the step names a bid, a market or a limit that this hour does not have",
            "шаг ссылается на заявку, направление или предел, которых в этом часе нет"
        ),
        Flaw::MayGain => text!(
            "the bound does not rule out an allocation that is better than the result",
            "оценка не исключает распределения, которое лучше результата"
        ),
        Flaw::NotAMultiple => text!(
            "the sum need not be a multiple of the grain, so the split may leave allocations out",
            "сумма не обязана быть кратной зерну, и ветвление может пропустить распределения"
        ),
        Flaw::NotOrdered => {
            text!("the one bid does not settle the other", "одна заявка не определяет другую")
        }
        Flaw::CheaperCombination => text!(
            "a knapsack can be filled at a smaller loss than the step claims",
            "рюкзак можно заполнить с меньшей потерей, чем утверждает шаг"
        ),
        Flaw::TooManyCombinations => text!(
            "a knapsack has too many combinations to check",
            "в рюкзаке слишком много сочетаний для проверки"
        ),
        Flaw::Overflow => text!("a number is too large", "число слишком велико"),
        Flaw::Unfinished => text!("a branch is left open", "осталась незакрытая ветвь"),
        Flaw::Surplus => {
            text!("the step comes after the last branch", "шаг стоит после последней ветви")
        }
    }
}
