//! The summary of a finished run, with its warnings.

use std::sync::atomic::Ordering;

use serde_json::{Value, json};

use super::StudyResult;
use super::plan::Plan;
use super::record::{Outcome, Record};
use super::tally::{Keyed, Totals, Worth};
use super::totals::Sums;
use crate::base::text::{Lang, Text, aligned, text};
use crate::base::units::Exact;
use crate::tables::write::numbers::number;

const MOST_LISTED: usize = 20;

/// All that a reader of the totals must know about them.
pub fn caveats(plan: &Plan, record: &Record, sums: &Sums) -> Vec<Text> {
    let left_out = record.left_out().map(|(case, Text { en, ru })| {
        text!(
            "{case} is broken and is in no sum: {en}",
            "{case} содержит ошибки и не входит в суммы: {ru}"
        )
    });
    let mut caveats: Vec<Text> = left_out.collect();
    let named = |count: fn(&Totals) -> u64| {
        // The steps of a sweep or a grid count together, under its name.
        let mut counts = Keyed::<&str, u64>::default();
        for (index, (scenario, tally)) in plan.scenarios.iter().zip(&sums.scenarios).enumerate() {
            let sweep = plan.sweeps.iter().rfind(|sweep| sweep.first_scenario <= index);
            let name = sweep.map_or(&scenario.name, |sweep| &sweep.name);
            *counts.entry(&name.as_str()) += count(&tally.totals);
        }
        let found = counts.0.iter().filter(|(_, count)| *count > 0).take(MOST_LISTED + 1);
        let mut names: Vec<_> = found.map(|(name, count)| format!("{name} ({count})")).collect();
        names.iter_mut().skip(MOST_LISTED).for_each(|name| *name = "…".into());
        names.join(", ")
    };
    let cut = named(|totals| totals.cut_to_zero);
    if !cut.is_empty() {
        caveats.push(text!(
            "hourly capacities, or other values, that would fall below 0 became 0 in: {cut}",
            "отрицательные значения пропускной способности, тарифа или коэффициента заменены нулём в сценариях: {cut}"
        ));
    }
    if !sums.is_optimal() {
        let names = Some(named(|totals| totals.feasible_hours)).filter(|names| !names.is_empty());
        let names = names.unwrap_or_else(|| "bottlenecks.csv".into());
        caveats.push(text!(
            "some hours are only feasible, so a change in welfare may be off: {names}; run again with a longer --time-limit",
            "в части часов оптимум не доказан, поэтому изменение благосостояния может быть неточным: {names}; повторите запуск с большим --time-limit"
        ));
    }
    let rejected = sums.base().totals.rejected_bids;
    if rejected > 0 {
        caveats.push(text!(
            "bids rejected at admission: {rejected}; scenarios_by_day.csv counts them by day, and `crossclear check` lists a day's",
            "не допущено заявок: {rejected}; их число по суткам есть в scenarios_by_day.csv, а перечень выводит `crossclear check`"
        ));
    }
    caveats.extend(reading_warnings(record));
    caveats
}

/// The warnings from reading the cases, each for the first case that has it.
fn reading_warnings(record: &Record) -> Vec<Text> {
    let mut first = Keyed::<&[String; 2], (&str, usize)>::default();
    for entry in &record.cases {
        let Outcome::Cleared { warnings, .. } = &entry.outcome else { continue };
        for warning in warnings {
            let (case, days) = first.entry(&warning);
            (*case, *days) = (if *days == 0 { &entry.case } else { *case }, *days + 1);
        }
    }
    let told = first.0.iter().take(MOST_LISTED).map(|([en, ru], (case, days))| {
        text!("{case} (days like it: {days}): {en}", "{case} (таких суток: {days}): {ru}")
    });
    let rest = text!(
        "manifest.json holds further warnings",
        "остальные предупреждения есть в manifest.json"
    );
    told.chain((first.0.len() > MOST_LISTED).then_some(rest)).collect()
}

pub fn collateral_note(record: &Record) -> Option<Text> {
    let is_off =
        |outcome: &Outcome| matches!(outcome, Outcome::Cleared { collateral_checked: false, .. });
    let days = record.cases.iter().filter(|entry| is_off(&entry.outcome)).count();
    (days > 0).then(|| {
        text!(
            "Days with no collateral table, on which that check is off: {days}.",
            "Суток, в которые обеспечение не проверялось (нет его таблицы): {days}."
        )
    })
}

fn signed(change: Worth, lang: Lang) -> String {
    format!("{}{}", if change.0 > 0 { "+" } else { "" }, whole(change, lang))
}

fn whole(worth: Worth, lang: Lang) -> String {
    number(Exact::new(worth.rounded(), 0), lang)
}

