//! The sums behind one party's result, noted by the rules as they work them out.

use std::fmt::Display;

use serde_json::{Value, json};

use super::reader::{Checked, in_russian};
use crate::base::fault::{Fault, excerpt, suggestion};
use crate::base::text::{Lang, Text, printable, text};

#[derive(Clone, Debug)]
pub struct Step {
    pub rule: &'static str,
    pub what: Text,
    /// Numbers and signs only, with inputs in square brackets. Empty for a plain statement.
    pub formula: String,
    pub value: String,
}

#[derive(Clone, Debug, Default)]
pub struct Trace {
    wanted: Option<String>,
    /// Whether the rules are now at work on what concerns the wanted party.
    pub is_on: bool,
    is_found: bool,
    others: Vec<String>,
    pub steps: Vec<Step>,
}

/// Notes a step, and costs nothing while the trace is off. The strings capture their arguments.
macro_rules! step {
    ($trace:expr, $rule:expr, $en:literal, $ru:literal) => {
        step!($trace, $rule, $en, $ru, "" => "")
    };
    ($trace:expr, $rule:expr, $en:literal, $ru:literal, $formula:literal $(, $term:expr)* => $value:expr) => {
        if $trace.is_on {
            let what = $crate::base::text::text!($en, $ru);
            let (formula, value) = (format!($formula $(, $term)*), $value.to_string());
            $trace.steps.push($crate::national::trace::Step { rule: $rule, what, formula, value });
        }
    };
}
pub(super) use step;

/// A figure that is an input in some cases, and worked out in others.
pub fn marked(figure: impl Display, is_input: bool) -> String {
    if is_input { format!("[{figure}]") } else { figure.to_string() }
}

/// The terms of a sum.
pub fn sum_of(terms: impl IntoIterator<Item = impl Display>) -> String {
    let terms: Vec<_> = terms.into_iter().map(|term| term.to_string()).collect();
    if terms.is_empty() { "0".into() } else { terms.join(" + ") }
}

impl Trace {
    pub fn of(name: Option<&str>) -> Self {
        Self { wanted: name.map(str::to_owned), ..Self::default() }
    }

    pub fn wanted(&self) -> Option<&str> {
        self.wanted.as_deref()
    }

    /// Says whose sums come next.
    pub fn turn_to(&mut self, names: &[&str]) {
        let Some(wanted) = self.wanted.as_deref() else { return };
        self.is_on = names.contains(&wanted);
        self.is_found |= self.is_on;
        self.others.extend(names.iter().map(|&name| name.into()));
    }

    pub fn check_found(&self) -> Checked<()> {
        let Some(wanted) = self.wanted().filter(|_| !self.is_found) else { return Ok(()) };
        let (name, near) =
            (excerpt(wanted), suggestion(wanted, self.others.iter().map(String::as_str)));
        Err(Box::new(Fault::new(
            "name",
            text!("there is no \"{name}\" to explain", "в данных нет «{name}», пояснять нечего"),
            near.unwrap_or_else(|| {
                text!(
                    "give an id as the case's tables spell it",
                    "укажите имя так, как оно записано в таблицах"
                )
            }),
        )))
    }

    pub fn describe(&self, lang: Lang) -> Option<String> {
        let name = self.wanted()?;
        let title = text!(
            "The sums of {name}. Figures in [brackets] are inputs.",
            "Расчёт для {name}. Числа в [скобках] — исходные данные."
        );
        let rules = self.steps.iter().map(|step| step.rule(lang).chars().count());
        let width = rules.max().unwrap_or(0);
        let lines = self.steps.iter().map(|step| {
            let sides = [&step.formula, &step.value].into_iter().filter(|side| !side.is_empty());
            let mut sum = sides.map(String::as_str).collect::<Vec<_>>().join(" = ");
            if lang == Lang::Ru {
                sum = sum.replace(", ", "; ").replace('.', ",").replace("round", "округл");
            }
            let colon = if sum.is_empty() { "" } else { ": " };
            format!("{:width$}  {}{colon}{sum}", step.rule(lang), step.what.get(lang))
        });
        let lines = [title.get(lang).to_owned()].into_iter().chain(lines);
        Some(lines.map(|line| format!("{}\n", printable(&line))).collect())
    }

    pub fn to_json(&self, lang: Lang) -> Option<Value> {
        let steps = self.steps.iter().map(|Step { rule, what, formula, value }| {
            json!({ "rule": rule, "what": what.get(lang), "formula": formula, "value": value })
        });
        Some(json!({ "name": self.wanted()?, "steps": steps.collect::<Value>() }))
    }
}

impl Step {
    fn rule(&self, lang: Lang) -> String {
        if lang == Lang::Ru { in_russian(self.rule) } else { self.rule.into() }
    }
}
