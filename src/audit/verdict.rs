//! What the auditor found, and what it did and did not check.

use std::fmt;

use serde_json::{Value, json};

use crate::base::fault::Place;
use crate::base::text::{Lang, Text, listed, printable, text};
use crate::folder::manifest::{self, Manifest};
use crate::solver::certificate::{Certificate, Claim};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rule {
    Manifest,
    Tables,
    Admission,
    Routes,
    ModelPrices,
    Range,
    Balance,
    Capacity,
    Counterflow,
    PriceCondition,
    Prices,
    Deals,
    Money,
    Flows,
    Totals,
    Outcomes,
    Proof,
}

impl Rule {
    /// Its key in JSON, its names in English and Russian, and its § in the regulation.
    pub(super) fn names(self) -> [&'static str; 4] {
        match self {
            Self::Manifest => ["manifest", "manifest", "манифест", ""],
            Self::Tables => ["tables", "form of the tables", "формат таблиц", ""],
            Self::Admission => ["admission", "admission", "допуск заявок", "2"],
            Self::Routes => ["routes", "routes", "маршруты", "3"],
            Self::ModelPrices => ["model_prices", "model prices", "модельные цены", "3"],
            Self::Range => ["range", "a bid's volume", "объём заявки", "4.2"],
            Self::Balance => ["balance", "balance", "баланс", "4.3.1"],
            Self::Capacity => ["capacity", "capacity", "пропускная способность", "4.3.2"],
            Self::Counterflow => ["counterflow", "counter-flow cap", "встречные поставки", "4.3.3"],
            Self::PriceCondition => {
                ["price_condition", "price condition", "ценовое условие", "4.4"]
            }
            Self::Prices => ["prices", "prices", "цены", "5"],
            Self::Deals => ["deals", "deals", "сделки", "6"],
            Self::Money => ["money", "money", "расчёты", "1.5"],
            Self::Flows => ["flows", "flows", "перетоки", "1.7"],
            Self::Totals => ["totals", "totals", "итоги", "4.1"],
            Self::Outcomes => ["outcomes", "outcomes", "итоги по заявкам", ""],
            Self::Proof => ["proof", "proof", "доказательство", ""],
        }
    }

    pub(super) fn title(self) -> Text {
        match self.names() {
            [_, en, ru, ""] => text!("{en}", "{ru}"),
            [_, en, ru, paragraph] => text!("{en} (§{paragraph})", "{ru} (п. {paragraph})"),
        }
    }
}

/// One fault in a result.
#[derive(Clone, Debug)]
pub struct Finding {
    rule: Rule,
    hour: Option<u32>,
    place: Place,
    problem: Text,
}

impl Finding {
    /// The rule that is broken, as one of the words that `verify --json` prints.
    pub fn rule(&self) -> &'static str {
        self.rule.names()[0]
    }

    /// The hour, numbered as in the case.
    pub fn hour(&self) -> Option<u32> {
        self.hour
    }

    /// The place, the hour, the rule and the problem on one line, safe to print.
    pub fn describe(&self, lang: Lang) -> String {
        let hour = self.hour.map(|hour| text!(", hour {hour}", ", час {hour}")).unwrap_or_default();
        let (place, rule) = (self.place.describe(lang), self.rule.title());
        let [hour, rule, problem] = [&hour, &rule, &self.problem].map(|part| part.get(lang));
        printable(&format!("{place}{hour}: {rule}: {problem}")).into_owned()
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.describe(Lang::En))
    }
}

/// The first few faults of each rule, causes before their consequences, and a count of all.
#[derive(Clone, Debug, Default)]
pub struct Findings {
    kept: Vec<Finding>,
    count: usize,
}

impl Findings {
    const KEPT_OF_EACH_RULE: usize = 25;

