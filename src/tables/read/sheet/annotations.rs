//! What a workbook's sheet shows beside the values of its cells.

use std::ops::{Range, RangeInclusive};

/// Empty for a text file.
#[derive(Clone, Debug, Default)]
pub struct Annotations {
    /// By column, and then by first line.
    pub formats: Vec<ColumnFormat>,
    pub notes: Vec<Note>,
    /// Each holds its value in its first column, on all its lines.
    pub merged_across: Vec<Merge>,
    /// Those that are hidden or filtered out.
    pub hidden_lines: Vec<Range<u32>>,
    pub hidden_columns: Vec<Range<u32>>,
    /// The line and column of each formula that holds 0 because the sheet was never calculated.
    pub placeholders: Vec<(u32, usize)>,
    /// The same for formulas whose 0 may be either a result or a placeholder.
    pub doubtful_zeros: Vec<(u32, usize)>,
}

/// A cell that is merged over several columns.
#[derive(Clone, Debug)]
pub struct Merge {
    pub lines: RangeInclusive<u32>,
    pub columns: RangeInclusive<usize>,
}

/// A number format that adds text or a scale, and the numbers of one column that have it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ColumnFormat {
    /// The index of the cells in their rows.
    pub column: usize,
    /// The lines of those cells, ascending. There is at least one.
    pub lines: Vec<u32>,
    pub format: NumberFormat,
}

/// How a stored number is shown, beyond its digits.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct NumberFormat {
    /// The whole format, for messages: `# ##0 "₸"`.
    pub code: String,
    /// The text that it shows beside the number, such as `₸` or `тыс. руб.`. It may be empty.
    pub literal: String,
    /// How many times the number is divided by 1000 to be shown: 1 for `0,`.
    pub thousands: u32,
    /// Whether the number is multiplied by 100 to be shown.
    pub is_percent: bool,
}

/// Text that is on the sheet, but in no cell.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    pub kind: NoteKind,
    /// The line, and the index in its row, of the cell that the note is attached to, if known.
    pub cell: Option<(u32, usize)>,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoteKind {
    Comment,
    TextBox,
    PageHeader,
    PageFooter,
    SheetName,
}
