//! How large a table may be.

use crate::base::fault::Fault;
use crate::base::limits;
use crate::base::text::{Text, text};

/// A series has room for a year. One day has less, so that no sender's file can exhaust the memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Room {
    #[default]
    Day,
    Series,
}

impl Room {
    pub fn file_mib(self) -> usize {
        if self == Self::Day { limits::FILE_MIB } else { limits::SERIES_FILE_MIB }
    }

    /// Fails past the limits on a table. `bytes` are those of its text.
    pub fn check(self, rows: usize, cells: usize, bytes: usize) -> Result<(), Box<Fault>> {
        let (most_rows, most_cells, most_mib) = match self {
            Self::Day => (limits::ROWS, limits::CELLS, limits::UNPACKED_MIB),
            // Decoding may double a file.
            Self::Series => (limits::SERIES_ROWS, limits::SERIES_CELLS, 2 * self.file_mib()),
        };
        let problem = if rows > most_rows {
            text!(
                "the table is past the limit of {most_rows} rows",
                "таблица длиннее предела в {most_rows} строк"
            )
        } else if cells > most_cells {
            text!(
                "the table is past the limit of {most_cells} cells",
                "таблица больше предела в {most_cells} ячеек"
            )
        } else if bytes > most_mib << 20 {
            text!(
                "the table's text is past the limit of {most_mib} MiB",
                "текст таблицы больше предела в {most_mib} МиБ"
            )
        } else {
            return Ok(());
        };
        Err(self.with_remedy(too_large(problem)))
    }

    /// Gives a fault of size the remedy that suits a series.
    pub fn with_remedy(self, mut fault: Box<Fault>) -> Box<Fault> {
        if self == Self::Series && fault.kind == TOO_LARGE {
            fault.remedy = text!(
                "save the table as CSV, or split the series into several and name them all in the study's `cases`",
                "сохраните таблицу в CSV либо разделите серию на несколько и перечислите их в `cases`"
            );
        }
        fault
    }
}

const TOO_LARGE: &str = "too large";

pub fn too_large(problem: Text) -> Box<Fault> {
    let remedy = text!(
        "delete what does not belong to the day, stray cells far from the table included",
        "удалите всё, что не относится к этим суткам, в том числе случайные ячейки вдали от таблицы"
    );
    Box::new(Fault::new(TOO_LARGE, problem, remedy))
}