    pub fn add(
        &mut self,
        rule: Rule,
        hour: Option<u32>,
        file: &str,
        line: Option<u32>,
        problem: Text,
    ) {
        let place = Place { file: Some(file.into()), line, column: None };
        self.append(Self { kept: vec![Finding { rule, hour, place, problem }], count: 1 });
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    pub fn append(&mut self, other: Self) {
        self.count += other.count;
        for finding in other.kept {
            let start = self.kept.partition_point(|kept| kept.rule < finding.rule);
            let end = self.kept.partition_point(|kept| kept.rule <= finding.rule);
            if end - start < Self::KEPT_OF_EACH_RULE {
                self.kept.insert(end, finding);
            }
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct CheckedHour {
    pub number: u32,
    /// What `hours.csv` says, which only a solver can confirm.
    pub is_marked_optimal: bool,
    /// Model bids with their steps.
    pub accepted: Vec<(usize, i64)>,
    /// Only one that the checker accepted.
    pub certificate: Option<Certificate>,
    pub is_shown_not_optimal: bool,
    pub outdated_reasons: Vec<OutdatedReason>,
}

/// A reason in `outcomes.csv` that the first release gave, and that is no longer given.
#[derive(Clone, Debug)]
pub struct OutdatedReason {
    pub bid: String,
    pub stored: &'static str,
    pub due: &'static str,
}

/// What [`verify`](crate::verify) found. A result that keeps every rule need not be optimal.
#[derive(Clone, Debug)]
pub struct Verdict {
    pub(super) findings: Findings,
    pub(crate) hours: Vec<CheckedHour>,
    pub(crate) manifest: Option<Manifest>,
    /// Files that were checked against the rules.
    pub(super) checked: Vec<String>,
    /// Files and columns that were not checked against any rule.
    pub(super) unchecked: Vec<String>,
    has_collateral: bool,
}

impl Verdict {
    pub(super) fn new(findings: Findings, has_collateral: bool) -> Self {
        let (hours, checked, unchecked) = Default::default();
        Self { findings, hours, manifest: None, checked, unchecked, has_collateral }
    }

    /// Whether no fault was found.
    pub fn is_valid(&self) -> bool {
        self.findings.count == 0
    }

    /// Whether it is valid, and proven in every hour to have the greatest welfare.
    pub fn is_proven(&self) -> bool {
        self.is_valid() && self.unproven_hours().next().is_none()
    }

    /// The hours that have no proof, or one that was refused.
    pub fn unproven_hours(&self) -> impl Iterator<Item = u32> {
        self.hours.iter().filter(|hour| hour.certificate.is_none()).map(|hour| hour.number)
    }

    /// The hours that have no accepted proof of all five criteria.
    fn hours_without_full_proof(&self) -> impl Iterator<Item = u32> {
        let is_full = |hour: &CheckedHour| {
            hour.certificate.as_ref().is_some_and(|proof| proof.claim == Claim::AllCriteria)
        };
        self.hours.iter().filter(move |hour| !is_full(hour)).map(|hour| hour.number)
    }

    /// The first few faults of each rule.
    pub fn findings(&self) -> impl Iterator<Item = &Finding> {
        self.findings.kept.iter()
    }

    /// Makes it a fault that an hour has no proof.
    pub(crate) fn require_proof(&mut self) {
        let hours = listed(self.unproven_hours());
        if !hours.is_empty() {
            let problem = text!(
                "a proof is required, and these hours have no valid one: {hours}",
                "требуется доказательство, но оно отсутствует или неверно для часов: {hours}"
            );
            self.findings.add(Rule::Proof, None, super::proof::FILE, None, problem);
        }
    }

    /// Makes it a fault that an hour has no proof of all five criteria.
    pub(crate) fn require_full_proof(&mut self) {
        let hours = listed(self.hours_without_full_proof());
        if !hours.is_empty() {
            let problem = text!(
                "a proof of all five criteria is required, and these hours have no valid one: {hours}",
                "требуется доказательство по всем пяти критериям, но оно отсутствует или неверно для часов: {hours}"
            );
            self.findings.add(Rule::Proof, None, super::proof::FILE, None, problem);
        }
    }

    /// The faults, or else what was checked and what was not, in plain words.
    pub fn describe(&self, lang: Lang) -> String {
        let mut lines: Vec<String> = self.findings().map(|found| found.describe(lang)).collect();
        let rest = if self.is_valid() { self.what_was_checked() } else { vec![self.refusal()] };
        lines.extend(rest.iter().map(|line| printable(line.get(lang)).into_owned()));
        lines.join("\n")
    }

    fn refusal(&self) -> Text {
        let (all, shown) = (self.findings.count, self.findings.kept.len());
        if all == shown {
            text!(
                "The result is refused. Faults: {all}.",
                "Результат не прошёл проверку. Ошибок: {all}."
            )
        } else {
            text!(
                "The result is refused. Faults: {all}, of which {shown} are shown.",
                "Результат не прошёл проверку. Ошибок: {all}, из них показано {shown}."
            )
        }
    }

    fn what_was_checked(&self) -> Vec<Text> {
        let files = listed(&self.checked);
        let mut lines = vec![
            text!("The result keeps every rule.", "Результат соответствует всем правилам."),
            text!(
                "Checked: admission, routes, model prices, the constraints of §4, prices, deals, money, flows and totals, in {files}.",
                "Проверены допуск, маршруты, модельные цены, ограничения раздела 4, цены, сделки, расчёты, перетоки и итоги в файлах {files}."
            ),
        ];
        lines.push(match &self.manifest {
            None if self.unchecked.iter().any(|name| name == manifest::FILE) => text!(
                "Not checked: hashes, as manifest.json is another program's.",
                "Контрольные суммы не проверены: manifest.json записан другой программой."
            ),
            None => text!(
                "Not checked: hashes, as there is no manifest.",
                "Контрольные суммы не проверены: манифеста нет."
            ),
            Some(manifest) => {
                let (inputs, outputs) = (manifest.inputs.len(), manifest.outputs.len());
                text!(
                    "Checked: the manifest's hashes of {inputs} inputs and {outputs} outputs.",
                    "Проверены контрольные суммы из манифеста: входных файлов {inputs}, выходных {outputs}."
                )
            }
        });
        if !self.has_collateral {
            lines.push(text!(
                "Not checked: collateral, as the case has no such table.",
                "Обеспечение не проверено: в исходных данных нет такой таблицы."
            ));
        }
        if !self.unchecked.is_empty() {
            let more = if self.unchecked.len() > 12 { ", …" } else { "" };
            let names = listed(self.unchecked.iter().take(12)) + more;
            lines.push(text!(
                "Not checked against the rules: {names}.",
                "Не сверялись с правилами: {names}."
            ));
        }
        lines.extend(self.optimality());
        lines.extend(self.warning_of_outdated_reasons());
        lines
    }

    fn optimality(&self) -> Vec<Text> {
        let (all, unproven) = (self.hours.len(), listed(self.unproven_hours()));
        let proven = all - self.unproven_hours().count();
        let mut lines = Vec::new();
        let full = all - self.hours_without_full_proof().count();
        if full > 0 {
            lines.push(text!(
                "Proven for {full} of {all} hours: no allocation is better under the five criteria of welfare, volume, time priority, route length and order.",
                "Оптимальность доказана по всем пяти критериям (благосостояние, объём, время подачи, длина маршрутов, очерёдность). Часов с таким доказательством: {full} из {all}."
            ));
        }
        if proven > full {
            let is_proven = |hour: &u32| self.unproven_hours().all(|other| other != *hour);
            let (count, hours) =
                (proven - full, listed(self.hours_without_full_proof().filter(is_proven)));
            lines.push(text!(
                "Proven for {count} of {all} hours: no allocation has greater welfare. That is criterion 1; the proof does not cover criteria 2 to 5, which settle ties, in these hours: {hours}.",
                "Доказан только максимум благосостояния (критерий 1), но не выбор среди равноценных решений (критерии 2–5). Таких часов {count} из {all}: {hours}."
            ));
        }
        if proven < all {
            lines.push(text!(
                "Not checked: that the result is optimal. These hours have no proof: {unproven}.",
                "Оптимальность не проверена. Нет доказательства для часов: {unproven}."
            ));
        }
        lines
    }

    fn outdated_reasons(&self) -> impl Iterator<Item = (u32, &OutdatedReason)> {
        self.hours.iter().flat_map(|hour| hour.outdated_reasons.iter().map(|r| (hour.number, r)))
    }

    fn warning_of_outdated_reasons(&self) -> Option<Text> {
        let (hour, OutdatedReason { bid, stored, due }) = self.outdated_reasons().next()?;
        let count = self.outdated_reasons().count();
        Some(text!(
            "Warning: outcomes.csv has reasons that an earlier release gave, and that may mislead: {count} in all. In hour {hour}, bid {bid} has {stored}, which is now {due}. `explain` gives today's reasons.",
            "Внимание: в outcomes.csv есть причины, которые указывала прежняя версия и которые могут ввести в заблуждение, всего {count}. В часе {hour} у заявки {bid} стоит {stored}, а теперь это {due}. Актуальные причины покажет `explain`."
        ))
    }

    pub(crate) fn to_json(&self, lang: Lang) -> Value {
        let faults = self.findings().map(|found| {
            json!({
                "rule": found.rule(),
                "hour": found.hour,
                "file": found.place.file.as_deref(),
                "line": found.place.line,
                "message": found.problem.get(lang),
            })
        });
        let not_optimal = self.hours.iter().filter(|hour| hour.is_shown_not_optimal);
        let outdated = self.outdated_reasons().map(|(hour, OutdatedReason { bid, stored, due })| {
            json!({ "hour": hour, "bid": bid, "stored": stored, "reason": due })
        });
        let without_full_proof: Vec<u32> = self.hours_without_full_proof().collect();
        json!({
            "valid": self.is_valid(),
            "proven": self.is_proven(),
            "unproven_hours": self.unproven_hours().collect::<Vec<_>>(),
            "fully_proven": self.is_valid() && without_full_proof.is_empty(),
            "hours_without_full_proof": without_full_proof,
            "hours_shown_not_optimal": not_optimal.map(|hour| hour.number).collect::<Vec<_>>(),
            "outdated_reasons": outdated.collect::<Vec<_>>(),
            "manifest_checked": self.manifest.is_some(),
            "collateral_checked": self.has_collateral,
            "checked": self.checked,
            "not_checked": self.unchecked,
            "fault_count": self.findings.count,
            "faults": faults.collect::<Vec<_>>(),
        })
    }
}
