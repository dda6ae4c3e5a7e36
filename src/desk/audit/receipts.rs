//! Checks a bidder's receipts against a day's published digests, with no desk.

use std::path::Path;

use serde_json::Value;

use super::Audit;
use crate::base::error::Error;
use crate::base::text::{Text, text};
use crate::desk::bids::receipt::Receipt;
use crate::desk::days::no_such_day;
use crate::desk::journal::{Digests, Entry, first_link, hash};
use crate::desk::papers::public;
use crate::desk::refusal::{Code, Outcome, Refusal};
use crate::desk::store::Store;
use crate::tables::read::read_file;

const MOST_MIB: usize = 512;

/// The first file holds one receipt, or a whole answer of the desk with several. `digests` is a
/// file, or the folder of the desk that has published them.
pub fn audit_receipts(receipts: &Path, digests: &Path) -> Result<Audit, Error> {
    let json = read_json(receipts)?;
    let listed = json["receipts"].as_array().or(json["bids"].as_array());
    let all = listed.map_or(std::slice::from_ref(&json), Vec::as_slice);
    let entries = all
        .iter()
        .flat_map(|receipt| [(Some(receipt), &receipt["entry"]), (None, &receipt["withdrawal"])]);
    let entries: Vec<_> = entries.filter(|(_, entry)| !entry.is_null()).collect();
    if entries.is_empty() {
        let detail = text!(
            "it holds no receipt with an entry of the journal; save the desk's answer as it was given",
            "в файле нет квитанции с записью журнала; сохраните ответ системы без изменений"
        );
        return Err(Code::Refused.because(detail).into_error(receipts));
    }
    let published = if digests.is_dir() {
        published_by(digests, &entries[0].1["date"])
            .map_err(|refusal| refusal.into_error(digests))?
    } else {
        read_digests(digests)?
    };

    let mut links = vec![first_link(&published.date)];
    published
        .digests
        .iter()
        .for_each(|digest| links.push(hash(&[&links[links.len() - 1], digest])));
    let mut audit = Audit { days: 1, entries: entries.len(), faults: Vec::new() };
    if links.first() != Some(&published.start) || links.last() != Some(&published.end) {
        audit.faults.push(text!(
            "the digests do not lead from the day's first link to its last",
            "хеши не ведут от первого звена суток к последнему"
        ));
    }
    audit.faults.extend(
        entries
            .into_iter()
            .filter_map(|(receipt, entry)| fault(receipt, entry, &published, &links)),
    );
    Ok(audit)
}

fn published_by(desk: &Path, date: &Value) -> Outcome<Digests> {
    let date = date.as_str().and_then(|date| date.parse().ok()).ok_or_else(no_such_day)?;
    let bytes = Store::open(desk)?.read(|db| public::stored(db, date, public::DIGESTS))?;
    Ok(serde_json::from_slice(&bytes)?)
}

fn read_digests(path: &Path) -> Result<Digests, Error> {
    serde_json::from_value(read_json(path)?).map_err(|_| {
        let detail = text!(
            "these are not a day's digests; save the answer of /api/v1/days/DATE/digests",
            "это не хеши журнала за сутки; сохраните ответ /api/v1/days/ДАТА/digests"
        );
        Code::Refused.because(detail).into_error(path)
    })
}

fn read_json(path: &Path) -> Result<Value, Error> {
    let source = read_file(path, &path.display().to_string(), MOST_MIB).map_err(|fault| *fault)?;
    // Windows PowerShell saves a command's output as UTF-16.
    serde_json::from_str(&encoding_rs::UTF_8.decode(&source.bytes).0).map_err(|error| {
        let detail = text!(
            "it is not JSON ({error}); save the desk's answer as it was given",
            "это не JSON ({error}); сохраните ответ системы без изменений"
        );
        Refusal::into_error(Code::Refused.because(detail), path)
    })
}

fn fault(
    receipt: Option<&Value>,
    entry: &Value,
    published: &Digests,
    links: &[String],
) -> Option<Text> {
    let Ok(entry) = serde_json::from_value::<Entry>(entry.clone()) else {
        return Some(text!("an entry lacks some of its keys", "в записи не хватает ключей"));
    };
    let (number, date, other) = (entry.number as usize, &entry.date, &published.date);
    let says_as_its_entry = |receipt: &Value| {
        let Ok(own) = serde_json::from_value::<Receipt>(receipt.clone()) else {
            return receipt["bid"].is_null();
        };
        let facts = |receipt: Receipt| {
            (receipt.bid, receipt.received_at, receipt.reference, receipt.replaces)
        };
        Receipt::stored(entry.clone(), own.status).is_ok_and(|due| facts(due) == facts(own))
    };
    if date != other {
        Some(text!(
            "entry {number} is of {date}, and the digests are of {other}",
            "запись {number} относится к {date}, а хеши — к {other}"
        ))
    } else if number.checked_sub(1).and_then(|index| published.digests.get(index))
        != Some(&entry.digest())
    {
        Some(text!(
            "entry {number} is not in its place among the published digests: it was dropped, moved or changed",
            "записи {number} нет на её месте среди опубликованных хешей: она удалена, переставлена или изменена"
        ))
    } else if links[number] != entry.link {
        Some(text!(
            "the entries before entry {number} are not those that stood before it when its receipt was given",
            "записи перед записью {number} не те, что стояли перед ней при выдаче квитанции"
        ))
    } else if !receipt.is_none_or(says_as_its_entry) {
        Some(text!(
            "the receipt's number, time or reference is not that of its entry {number}",
            "номер, время или обозначение заявки в квитанции расходятся с записью {number}"
        ))
    } else {
        None
    }
}
