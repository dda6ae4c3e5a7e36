//! A case's result: its tables, its summary, and the folder that it is published as.

use std::path::Path;

use rayon::prelude::*;
use serde_json::{Map, Value, json};

use super::number::Number;
use super::table::Table;
use super::trace::Trace;
use super::work::Work;
use super::{Case, Market};
use crate::base::error::Error;
use crate::base::fault::{Fault, excerpt};
use crate::base::text::{Lang, Text, Warning, aligned, text};
use crate::folder::manifest::Manifest;
use crate::folder::publish::Destination;
use crate::tables::read::Source;
use crate::tables::write::csv::Dialect;
use crate::tables::write::document::Document;
use crate::tables::write::files::{Format, csv_of, files};
use crate::tables::write::layout::{Column, TEXT};
use crate::tables::write::numbers;

const MARKET: Column = TEXT.column("market", "Market", "Рынок");
const PERIOD: Column = TEXT.column("period", "Period", "Период");
const EDITION: Column = TEXT.column("edition", "Edition", "Редакция");

/// How a [`Settlement`] is published. By default it is plain CSV alone.
#[derive(Clone, Debug, Default)]
pub struct Output {
    formats: Vec<Format>,
    dialect: Dialect,
    lang: Lang,
}

impl Output {
    /// Also writes `result.xlsx` or `result.json`.
    #[must_use]
    pub fn formats(mut self, formats: impl IntoIterator<Item = Format>) -> Self {
        self.formats = formats.into_iter().filter(|&format| format != Format::Csv).collect();
        self.formats.sort();
        self.formats.dedup();
        self
    }

    /// Writes the CSV that Excel with Russian settings opens by double click.
    #[must_use]
    pub fn russian_csv(self, is_russian: bool) -> Self {
        Self { dialect: if is_russian { Dialect::RussianExcel } else { Dialect::Plain }, ..self }
    }

    /// The language of the workbook.
    #[must_use]
    pub fn lang(self, lang: Lang) -> Self {
        Self { lang, ..self }
    }
}

/// What a market's rules make of a case.
#[derive(Clone, Debug)]
pub struct Settlement {
    market: Market,
    period: String,
    tables: Vec<Table>,
    figures: Vec<(Column, Number)>,
    warnings: Vec<Text>,
    sources: Vec<Source>,
    trace: Trace,
}

impl Settlement {
    pub(super) fn new(case: &Case, mut work: Work) -> Result<Self, Error> {
        if !work.has_faults() {
            work.keep(work.trace.check_found());
        }
        let Work { trace, mut findings, tables, figures } = work;
        tables.iter().filter_map(too_long).for_each(|fault| findings.faults.push(fault));
        if findings.faults.count() > 0 {
            return Err(findings.faults.into());
        }
        let (market, period, sources) = (case.market, case.rules.period(), case.sources.clone());
        Ok(Self { market, period, tables, figures, warnings: findings.warnings, sources, trace })
    }

    /// Every table of the result, even those with no rows.
    pub fn tables(&self) -> &[Table] {
        &self.tables
    }

    /// The table of this [name](Table::name).
    pub fn table(&self, name: &str) -> Option<&Table> {
        self.tables.iter().find(|table| table.name() == name)
    }

    /// What did not stop the work, such as a month that the edition does not cover.
    pub fn warnings(&self) -> impl Iterator<Item = Warning> {
        self.warnings.iter().cloned().map(Warning)
    }

    /// Each sum with its § and its figures, where the settlement came from [`Case::explain`].
    pub fn explanation(&self, lang: Lang) -> Option<String> {
        self.trace.describe(lang)
    }