impl StudyResult {
    /// Each scenario's welfare and the chief bottlenecks, as the command prints them.
    pub fn summary(&self, lang: Lang) -> String {
        let say = |text: Text| text.get(lang).to_owned();
        let (days, folder) = (self.record.days_cleared(), self.out.clone().unwrap_or_default());
        let (out, page) = (folder.display(), folder.join("study.html"));
        let solved = self.work.hours_solved.load(Ordering::Relaxed);
        let kept = self.work.days_kept.load(Ordering::Relaxed);
        let work = say(text!(
            "Days: {days}, of which {kept} were already done. Hours solved: {solved}.",
            "Суток: {days}, из них рассчитано ранее: {kept}. Решено часов: {solved}."
        ));
        if let Some(shard) = self.record.shard {
            let done = say(text!(
                "Shard {shard} is in {out}; `crossclear merge` joins the shards.",
                "Часть {shard} записана в {out}; части объединяет `crossclear merge`."
            ));
            return format!("{work}\n{done}");
        }
        let page = page.display();
        let mut lines = self.scenario_lines(lang);
        lines.extend(self.bottleneck_lines(lang));
        lines.extend([String::new(), work]);
        lines.extend(collateral_note(&self.record).map(say));
        let written = text!(
            "The tables are in {out}, and the page is {page}.",
            "Таблицы записаны в {out}, страница: {page}."
        );
        lines.extend(self.out.is_some().then(|| say(written)));
        lines.join("\n")
    }

    fn scenario_lines(&self, lang: Lang) -> Vec<String> {
        let currency = &self.record.currency;
        let heads = [
            text!("scenario", "сценарий"),
            text!("welfare, {currency}", "благосостояние, {currency}"),
            text!("change", "изменение"),
            text!("only feasible, h", "оптимум не доказан, ч"),
        ];
        let mut rows = vec![heads.map(|head| head.get(lang).to_owned())];
        let base = self.sums.base().totals;
        for (scenario, tally) in self.plan.scenarios.iter().zip(&self.sums.scenarios) {
            let Totals { welfare, feasible_hours, .. } = tally.totals;
            let change = signed(welfare - base.welfare, lang);
            rows.push([
                scenario.name.clone(),
                whole(welfare, lang),
                change,
                feasible_hours.to_string(),
            ]);
        }
        let more = rows.len().saturating_sub(MOST_LISTED + 1);
        rows.truncate(MOST_LISTED + 1);
        let rest = text!("and {more} more in scenarios.csv", "и ещё {more} в scenarios.csv");
        aligned(&rows, 1).into_iter().chain((more > 0).then(|| rest.get(lang).to_owned())).collect()
    }

    fn bottleneck_lines(&self, lang: Lang) -> Vec<String> {
        let Some(block) = self.plan.block else { return Vec::new() };
        let heads = [
            text!("{block} MW more on", "ещё {block} МВт на"),
            text!("change", "изменение"),
            text!("full, h", "заперто, ч"),
            text!("only feasible, h", "оптимум не доказан, ч"),
        ];
        let mut rows = vec![heads.map(|head| head.get(lang).to_owned())];
        rows.extend(self.sums.bottlenecks(false).iter().take(5).map(|entry| {
            [
                format!("{} {}>{}", entry.link.section, entry.link.from, entry.link.to),
                signed(entry.welfare_change, lang),
                entry.hours_full.to_string(),
                entry.feasible_hours[0].to_string(),
            ]
        }));
        [String::new()].into_iter().chain(aligned(&rows, 1)).collect()
    }

    pub(crate) fn json(&self) -> Value {
        let base = self.sums.base().totals;
        let scenarios = self.plan.scenarios.iter().zip(&self.sums.scenarios).map(|(s, tally)| {
            json!({
                "scenario": s.name,
                "welfare": tally.totals.welfare.to_string(),
                "volume": tally.totals.volume.to_string(),
                "welfare_change": (tally.totals.welfare - base.welfare).to_string(),
                "feasible_hours": tally.totals.feasible_hours,
                "cut_to_zero": tally.totals.cut_to_zero,
            })
        });
        json!({
            "out": self.out.as_ref().map(|out| out.to_string_lossy()),
            "status": if self.is_optimal() { "optimal" } else { "feasible" },
            "shard": self.record.shard.map(|shard| shard.to_string()),
            "currency": self.record.currency,
            "days": self.record.days_cleared(),
            "days_left_out": self.record.left_out().map(|(case, _)| case).collect::<Vec<_>>(),
            "days_already_done": self.work.days_kept.load(Ordering::Relaxed),
            "hours_solved": self.work.hours_solved.load(Ordering::Relaxed),
            "scenarios": scenarios.collect::<Vec<_>>(),
        })
    }
}
