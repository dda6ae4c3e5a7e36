//! A cell that holds a day.

use jiff::civil::{Date, DateTime, Time};
use jiff::{SignedDuration, Timestamp};

use super::{CellFlaw, Row, Table};
use crate::tables::read::header::Field;
use crate::tables::read::number::Numeral;
use crate::tables::read::time::{DateOrder, WrittenTime, from_serial};

impl Row<'_> {
    /// `None` for an empty cell. A time may follow the date only if it is midnight, as programs
    /// that have no type for a day write it.
    pub fn date(&self, field: &Field) -> Result<Option<Date>, Box<CellFlaw>> {
        if self.is_blank(field) {
            return Ok(None);
        }
        let at_midnight = |_: &str| self.moment(field).filter(|at| at.time() == Time::midnight());
        self.parse(field, at_midnight).map(|at| Some(at.date()))
    }

    /// The date of a cell with any time of day.
    pub fn date_part(&self, field: &Field) -> Option<Date> {
        self.moment(field).map(DateTime::date)
    }

    /// In whatever time zone the cell is written. A date alone is its midnight.
    pub fn written_time(&self, field: &Field) -> Option<DateTime> {
        written(self.text(field))?.datetime(self.table.date_order)
    }

    /// In market time, but a midnight is that of its own day in any time zone.
    fn moment(&self, field: &Field) -> Option<DateTime> {
        let Table { conventions, date_order, sheet, .. } = self.table;
        let cell = self.text(field);
        let Some(stamp) = written(cell) else {
            let epoch = SignedDuration::from_hours(i64::from(sheet.epoch_days) * 24);
            return from_serial(Numeral::parse(cell)?.value(0)?)?.checked_add(epoch).ok();
        };
        let datetime = stamp.datetime(date_order.or(conventions.stated.date_order))?;
        match stamp.offset.filter(|_| datetime.time() != Time::midnight()) {
            Some(offset) => {
                let instant: Timestamp = offset.to_timestamp(datetime).ok()?;
                Some(conventions.utc_offset.to_datetime(instant))
            }
            None => Some(datetime),
        }
    }
}

impl Table<'_> {
    /// Lets a column of days settle the order of day and month, where nothing else has.
    pub fn settle_date_order(&mut self, field: &Field) {
        if self.date_order.or(self.conventions.stated.date_order).is_some() {
            return;
        }
        let doubtful = self
            .body()
            .map(|cells| cells.get(field.index))
            .filter(|cell| cell.bytes().take(3).any(|byte| matches!(byte, b'/' | b'-' | b' ')));
        let mut orders = doubtful.filter_map(written).filter_map(|stamp| {
            match (stamp.day_first, stamp.month_first) {
                (Some(_), None) => Some(DateOrder::DayFirst),
                (None, Some(_)) => Some(DateOrder::MonthFirst),
                _ => None,
            }
        });
        let order = orders.next().filter(|&first| orders.all(|order| order == first));
        drop(orders);
        self.date_order = order;
    }
}

fn written(cell: &str) -> Option<WrittenTime> {
    WrittenTime::parse(&format!("{cell} 00:00")).or_else(|| WrittenTime::parse(cell))
}