    /// Writes the tables and a manifest as a folder, which appears whole or not at all.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] where `out` holds anything but an earlier result of this market, and
    /// [`Error::Io`] where it cannot be written.
    pub fn publish(&self, out: impl AsRef<Path>, output: &Output) -> Result<(), Error> {
        let destination = Destination::claim(out.as_ref(), self.market.name())?;
        let (draft, document) = (destination.begin()?, self.document(output.lang));
        document.sheets.par_iter().try_for_each(|sheet| {
            let name = format!("{}.csv", sheet.layout.label.name);
            draft.write_pieces(&name, &csv_of(sheet, output.dialect).take_pieces())
        })?;
        for &format in &output.formats {
            draft.write(&files(&document, "result", format, output.dialect, output.lang)?)?;
        }
        let warnings: Vec<_> = self.warnings.iter().map(|warning| &warning.en).collect();
        let edition = self.market.edition(Lang::En);
        let details = json!({ "period": self.period, "edition": edition, "warnings": warnings });
        draft.commit(Manifest::new(Source::hashes(&self.sources), details))
    }

    /// The summary that the command prints, with any explanation.
    pub fn describe(&self, lang: Lang) -> String {
        self.summary(None, lang)
    }

    /// As `crossclear national --json` prints it.
    pub fn to_json(&self, lang: Lang) -> String {
        format!("{:#}", self.summary_as_json(None, lang))
    }

    fn currency(&self, lang: Lang) -> &'static str {
        let currency = self.market.description().currency;
        if lang == Lang::Ru { currency.ru } else { currency.en }
    }

    fn document(&self, lang: Lang) -> Document<'_> {
        let sheets = self.tables.iter().map(Table::sheet).collect();
        Document::new(self.market.description().label, 1, self.currency(lang), sheets)
            .text(PERIOD, &self.period)
            .text(EDITION, self.market.edition(lang))
    }

    pub(crate) fn summary(&self, out: Option<&Path>, lang: Lang) -> String {
        let line =
            |fact: Column, value: &str| [fact.label.title(lang).to_owned(), value.to_owned()];
        let mut lines = vec![
            line(MARKET, self.market.description().label.title(lang)),
            line(PERIOD, &self.period),
            line(EDITION, self.market.edition(lang)),
        ];
        for (figure, value) in &self.figures {
            let value = value
                .to_exact()
                .map_or_else(|| value.to_string(), |exact| numbers::number(exact, lang));
            let unit = figure.kind.unit(self.currency(lang)).unwrap_or_default();
            lines.push(line(*figure, &format!("{value} {}", unit.get(lang))));
        }
        let counts = self
            .tables
            .iter()
            .map(|table| format!("{} {}", table.name(), numbers::count(table.row_count(), lang)));
        lines.push(line(
            TEXT.column("rows", "Rows", "Строк"),
            &counts.collect::<Vec<_>>().join("; "),
        ));
        lines.extend(out.map(|out| {
            line(TEXT.column("out", "Result", "Результат"), &out.display().to_string())
        }));
        let explanation = self.explanation(lang).map(|sums| format!("\n{sums}"));
        aligned(&lines, 2).into_iter().chain(explanation).collect::<Vec<_>>().join("\n")
    }

    pub(crate) fn summary_as_json(&self, out: Option<&Path>, lang: Lang) -> Value {
        let figure = |(figure, value): &(Column, Number)| {
            let digits =
                value.to_exact().map_or_else(|| value.to_string(), |exact| exact.to_string());
            (figure.label.name.into(), digits.into())
        };
        let count = |table: &Table| (table.name().into(), table.row_count().into());
        json!({
            "market": self.market.name(),
            "period": self.period,
            "edition": self.market.edition(lang),
            "currency": self.currency(Lang::En),
            "totals": self.figures.iter().map(figure).collect::<Map<_, _>>(),
            "rows": self.tables.iter().map(count).collect::<Map<_, _>>(),
            "warnings": self.warnings.iter().map(|warning| warning.get(lang)).collect::<Value>(),
            "out": out.map(|out| out.display().to_string()),
            "explanation": self.trace.to_json(lang),
        })
    }
}

fn too_long(table: &Table) -> Option<Fault> {
    let (name, (column, row)) = (table.name(), table.overflow()?);
    let row = excerpt(&row);
    Some(Fault::new(
        "limit",
        text!(
            "{column} for \"{row}\" in the result's {name} would be past the limit of 28 digits",
            "значение {column} для «{row}» в таблице результата {name} длиннее предела в 28 цифр"
        ),
        text!(
            "check the numbers and units that it is made from",
            "проверьте исходные числа и их единицы"
        ),
    ))
}
