//! The product's stated limits. Within them, whole-number arithmetic cannot overflow.

/// A bid's volume in one hour, in MWh.
pub const VOLUME_MWH: i64 = 10_000_000;
/// A bid's volume in one hour, in steps.
pub const VOLUME_STEPS: i64 = 1_000_000_000_000;
/// The size of a price or a transit rate, in currency.
pub const PRICE: i64 = 1_000_000_000;
/// The volume of all bids of one hour, in steps.
pub const HOUR_STEPS: i64 = 1_000_000_000_000_000;
/// Routes in one case.
pub const ROUTES: usize = 200_000;
/// Sections along all the routes of one case.
pub const SECTIONS_ON_ROUTES: usize = 4_000_000;
/// Sections tried in the search for routes, dead ends included.
pub const ROUTE_SEARCH: u64 = 50_000_000;
/// Model bids in one hour.
pub const MODEL_BIDS_IN_AN_HOUR: usize = 2_000_000;
/// Zones in one grid. The search for routes recurses this deep.
pub const ZONES: usize = 500;
/// Sections in one grid.
pub const SECTIONS: usize = 2_000;
/// The id of a zone, a section or a state, in bytes of UTF-8.
pub const ID_BYTES: usize = 128;
/// A cell that is read, in characters.
pub const CELL_CHARS: usize = 1_000;
/// A TOML file, in MiB.
pub const TOML_MIB: usize = 1;
/// A table's file, in MiB.
pub const FILE_MIB: usize = 128;
/// Files in a folder that stands for one table.
pub const FILES: usize = 10_000;
/// Days in one series.
pub const DAYS: usize = 4_000;
/// A workbook once unpacked, in MiB.
pub const UNPACKED_MIB: usize = 400;
/// Lines in one table.
pub const ROWS: usize = 2_000_000;
/// Cells in one table, the empty ones within its rows included.
pub const CELLS: usize = 30_000_000;
/// A table's file in a series, in MiB.
pub const SERIES_FILE_MIB: usize = 1024;
/// Lines in one table of a series, unless it is in a workbook.
pub const SERIES_ROWS: usize = 12_000_000;
/// The same for cells.
pub const SERIES_CELLS: usize = 180_000_000;
/// Cells in all the sheets of a workbook other than `.xlsx`, which is held in memory whole.
pub const WHOLE_WORKBOOK_CELLS: usize = 8_000_000;
/// Number formats with text or a scale in one sheet, counted anew in each column.
pub const COLUMN_FORMATS: usize = 100_000;
/// Sheets in one workbook.
pub const SHEETS: usize = 256;
