//! All that the shared code knows of one market.

use include_dir::Dir;

use super::reader::{Checked, Reader};
use super::work::Work;
use crate::base::error::Error;
use crate::base::fault::cell::Label;
use crate::base::text::Lang;
use crate::folder::OutputFile;
use crate::tables::read::Layout;
use crate::tables::template::Template;
use crate::tables::write::layout;

pub struct Description {
    pub label: layout::Label,
    pub edition: Label,
    pub layout: Layout,
    /// The unit of money in its tables.
    pub currency: Label,
    /// Those of its TOML file, besides the ones that every such file takes.
    pub keys: &'static [&'static str],
    /// `None` where a fault has been reported.
    pub read: fn(&mut Reader) -> Option<Box<dyn Rules>>,
    /// A worked case.
    pub example: Dir<'static>,
    /// The TOML file that `init` writes.
    pub sample_settings: Label,
    /// The rows that `init` writes, for each table of the layout.
    pub sample_rows: &'static [&'static str],
}

/// A market's case, which knows the rules that apply to it.
pub trait Rules: Send + Sync {
    /// The month or the year.
    fn period(&self) -> String;

    /// Adds the result's tables and figures to `work`.
    fn settle(&self, work: &mut Work) -> Checked<()>;
}

impl Description {
    /// A small case to fill in, with every table and column.
    pub fn template(&self, lang: Lang, is_workbook: bool) -> Result<Vec<OutputFile>, Error> {
        let Self { layout, currency, sample_settings: Label { en, ru }, sample_rows, .. } = self;
        let settings = if lang == Lang::Ru { ru } else { en };
        let settings = OutputFile { name: layout.settings_file.into(), bytes: (*settings).into() };
        let currency = if lang == Lang::Ru { currency.ru } else { currency.en };
        let template = Template { layout, rows: sample_rows, currency, lang };
        let tables = if is_workbook { vec![template.as_workbook()?] } else { template.as_csv() };
        Ok([vec![settings], tables].concat())
    }
}
