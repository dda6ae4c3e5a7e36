//! Names the files, folders and sheets that are neither read nor known to be harmless.

use super::{Candidate, Locator};
use crate::base::fault::excerpt;
use crate::base::text::text;
use crate::folder::manifest;
use crate::tables::read::folder::Entry;
use crate::tables::read::header;
use crate::tables::read::schema::Schema;
use crate::tables::read::sheet::Sheet;
use crate::tables::read::words::normalized;
use crate::tables::read::workbook::Workbook;

/// What a system, a version control or a signing tool leaves, and texts and scripts for people.
pub fn is_harmless(entry: &Entry) -> bool {
    const NAMES: [&str; 6] =
        ["desktop.ini", "thumbs.db", "__macosx", "makefile", "study.toml", manifest::FILE];
    const STEMS: [&str; 4] = ["readme", "license", "licence", "sha256sums"];
    const EXTENSIONS: [&str; 14] = [
        "md", "log", "sig", "sgn", "p7s", "asc", "sha256", "md5", "py", "r", "ipynb", "sh", "bat",
        "ps1",
    ];
    let name = entry.path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    NAMES.contains(&name.as_str())
        || STEMS.contains(&entry.stem.as_str())
        || EXTENSIONS.contains(&entry.extension.as_str())
}

impl Locator<'_> {
    /// Accounts for the candidates that no table took.
    pub(super) fn account_for(&mut self, candidates: &[&Candidate], books: &mut [Workbook]) {
        let mut strays = Vec::new();
        for Candidate { entry, sheet, .. } in candidates {
            match *sheet {
                Some((book, index)) => self.name_unread_sheet(&mut books[book], index, &entry.name),
                None => strays.extend(self.is_stray(entry).then_some(*entry)),
            }
        }
        self.name_unread(strays);
    }

    fn is_stray(&self, entry: &Entry) -> bool {
        let is_read = |name: &str| {
            let name = name.trim_start_matches("./");
            name.eq_ignore_ascii_case(&entry.name)
                || (entry.is_folder && name.starts_with(&entry.name))
        };
        !is_harmless(entry)
            && !self.findings.sources.iter().any(|source| is_read(&source.name))
            && (!entry.is_folder || self.may_hold_tables(entry))
    }

    /// Whether a folder has files of tables, and is neither a result nor a case of its own.
    fn may_hold_tables(&self, folder: &Entry) -> bool {
        let layout = self.conventions.layout;
        let Ok(entries) = self.folder.list_in(folder, layout) else { return true };
        let has = |name: &str| entries.iter().any(|entry| entry.path.ends_with(name));
        let is_apart =
            folder.stem == "expected" || has(manifest::FILE) || has(layout.settings_file);
        !is_apart && entries.iter().any(|entry| entry.is_table() && !is_harmless(entry))
    }

    /// In one warning, so that many of them do not crowd out the other warnings.
    pub(super) fn name_unread(&mut self, mut entries: Vec<&Entry>) {
        let bare = |entry: &Entry| entry.name.trim_end_matches('/').to_owned();
        entries.retain(|entry| !self.conventions.stated.ignored.covers(&bare(entry)));
        let list = entries.iter().map(|entry| &*entry.name).collect::<Vec<_>>().join(", ");
        let problem = match entries[..] {
            [] => return,
            [Entry { is_folder: true, .. }] => {
                text!("{list}: the folder is not read", "{list}: папка не читается")
            }
            [_] => text!("{list}: the file is not read", "{list}: файл не читается"),
            _ => text!("{list}: these are not read", "{list}: не читаются"),
        };
        let names: Vec<String> = entries.into_iter().map(bare).collect();
        self.findings.unread_together(self.conventions, &names, problem);
    }

    /// A hidden or empty sheet is harmless, and so is one that feeds a template's drop-down lists.
    pub(super) fn name_unread_sheet(&mut self, book: &mut Workbook, index: usize, file: &str) {
        let (name, is_hidden) = book.sheets()[index].clone();
        let conventions = self.conventions;
        let is_table = |sheet: &Sheet| {
            let has_header = |schema: &&'static Schema| {
                let form = schema.form_of(sheet, conventions);
                header::score(sheet, form, conventions) == form.required().count()
            };
            conventions.layout.tables.iter().any(has_header)
        };
        let is_lists = ["lists", "списки"].contains(&normalized(&name).as_str());
        if is_hidden
            || self.conventions.stated.ignored.covers(&name)
            || book.read(index).is_ok_and(|sheet| sheet.len() == 0 || is_lists && !is_table(&sheet))
        {
            return;
        }
        let shown = excerpt(&name);
        let problem = text!(
            "{file}: the sheet \"{shown}\" is not read",
            "{file}: лист «{shown}» не читается"
        );
        self.findings.unread(self.conventions, &name, problem);
    }
}
