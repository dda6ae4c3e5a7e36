//! Reads the events, and holds each to the accounts and hours that may have it.

use super::case::{Account, Case};
use super::hourly::{GivenHours, settled};
use super::schema::{Direction, EVENTS, Event, Kind};
use crate::base::text::text;
use crate::national::reader::{Checked, Entry, Reader, Roster};

pub fn read(reader: &mut Reader, case: &mut Case, hours: &mut GivenHours) {
    let mut stray = None;
    reader.rows(&EVENTS, |[account, hour, date, event, volume, amount]| {
        let (index, kind) = (case.accounts.find(account)?, event.word(&Event::WORDS)?);
        check_event(&case.accounts, index, kind, event)?;
        if !matches!(kind, Event::BidUp | Event::BidDown) {
            amount.only_for("bid_up, bid_down")?;
        }
        if kind == Event::Agc {
            let (number, volume) = (hour.hour_of(case.month, date)?, volume.signed()?.rounded(0));
            if !(-1..=case.month.hours() as i64).contains(&number) {
                stray.get_or_insert_with(|| hour.spot());
            }
            return hour
                .once(case.accounts[index].agc.insert(number, volume.need("§87")?).is_none());
        }
        volume.only_for("agc")?;
        let zone = case.accounts[index].zone;
        let number = case.zones[zone].hours[settled(case, zone, hour, date)?].number;
        let account = &mut case.accounts[index];
        if kind == Event::WaterRelease {
            return hour.once(account.water_releases.insert(number));
        }
        if let Some((earlier, _)) =
            account.orders.insert(number, (kind, amount.unsigned()?.rounded(2)))
        {
            hour.once(earlier != kind)?;
            return Err(event.fault(
                text!(
                    "the account has a second order in hour {number}",
                    "у счёта вторая команда за час {number}"
                ),
                text!(
                    "keep one of bid_up, bid_down, emergency and dispatch",
                    "оставьте одно из событий bid_up, bid_down, emergency и dispatch"
                ),
            ));
        }
        let wanted = match kind {
            Event::BidUp => Direction::Up,
            Event::BidDown => Direction::Down,
            _ => return Ok(()),
        };
        let given = hours.get_mut(case.zones.name(zone)).and_then(|hours| hours.get_mut(&number));
        let direction = *given.expect("the hour is settled").direction.get_or_insert(wanted);
        if direction == wanted {
            return Ok(());
        }
        let (kind, direction) = (kind.name(), direction.name());
        Err(event.fault(
            text!(
                "{kind} goes against the direction of hour {number}, {direction} (§20)",
                "заявка {kind} противоречит направлению часа {number}: {direction} (§20)"
            ),
            text!(
                "mend the event, or the hour's direction and its other bids",
                "исправьте событие либо направление часа и другие его заявки"
            ),
        ))
    });
    if let Some(spot) = stray {
        let problem = text!(
            "an agc row lies outside the month, and is not used",
            "строка АРЧМ не относится к расчётному месяцу и не используется"
        );
        reader.warn(
            spot.fault(problem, text!("check its hour and date", "проверьте час и дату")).to_text(),
        );
    }
}

/// Who may have which event (§88-2, §98-2, §98-4, §100).
fn check_event(accounts: &Roster<Account>, index: usize, kind: Event, entry: Entry) -> Checked<()> {
    let (account, event) = (&accounts[index], kind.name());
    let provider = account.provider.map(|provider| accounts[provider].kind);
    let is_order = matches!(kind, Event::Emergency | Event::Dispatch);
    let problem = if account.meters.is_empty() {
        text!(
            "an account with no meters has no events",
            "у счёта без строк учёта не может быть событий"
        )
    } else if kind == Event::WaterRelease && (provider.is_some() || !account.members.is_empty()) {
        text!(
            "{event} is not for a provider or its member (§100)",
            "событие {event} невозможно у провайдера и в его группе (§100)"
        )
    } else if is_order && provider == Some(Kind::SingleBuyer) {
        text!(
            "{event} is not for a member of the single buyer (§98-2, §98-4)",
            "событие {event} невозможно в группе единого закупщика (§98-2, §98-4)"
        )
    } else if is_order && provider.is_none() && matches!(account.kind, Kind::Grid | Kind::MainGrid)
    {
        text!(
            "{event} is not for a grid with no provider (§98-2, §98-4)",
            "событие {event} невозможно у сетевой компании без провайдера (§98-2, §98-4)"
        )
    } else {
        return Ok(());
    };
    Err(entry.fault(
        problem,
        text!("delete the row, or mend its account", "удалите строку или исправьте счёт"),
    ))
}
