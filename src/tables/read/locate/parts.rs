//! A folder that stands in place of a table's file.

use std::sync::Arc;

use super::unread::is_harmless;
use super::{Located, Locator};
use crate::base::fault::Fault;
use crate::base::limits;
use crate::base::text::{Text, text};
use crate::tables::read::folder::Entry;
use crate::tables::read::schema::{InFolder, Schema};
use crate::tables::read::size::{Room, too_large};

impl Locator<'_> {
    /// `None` where the folder is refused as a whole, or holds nothing and may not be empty.
    pub(super) fn open_folder(
        &mut self,
        folder: &Entry,
        schema: &'static Schema,
    ) -> Option<Located> {
        let label: Arc<str> = folder.name.as_str().into();
        let listed = self.folder.list_in(folder, self.conventions.layout);
        let mut entries = self.findings.faults.keep(listed)?;
        let ignored = &self.conventions.stated.ignored;
        entries.retain(|entry| !is_harmless(entry) && !ignored.covers(&entry.name));
        let is_from_senders = schema.in_folder == InFolder::FromSenders;
        if !is_from_senders {
            self.name_unread(entries.iter().filter(|entry| !entry.is_table()).collect());
            entries.retain(Entry::is_table);
        }
        let most = limits::FILES;
        if entries.len() > most {
            let problem = text!(
                "the folder is past the limit of {most} files",
                "в папке больше предела в {most} файлов"
            );
            self.findings.faults.push(too_large(problem).in_file(&label));
            return None;
        }
        if entries.is_empty() && !self.report_empty(&label, schema) {
            return None;
        }
        let (mut sheets, mut size, mut bytes) = (Vec::new(), [0; 3], 0);
        for entry in &entries {
            let (file, read) = (entry.name.as_str().into(), self.findings.sources.len());
            let Self { folder, conventions, .. } = *self;
            let found = self.findings.of_file(&file, is_from_senders, |findings| {
                if !entry.is_table() {
                    findings.faults.push(no_table(entry).in_file(&file));
                    return None;
                }
                let mut locator = Locator { folder, conventions, findings };
                locator.read(entry, |this, bytes| this.open(&file, bytes, schema))
            });
            bytes += self.findings.sources[read..].iter().map(|own| own.bytes.len()).sum::<usize>();
            if let Some(found) = found.flatten() {
                size.iter_mut().zip(found.sheet.size()).for_each(|(sum, own)| *sum += own);
                sheets.push(found);
            }
            if let Err(fault) = check_total(self.conventions.room, size, bytes) {
                self.findings.faults.push(fault.in_file(&label));
                return None;
            }
        }
        let refused = entries.len() - sheets.len();
        Some(Located { schema, label, is_folder: true, sheets, refused })
    }

    /// Says whether the table counts as being there, with no rows.
    fn report_empty(&mut self, label: &Arc<str>, schema: &Schema) -> bool {
        let problem = text!("the folder holds no table", "в папке нет ни одной таблицы");
        let remedy = text!("put its files there", "поместите в неё файлы");
        let fault = Fault::new("no table", problem, remedy).in_file(label);
        let is_from_senders = schema.in_folder == InFolder::FromSenders;
        if is_from_senders || schema.is_optional {
            self.findings.warn(fault.to_text());
        } else {
            self.findings.faults.push(fault);
        }
        is_from_senders
    }
}

/// The limits on a table and on its file hold for the files of a folder together.
fn check_total(
    room: Room,
    [rows, cells, text]: [usize; 3],
    bytes: usize,
) -> Result<(), Box<Fault>> {
    let most_mib = room.file_mib();
    if bytes > most_mib << 20 {
        return Err(room.with_remedy(too_large(text!(
            "the folder's files are together past the limit of {most_mib} MiB",
            "файлы папки в сумме больше предела в {most_mib} МиБ"
        ))));
    }
    room.check(rows, cells, text)
}

fn no_table(entry: &Entry) -> Fault {
    let (problem, remedy): (Text, Text) = if entry.is_folder {
        (
            text!("a folder inside a table's folder is not read", "вложенная папка не читается"),
            text!("move its files up, or move it away", "перенесите её файлы выше или уберите её"),
        )
    } else {
        (
            text!("it is in no format of a table", "это не формат таблицы"),
            text!(
                "save it as .csv or .xlsx, or move it away",
                "сохраните его как .csv или .xlsx либо уберите"
            ),
        )
    };
    Fault::new("file", problem, remedy)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_limit_holds_for_the_sum() {
        let (rows, cells, bytes) = (limits::ROWS, limits::CELLS, limits::FILE_MIB << 20);
        assert!(check_total(Room::Day, [rows, cells, 0], bytes).is_ok());
        for (size, bytes, word) in [
            ([rows + 1, 0, 0], 0, "rows"),
            ([0, cells + 1, 0], 0, "cells"),
            ([0; 3], bytes + 1, "MiB"),
        ] {
            assert!(check_total(Room::Day, size, bytes).unwrap_err().problem.en.ends_with(word));
        }
    }
}
