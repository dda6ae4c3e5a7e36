//! Which reports and statements are wanted, and in which formats.

use super::documents::Format;
use crate::base::text::Lang;
use crate::tables::write::csv::Dialect;

/// A choice of reports and statements. `Documents::default()` has none.
#[derive(Clone, Debug, Default)]
pub struct Documents {
    pub(super) report: bool,
    pub(super) statements: bool,
    pub(super) registrar: bool,
    pub(super) public: bool,
    pub(super) formats: Vec<Format>,
    pub(crate) dialect: Dialect,
    pub(super) lang: Lang,
}

impl Documents {
    /// `report.html`, which holds confidential bids.
    #[must_use]
    pub fn report(mut self, report: bool) -> Self {
        self.report = report;
        self
    }

    /// A statement for each participant, under `statements/`.
    #[must_use]
    pub fn statements(mut self, statements: bool) -> Self {
        self.statements = statements;
        self
    }

    /// The Registrar's file: the deals' volumes and the hourly flows.
    #[must_use]
    pub fn registrar(mut self, registrar: bool) -> Self {
        self.registrar = registrar;
        self
    }

    /// `public/`: prices, volumes, flows and a report, with no participant or bid.
    #[must_use]
    pub fn public(mut self, public: bool) -> Self {
        self.public = public;
        self
    }

    /// The whole result in these formats too, and the other documents in these alone.
    /// With none, each document comes in the format that suits its readers.
    #[must_use]
    pub fn formats(mut self, formats: impl IntoIterator<Item = Format>) -> Self {
        self.formats = formats.into_iter().collect();
        self.formats.sort_unstable();
        self.formats.dedup();
        self
    }

    /// Whether CSV is written as Excel with Russian settings opens it; off by default.
    #[must_use]
    pub fn russian_csv(mut self, russian_csv: bool) -> Self {
        self.dialect = if russian_csv { Dialect::RussianExcel } else { Dialect::Plain };
        self
    }

    /// The language; English by default.
    #[must_use]
    pub fn lang(mut self, lang: Lang) -> Self {
        self.lang = lang;
        self
    }
}
