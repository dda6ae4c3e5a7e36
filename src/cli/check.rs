//! `crossclear check`.

use std::sync::Arc;

use serde_json::{Value, json};

use super::case::CaseArgs;
use super::{Console, Exit};
use crate::auction::Auction;
use crate::auction::admission::{Admission, admit};
use crate::auction::case::{Case, Rejection};
use crate::base::error::Error;
use crate::base::fault::{Fault, Faults};
use crate::base::text::{Lang, Text, printable, text};
use crate::input::{Findings, TableSummary};

/// Read and admit a case without solving it, and report all its faults at once
#[derive(clap::Args)]
#[command(after_help = "Example:\n  crossclear check testcases/eaeu-day")]
pub struct Args {
    #[command(flatten)]
    case: CaseArgs,
    /// Exit with 2 if any bid is rejected or any file of bids is left out
    #[arg(long)]
    strict: bool,
}

pub fn run(args: &Args, console: &Console) -> Result<Exit, Error> {
    let mut findings = Findings::default();
    let case = args.case.files().inspect(&mut findings);
    let Findings { mut faults, warnings, summaries, sources, left_out, .. } = findings;
    drop(sources);
    let mut warnings = warnings;
    if args.strict {
        left_out.into_iter().for_each(|fault| faults.push(fault));
    } else {
        warnings.splice(..0, left_out.iter().map(Fault::to_text));
    }
    warnings.iter().for_each(|warning| console.warn(warning));
    let auction = match case.as_ref().map(Auction::open) {
        Some(Err(Error::Input(more))) => {
            more.iter().for_each(|fault| faults.push(fault.clone()));
            None
        }
        other => other.transpose()?,
    };
    let Some(auction) = auction.filter(|_| faults.count() == 0) else {
        // How a table was read often explains its faults.
        summaries.iter().for_each(|summary| console.warn(&read_as(summary)));
        case.iter().for_each(|case| warn_of_rejections(case, &admit(case).rejections, console));
        return Err(faults.into());
    };
    let rejections = &auction.admission.rejections;
    if args.strict && !rejections.is_empty() {
        return Err(as_faults(&auction.case, rejections).into());
    }
    warn_of_rejections(&auction.case, rejections, console);
    console.result(
        |lang| words(&auction, &summaries, lang),
        || json(&auction, &summaries, &warnings, console.lang),
    );
    // The program ends here, and the system frees a large book faster than its destructors do.
    std::mem::forget((auction, case));
    Ok(Exit::Done)
}

/// The first few rejections of each kind, and a count of the rest.
fn as_faults(case: &Case, rejections: &[Arc<Rejection>]) -> Faults {
    let mut faults = Faults::default();
    for rejection in rejections {
        let Rejection { bid, fault, .. } = &**rejection;
        faults.push_with(fault.kind, || {
            let Text { en, ru } = &fault.problem;
            let problem = text!("bid {bid} is rejected: {en}", "заявка {bid} отклонена: {ru}");
            Fault { problem, ..fault.clone() }
        });
        for (flaw, line) in &rejection.other_flaws {
            faults.push_with(flaw.kind(), || {
                let other = flaw.fault(case.scope(), fault.place.file.as_ref(), *line);
                let Text { en, ru } = &other.problem;
                let problem = text!("also in bid {bid}: {en}", "также в заявке {bid}: {ru}");
                Fault { problem, ..other }
            });
        }
    }
    faults
}

fn warn_of_rejections(case: &Case, rejections: &[Arc<Rejection>], console: &Console) {
    let faults = as_faults(case, rejections);
    console.warn(&Text { en: faults.describe(Lang::En), ru: faults.describe(Lang::Ru) });
}

fn phrases(summary: &TableSummary, lang: Lang) -> Vec<&str> {
    summary.phrases.iter().map(|phrase| phrase.get(lang)).collect()
}

fn summary_line(summary: &TableSummary, lang: Lang) -> String {
    printable(&format!("{}: {}", summary.file, phrases(summary, lang).join("; "))).into_owned()
}

fn read_as(summary: &TableSummary) -> Text {
    let [en, ru] = [Lang::En, Lang::Ru].map(|lang| summary_line(summary, lang));
    text!("read {en}", "прочитано {ru}")
}

fn words(auction: &Auction, summaries: &[TableSummary], lang: Lang) -> String {
    let (case, Admission { ranked, rejections, .. }) = (&auction.case, &*auction.admission);
    let (date, hours, currency) =
        (case.terms.date, case.terms.hours, printable(&case.terms.currency));
    let (zones, sections) = (case.topology.zones().len(), case.topology.sections().len());
    let (admitted, rejected, routes) = (ranked.len(), rejections.len(), auction.routes.all().len());
    let collateral = match case.collateral {
        Some(_) => text!("Collateral is checked.", "Обеспечение проверяется."),
        None => text!(
            "Collateral is not checked: the case has no collateral table.",
            "Обеспечение не проверяется: таблицы collateral нет."
        ),
    };
    let totals = [
        text!(
            "Day {date}, in {currency}; hours: {hours}, zones: {zones}, sections: {sections}, routes: {routes}.",
            "Сутки поставки {date}, валюта {currency}; часов: {hours}, зон: {zones}, сечений: {sections}, маршрутов: {routes}."
        ),
        text!(
            "Bids admitted: {admitted}, rejected: {rejected}.",
            "Заявок допущено: {admitted}, отклонено: {rejected}."
        ),
        collateral,
        text!("The case can be cleared.", "Можно проводить торги."),
    ];
    let files = summaries.iter().map(|summary| summary_line(summary, lang));
    files.chain(totals.map(|line| line.get(lang).to_owned())).collect::<Vec<_>>().join("\n")
}

fn json(auction: &Auction, summaries: &[TableSummary], warnings: &[Text], lang: Lang) -> Value {
    let case = &auction.case;
    let table = |summary: &TableSummary| json!({ "table": summary.table, "file": &*summary.file, "read_as": phrases(summary, lang) });
    let fault = |fault: &Fault| {
        json!({
            "detail": format!("{}; {}", fault.problem.get(lang), fault.remedy.get(lang)),
            "file": fault.file(),
            "line": fault.place.line,
            "column": fault.place.column.as_ref().map(|column| &column.en),
        })
    };
    let rejection = |rejection: &Rejection| {
        let mut entry = fault(&rejection.fault);
        entry["bid"] = json!(rejection.bid);
        entry["reason"] = json!(rejection.reason.as_str());
        entry["other_faults"] =
            rejection.other_faults(case.scope()).map(|own| fault(&own)).collect();
        entry
    };
    json!({
        "date": case.terms.date.to_string(),
        "currency": case.terms.currency,
        "hours": case.terms.hours,
        "zones": case.topology.zones().len(),
        "sections": case.topology.sections().len(),
        "routes": auction.routes.all().len(),
        "tables": summaries.iter().map(table).collect::<Value>(),
        "admitted": auction.admission.ranked.len(),
        "collateral_checked": case.collateral.is_some(),
        "rejections": auction.admission.rejections.iter().map(Arc::as_ref).map(rejection).collect::<Value>(),
        "warnings": warnings.iter().map(|warning| warning.get(lang)).collect::<Value>(),
    })
}
