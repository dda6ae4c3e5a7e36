//! A spreadsheet that expects another separator puts each whole line of a CSV file in one cell.

use super::schema::{Conventions, Schema};
use super::sheet::{Cells, Sheet};
use super::{delimited, header};
use crate::base::fault::{Fault, excerpt};
use crate::base::text::text;

/// The lines of such a sheet, split again; `None` for any other sheet. The fault names no file.
pub fn split_again(
    sheet: &Sheet,
    schema: &'static Schema,
    conventions: &Conventions,
) -> Option<Result<Sheet, Box<Fault>>> {
    let score =
        |sheet: &Sheet| header::score(sheet, schema.form_of(sheet, conventions), conventions);
    let first = sheet.rows(0..sheet.len()).next()?;
    let own = beyond_first(first).is_none().then(|| score(sheet)).filter(|&own| own <= 1)?;
    let (mut text, mut line) = (String::new(), 1);
    for cells in sheet.rows(0..sheet.len()) {
        // A workbook's lines may skip a long way.
        conventions.room.check(cells.line as usize, 0, 0).ok()?;
        text.extend((line..cells.line).map(|_| '\n'));
        text.push_str(cells.get(0));
        line = cells.line + cells.get(0).matches('\n').count() as u32;
    }
    let mut split = delimited::split(text.into(), conventions.room, score).ok()?;
    if score(&split) <= own {
        return None;
    }
    let Some((cells, rest)) =
        sheet.rows(0..sheet.len()).find_map(|cells| Some((cells, beyond_first(cells)?)))
    else {
        split.annotations.notes.clone_from(&sheet.annotations.notes);
        return Some(Ok(split));
    };
    let rest = excerpt(rest);
    let problem = text!(
        "each row lies in one cell, but this one is cut before \"{rest}\": a spreadsheet has opened the file with the wrong separator",
        "каждая строка лежит в одной ячейке, а эта разрезана перед «{rest}»: редактор таблиц открыл файл с неверным разделителем"
    );
    let remedy = text!(
        "use the file as it was before it was saved again",
        "возьмите файл, каким он был до повторного сохранения"
    );
    let mut fault = Fault::new("one column", problem, remedy);
    fault.place.line = Some(cells.line);
    Some(Err(fault.into()))
}

fn beyond_first(cells: Cells<'_>) -> Option<&str> {
    cells.iter().skip(1).find(|cell| !cell.is_empty())
}
