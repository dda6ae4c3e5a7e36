//! Opening a day, and moving its gate.

use jiff::Timestamp;
use jiff::civil::{Date, DateTime};
use jiff::tz::Offset;
use rusqlite::Connection;
use serde::Deserialize;
use utoipa::ToSchema;

use super::view::DayView;
use super::{Day, State};
use crate::base::fault::excerpt;
use crate::base::text::text;
use crate::desk::Desk;
use crate::desk::journal::{self, Event};
use crate::desk::refusal::{Code, Outcome};
use crate::desk::request::{Caller, Work};
use crate::desk::rules::DayRules;
use crate::desk::settings::DeskSettings;
use crate::desk::store::{Sql, in_whole_microseconds};

/// Far enough from the ends of the calendar for any arithmetic on days.
pub const YEARS: std::ops::RangeInclusive<i16> = 1971..=9000;

/// Date-times, in market time unless they have an offset. One that is left out stays as it is, or
/// for a new day follows the schedule.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewGate {
    #[schema(example = "2027-01-13T00:00:00+03:00")]
    pub gate_opens: Option<String>,
    #[schema(example = "2027-01-14T08:30:00+03:00")]
    pub gate_closes: Option<String>,
    #[schema(example = "2027-01-14T09:30:00+03:00")]
    pub publish_by: Option<String>,
}

impl Desk {
    /// Opens a day off the schedule, or moves the gate of one that is not yet closed.
    pub fn set_gate(&self, caller: &Caller, date: Date, gate: NewGate) -> Outcome<Work> {
        let (rules, settings) = match self.rules(date) {
            Err(refusal) if refusal.code == Code::NotFound => {
                let settings = DeskSettings::read(&self.folder)?;
                (new_rules(date, &settings)?.into(), settings.into())
            }
            rules => (rules?, self.settings()),
        };
        let by = caller.account.name.clone();
        Ok(Box::new(move |db, at| {
            let is_new = Day::find(db, date)?.is_none();
            let mut day = if is_new {
                Day::scheduled(date, &settings, at)?
            } else {
                Day::on_arrival(db, date, at)?
            };
            day.check_not_closed()?;
            let given = [gate.gate_opens, gate.gate_closes, gate.publish_by];
            for (time, given) in [&mut day.gate_opens, &mut day.gate_closes, &mut day.publish_by]
                .into_iter()
                .zip(given)
            {
                *time = given.map_or(Ok(*time), |text| instant(&text, day.utc_offset))?;
            }
            check(db, &day)?;
            let gate = day.gate();
            let event = if is_new {
                Event::Opened { gate, terms: settings.terms.clone() }
            } else {
                Event::Moved { gate }
            };
            journal::append(db, &mut day, Some(&by), event)?;
            Ok(serde_json::to_string(&DayView::new(db, &day, &rules, at)?)?)
        }))
    }

    /// Opens a day as the schedule has it, unless it is open already.
    pub fn open_on_schedule(&self, date: Date, settings: &DeskSettings) -> Outcome<()> {
        new_rules(date, settings)?;
        let (mut day, terms) =
            (Day::scheduled(date, settings, self.now())?, settings.terms.clone());
        self.writer.change(move |db, _| {
            if Day::find(db, date)?.is_none() {
                let gate = day.gate();
                journal::append(db, &mut day, None, Event::Opened { gate, terms })?;
            }
            Ok(())
        })
    }
}

/// A grid with too many routes is refused now, and not when the day is cleared.
fn new_rules(date: Date, settings: &DeskSettings) -> Outcome<DayRules> {
    let rules = DayRules::new(date, &settings.terms)?;
    rules.routes()?;
    Ok(rules)
}

impl Day {
    fn scheduled(date: Date, settings: &DeskSettings, now: Timestamp) -> Outcome<Self> {
        let [gate_opens, gate_closes, publish_by] =
            settings.scheduled(date).ok_or_else(super::no_such_day)?;
        Ok(Self {
            date,
            state: State::Open,
            utc_offset: settings.utc_offset,
            gate_opens,
            gate_closes: in_whole_microseconds(gate_closes),
            publish_by: in_whole_microseconds(publish_by),
            latest_at: now,
            entries: 0,
            link: journal::first_link(&date.to_string()),
            run: None,
        })
    }
}

fn instant(text: &str, market: Offset) -> Outcome<Timestamp> {
    // A date alone would be taken for its midnight.
    let in_market_time =
        || market.to_timestamp(text.parse::<DateTime>().ok().filter(|_| text.contains(':'))?).ok();
    let instant = text.parse::<Timestamp>().ok().or_else(in_market_time);
    let instant = instant.filter(|&at| YEARS.contains(&market.to_datetime(at).year()));
    instant.map(in_whole_microseconds).ok_or_else(|| {
        let text = excerpt(text);
        Code::Refused.because(text!(
            "\"{text}\" is not a date and a time; write one such as 2027-01-14T08:30:00+03:00",
            "«{text}» не является датой со временем; укажите, например, 2027-01-14T08:30:00+03:00"
        ))
    })
}

fn check(db: &Connection, day: &Day) -> Outcome<()> {
    let sql = "SELECT number FROM bids WHERE date = ? AND status = 'standing' AND received_at < ?";
    let values = (day.date.to_string(), day.gate_opens.as_microsecond());
    if day.gate_closes < day.latest_at {
        let now = day.time(day.latest_at);
        Err(Code::WrongState.because(text!(
            "the gate cannot close in the past; give a gate_closes after {now}",
            "приём заявок не может закончиться в прошлом; укажите gate_closes позже {now}"
        )))
    } else if day.gate_opens > day.gate_closes || day.gate_closes > day.publish_by {
        Err(Code::Refused.because(text!(
            "the times are out of order; gate_opens comes first, then gate_closes, then publish_by",
            "сроки указаны не по порядку; сначала идёт начало приёма (gate_opens), затем его окончание (gate_closes), затем публикация (publish_by)"
        )))
    } else if let Some(bid) = db.one(sql, values, |row| Ok(row.get::<_, i64>(0)?))? {
        Err(Code::WrongState.because(text!(
            "that gate would shut out the standing bid {bid}; give an earlier gate_opens",
            "действующая заявка {bid} оказалась бы подана до начала приёма; укажите более раннее gate_opens"
        )))
    } else {
        Ok(())
    }
}
