//! What the audit of a desk, and of a receipt, must notice.

use std::fs;

use predicates::str::contains;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::support::{Desk, copy_folder, text};
use crate::support::crossclear;

fn sha256(text: &str) -> String {
    Sha256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Entries 2 to 4 are bids, and the receipt is that of the middle one.
fn published() -> (Desk, Value) {
    let desk = Desk::served("");
    desk.bid("gamma", "s,sell,A,1,10,,yes,AB,100");
    let receipt = desk.bid("alpha", "s,sell,A,1,10,,yes,AB,100");
    desk.bid("beta", "b,buy,B,1,15,,yes,AB,200");
    desk.publish();
    (desk, receipt)
}

#[test]
fn any_change_to_the_journal_or_to_a_published_day_fails_the_audit() {
    let (mut desk, _) = published();
    desk.stop();
    desk.command("audit").assert().success();
    let original = desk.folder.clone();
    let changes = [
        (
            "UPDATE journal SET text = replace(text, '100', '101') WHERE DAY AND number = 3",
            "breaks at entry 3",
        ),
        ("UPDATE journal SET salt = '00' WHERE DAY AND number = 3", "breaks at entry 3"),
        ("DELETE FROM journal WHERE DAY AND number = 3", "entry 3 is missing"),
        ("DELETE FROM journal WHERE DAY AND text LIKE '%\"published\"%'", "which is not its last"),
        (
            "DELETE FROM journal WHERE DAY; DELETE FROM days WHERE DAY; DELETE FROM bids",
            "has been removed",
        ),
        (
            "UPDATE journal SET id = 999 WHERE DAY AND number = 2",
            "entry 2 is missing or out of its place",
        ),
        (
            "UPDATE journal SET (text, salt, link) = (other.text, other.salt, other.link)
             FROM (SELECT number AS place, text, salt, link FROM journal WHERE DAY) AS other
             WHERE DAY AND number IN (2, 3) AND place = 5 - number",
            "breaks at entry 2",
        ),
        ("UPDATE bids SET status = 'withdrawn' WHERE participant = 'alpha'", "standing bids"),
        ("UPDATE days SET gate_closes = gate_closes + 1 WHERE DAY", "gate"),
        ("UPDATE papers SET bytes = x'7b7d' WHERE name = 'digests.json'", "digests"),
        ("case/bids.csv", "case/bids.csv is not"),
        ("case/collateral.csv", "case/collateral.csv is not"),
        ("case/bids.xlsx", "case/bids.xlsx is not"),
        ("result/deals.csv", "result/deals.csv is not"),
        ("result/manifest.json", "result/manifest.json is not"),
    ];
    for (index, (change, fault)) in changes.into_iter().enumerate() {
        desk.folder = desk.scratch.path().join(index.to_string());
        copy_folder(&original, &desk.folder);
        if change.contains(' ') {
            let db = rusqlite::Connection::open(desk.folder.join("desk.sqlite")).unwrap();
            db.execute_batch(&change.replace("DAY", "date = '2027-01-15'")).unwrap();
        } else {
            let file = desk.day_folder().join(change);
            fs::write(&file, fs::read_to_string(&file).unwrap_or_default() + "\n").unwrap();
        }
        desk.command("audit").assert().code(1).stdout(contains(fault));
    }
}

#[test]
fn a_receipt_shows_whether_its_bid_was_dropped_or_moved() {
    let (desk, receipt) = published();
    let published = desk.get("", "/digests");
    let digests: Vec<String> = published["digests"].as_array().unwrap().iter().map(text).collect();
    // The chain as the manual describes it, which a forger would work out anew.
    let start = sha256("crossclear desk 2027-01-15");
    let end_of = |digests: &[String]| {
        digests.iter().fold(start.clone(), |link, digest| sha256(&(link + digest)))
    };
    let forged = |change: fn(&mut Vec<String>)| {
        let mut digests = digests.clone();
        change(&mut digests);
        json!({ "date": "2027-01-15", "start": start, "end": end_of(&digests), "digests": digests })
    };
    assert_eq!(forged(|_| ()), published);
    assert_eq!(
        sha256(&(text(&receipt["entry"]["salt"]) + &text(&receipt["entry"]["text"]))),
        digests[2]
    );
    assert_eq!(receipt["entry"]["link"], end_of(&digests[..3]));

    let audit = |receipt: &Value, digests: &Value| {
        let files = [("receipt", receipt), ("digests", digests)].map(|(name, json)| {
            let path = desk.scratch.path().join(name);
            fs::write(&path, json.to_string()).unwrap();
            format!("--{name}={}", path.display())
        });
        crossclear().args(["desk", "audit"]).args(files).assert()
    };
    audit(&receipt, &published).success();
    audit(&desk.get("alpha", "/bids"), &published).success();
    audit(&receipt, &forged(|all| _ = all.remove(2)))
        .code(1)
        .stdout(contains("dropped, moved or changed"));
    audit(&receipt, &forged(|all| all.swap(2, 3)))
        .code(1)
        .stdout(contains("dropped, moved or changed"));
    audit(&receipt, &forged(|all| all.swap(1, 3)))
        .code(1)
        .stdout(contains("entries before entry 3"));
    let mut backdated = receipt.clone();
    backdated["received_at"] = "2027-01-14T05:00:00+03:00".into();
    audit(&backdated, &published).code(1).stdout(contains("not that of its entry"));
    audit(&json!({ "receipts": [] }), &published).code(2);
    audit(&receipt, &receipt).code(2);
}

#[test]
fn a_list_of_bids_that_powershell_saved_is_checked_against_the_desks_own_digests() {
    let desk = Desk::served("");
    desk.bid("alpha", "ночь,sell,A,1,10,,yes,AB,100\nbad,sell,A,1,-1,,yes,AB,100");
    let (path, list) = (desk.scratch.path().join("bids.json"), desk.get("alpha", "/bids"));
    let audit = |json: String| {
        let units = format!("\u{feff}{json}");
        fs::write(&path, units.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>())
            .unwrap();
        desk.command("audit").arg("--receipt").arg(&path).assert()
    };
    audit(list.to_string()).code(2).stderr(contains("not yet published"));
    desk.publish();
    audit(list.to_string()).success().stdout(contains("entries: 2"));
    audit(list.to_string().replace("ночь", "день")).code(1);
}
