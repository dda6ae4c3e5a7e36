//! Finds a sheet's header, and fills in the merged cells under it.

use crate::base::fault::Fault;
use crate::tables::read::garbled;
use crate::tables::read::header::{Header, ROWS_SEARCHED};
use crate::tables::read::schema::{Conventions, Schema};
use crate::tables::read::sheet::{Sheet, SheetDraft, check_size};

/// The sheet as it is to be read, and its header. The faults name no file.
pub fn with_header(
    sheet: Sheet,
    schema: &Schema,
    conventions: &Conventions,
) -> Result<(Sheet, Header), Vec<Fault>> {
    let sheet = match Header::read(&sheet, schema, conventions) {
        Ok(header) if sheet.annotations.merged_across.is_empty() => return Ok((sheet, header)),
        Ok(header) => spread_merged(&sheet, &header).map_err(|fault| vec![*fault])?,
        Err(faults) => return Err(garbled_header(&sheet).map_or(faults, |fault| vec![fault])),
    };
    Header::read(&sheet, schema, conventions).map(|header| (sheet, header))
}

/// A cell that is merged over several columns of numbers holds for each. A title or a label that is
/// merged only for its looks stays in its first column.
fn spread_merged(sheet: &Sheet, header: &Header) -> Result<Sheet, Box<Fault>> {
    let fields = header
        .fields
        .iter()
        .filter(|field| field.hour.is_some() || field.column.quantity().is_some());
    let mut columns: Vec<usize> = fields.map(|field| field.index).collect();
    columns.sort_unstable();
    let lines: Vec<u32> = sheet.rows(0..sheet.len()).map(|cells| cells.line).collect();
    // Each is a row, a column, and the column that holds its value.
    let mut copies = Vec::new();
    for merge in &sheet.annotations.merged_across {
        let Ok(first) = columns.binary_search(merge.columns.start()) else { continue };
        let covered =
            &columns[first + 1..columns.partition_point(|column| column <= merge.columns.end())];
        let start = lines.partition_point(|line| line < merge.lines.start());
        let end = lines.partition_point(|line| line <= merge.lines.end());
        if start > header.row && !covered.is_empty() {
            check_size(0, copies.len() + end.saturating_sub(start) * covered.len(), 0)?;
            let source = columns[first];
            copies.extend(
                (start..end)
                    .flat_map(|row| covered.iter().map(move |&column| (row, column, source))),
            );
        }
    }
    copies.sort_unstable();
    let (mut draft, mut rest) = (SheetDraft::new(0), copies.as_slice());
    for (row, cells) in sheet.rows(0..sheet.len()).enumerate() {
        let own;
        (own, rest) = rest.split_at(rest.partition_point(|copy| copy.0 == row));
        for column in 0..cells.width().max(own.last().map_or(0, |copy| copy.1 + 1)) {
            let source =
                own.binary_search_by_key(&column, |copy| copy.1).map_or(column, |at| own[at].2);
            draft.push_cell(cells.get(source), cells.is_number(source));
        }
        draft.end_row(cells.line)?;
    }
    let mut spread = draft.finish(None);
    (spread.epoch_days, spread.annotations) = (sheet.epoch_days, sheet.annotations.clone());
    Ok(spread)
}

/// Where the header cannot be read because most of its row is garbled.
fn garbled_header(sheet: &Sheet) -> Option<Fault> {
    sheet.rows(0..sheet.len().min(ROWS_SEARCHED)).find_map(|cells| {
        let garbled: Vec<&str> = cells.iter().filter(|cell| garbled::is_garbled(cell)).collect();
        let mut fault =
            garbled::fault(garbled.first().filter(|_| 2 * garbled.len() > cells.width())?);
        fault.place.line = Some(cells.line);
        Some(fault)
    })
}
