//! The test cases that are built into the program, so that an installed copy needs no checkout.

use include_dir::{Dir, DirEntry, include_dir};

use crate::base::text::{Text, text};
use crate::folder::OutputFile;

static EAEU_DAY: Dir = include_dir!("$CARGO_MANIFEST_DIR/testcases/eaeu-day");
static STUDY: Dir = include_dir!("$CARGO_MANIFEST_DIR/testcases/study");
static WORKED: Dir = include_dir!("$CARGO_MANIFEST_DIR/testcases/worked");

pub struct Example {
    pub name: &'static str,
    pub about: Text,
    pub folder: &'static Dir<'static>,
}

pub fn all() -> Vec<Example> {
    let large = [
        (
            "eaeu-day",
            text!("a winter day on the Union's eight zones", "зимние сутки в восьми зонах Союза"),
            &EAEU_DAY,
        ),
        (
            "study",
            text!(
                "several days under scenarios of capacity",
                "несколько суток при разных пропускных способностях"
            ),
            &STUDY,
        ),
    ];
    let worked = [
        ("price-rules", text!("each rule that sets a price", "все правила определения цены")),
        (
            "time-priority",
            text!(
                "equal prices go by the time of submission",
                "при равных ценах решает время подачи"
            ),
        ),
        (
            "minimum-volume",
            text!("minimum volumes and indivisible bids", "минимальные объёмы и неделимые заявки"),
        ),
        (
            "several-sections",
            text!(
                "one volume priced at several sections",
                "один объём с ценами на нескольких сечениях"
            ),
        ),
        (
            "transit",
            text!(
                "transit through other states, and its tariffs",
                "транзит через другие государства и тарифы"
            ),
        ),
        (
            "counterflow",
            text!("opposite flows and their limit", "встречные поставки и их ограничение"),
        ),
        (
            "counterflow-rival",
            text!(
                "bids that compete for a counter-flow",
                "заявки, конкурирующие за объём встречных поставок"
            ),
        ),
        (
            "collateral",
            text!("buy bids against free funds", "заявки на покупку и свободный остаток"),
        ),
        ("faulty-bids", text!("bids that are rejected, and why", "отклонённые заявки и причины")),
        ("settings", text!("the optional keys of market.toml", "необязательные ключи market.toml")),
    ];
    let worked =
        worked.into_iter().filter_map(|(name, about)| Some((name, about, WORKED.get_dir(name)?)));
    large
        .into_iter()
        .chain(worked)
        .map(|(name, about, folder)| Example { name, about, folder })
        .collect()
}

impl Example {
    /// Its inputs, without the expected results.
    pub fn files(&self) -> Vec<OutputFile> {
        let mut files = Vec::new();
        gather(self.folder, "", &mut files);
        files
    }
}

fn gather(folder: &Dir, prefix: &str, files: &mut Vec<OutputFile>) {
    for entry in folder.entries() {
        let name = entry.path().file_name().unwrap_or_default().to_string_lossy();
        match entry {
            DirEntry::Dir(_) if name == "expected" => {}
            DirEntry::Dir(inner) => gather(inner, &format!("{prefix}{name}/"), files),
            DirEntry::File(file) => files.push(OutputFile {
                name: format!("{prefix}{name}"),
                bytes: file.contents().to_vec(),
            }),
        }
    }
}
