//! A file that was sent, as the rows that the journal keeps, with the warnings of its reading.

use rust_decimal::Decimal;
use rustc_hash::FxHashSet;

use super::missing;
use crate::auction::case::SectionId;
use crate::base::fault::excerpt;
use crate::base::text::{Text, listed, text};
use crate::desk::accounts::{Account, Role};
use crate::desk::case;
use crate::desk::refusal::{Code, Outcome};
use crate::desk::rules::DayRules;

type Rows = Vec<Vec<String>>;

fn number(value: Decimal) -> String {
    value.normalize().to_string()
}

pub fn capacities(rules: &DayRules, account: &Account, file: &[u8]) -> Outcome<(Rows, Vec<Text>)> {
    let (figures, warnings) = rules.file(file).capacities()?;
    let rows = figures.into_iter().map(|(direction, hour, megawatts)| {
        let [_, from, to] = missing::ids(rules, direction);
        if account.role != Role::Operator && !account.has_zone(from) && !account.has_zone(to) {
            let own = listed(&account.zones);
            return Err(Code::Forbidden.because(text!(
                "the section from {from} to {to} touches none of the account's zones, so nothing was taken; send only the sections of {own}",
                "сечение из {from} в {to} не примыкает к зонам учётной записи, поэтому ничего не принято; оставьте только сечения зон {own}"
            )));
        }
        Ok(vec![from.into(), to.into(), rules.terms.hour_number(hour).to_string(), number(megawatts)])
    });
    Ok((rows.collect::<Outcome<_>>()?, warnings))
}

pub fn tariffs(rules: &DayRules, file: &[u8]) -> Outcome<(Rows, Vec<Text>)> {
    let ((tariffs, warnings), grid) = (rules.file(file).tariffs()?, rules.topology());
    let section =
        |id: Option<SectionId>| id.map(|id| grid.section(id).id.clone()).unwrap_or_default();
    let rows = tariffs.rates.into_iter().map(|(key, rate)| {
        let hour =
            key.hour.map(|hour| rules.terms.hour_number(hour).to_string()).unwrap_or_default();
        vec![
            grid.states()[key.state.index()].clone(),
            section(key.entry),
            section(key.exit),
            hour,
            number(rate),
        ]
    });
    Ok((rows.collect(), warnings))
}

pub fn funds(
    rules: &DayRules,
    participants: &[Account],
    file: &[u8],
) -> Outcome<(Rows, Vec<Text>)> {
    let known: FxHashSet<&str> = participants.iter().map(|account| &*account.name).collect();
    let (funds, mut warnings) = rules.file(file).collateral(&known)?;
    let mut rows: Rows = funds.into_iter().map(|(name, funds)| vec![name, number(funds)]).collect();
    rows.sort();
    let strangers: Vec<&str> =
        rows.iter().map(|row| &*row[0]).filter(|name| !known.contains(name)).collect();
    if !strangers.is_empty() {
        let (count, names) =
            (strangers.len(), listed(strangers.iter().take(10).map(|name| excerpt(name))));
        if !case::keeps_names(&strangers, false) {
            return Err(Code::Refused.because(text!(
                "of the names that are no participant's, some cannot be written to the day's case; remove their rows: {names}",
                "участников с такими названиями нет, и записать их в исходные данные нельзя; удалите эти строки: {names}"
            )));
        }
        warnings.push(text!(
            "names that are no participant's ({count}): {names}",
            "участников с такими названиями нет ({count}): {names}"
        ));
    }
    Ok((rows, warnings))
}
