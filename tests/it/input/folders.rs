//! A folder in place of a table's file, and what else lies in a case's folder.

use std::fs;

use crossclear::{CaseFiles, Morning, Settings, clear};
use predicates::str::contains;
use rust_xlsxwriter::Worksheet;

use super::workbooks::{saved, sheet};
use super::{BIDS, Day, GRID, HEADER, TERMS};
use crate::support::crossclear;

const SELL: &str = "S1,Volga,sell,RU,2027-01-14T08:00:00,1,100,,yes,RU-BY,1000\n";
const BUY: &str = "B1,Minsk,buy,BY,2027-01-14T08:01:00,1,60,,yes,RU-BY,2000\n";

impl Day {
    pub fn within(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        fs::create_dir_all(self.path().join(name).parent().unwrap()).unwrap();
        self.file(name, content)
    }

    fn sender(self, name: &str, rows: &str) -> Self {
        self.within(&format!("bids/{name}"), format!("{HEADER}{rows}"))
    }
}

fn senders() -> Day {
    Day::new().without("bids.csv").sender("a.csv", SELL).sender("b.csv", BUY)
}

/// One more buyer of 5 MWh, in each of these hours.
fn buyer(id: &str, hours: impl IntoIterator<Item = u32>) -> String {
    let row = |hour| format!("{id},{id},buy,BY,2027-01-14T08:02:00,{hour},5,,yes,RU-BY,2000\n");
    hours.into_iter().map(row).collect()
}

#[test]
fn each_file_has_its_own_format_and_units() {
    let header = HEADER.replace(",volume", ",volume (kWh)").replace(',', ";");
    let row = "B2;Brest;buy;BY;14.01.2027 8:02;1;1500,0;;да;RU-BY;2000,5\n";
    let day = senders().within("bids/c.txt", header + row).within("bids/desktop.ini", "");
    assert_eq!(day.volume().to_string(), "61.5");
    assert_eq!(day.check(&["--strict", "--quiet"]), (0, String::new()));
}

#[test]
fn files_given_as_bytes_are_joined_in_any_order() {
    let capacity = |row| format!("from,to,hour,capacity\n{row}\n");
    let mut files = vec![
        ("market.toml", format!("{TERMS}{GRID}")),
        ("Заявки/z.csv", format!("{HEADER}{SELL}")),
        ("capacity/ru.csv", capacity("RU,BY,,45")),
        ("./Заявки\\a.csv", format!("{HEADER}{BUY}")),
        ("capacity/by.csv", capacity("BY,RU,,0")),
    ];
    for _ in 0..files.len() {
        files.rotate_left(1);
        let loaded = CaseFiles::from_bytes(files.clone()).read().unwrap();
        assert_eq!(loaded.warnings().count(), 0);
        assert_eq!(clear(loaded.case(), &Settings::default()).unwrap().volume(), 45.into());
    }
}

#[test]
fn a_refused_file_of_bids_is_left_out_unless_the_run_is_strict() {
    let from_zero = format!("{HEADER}{}{}{}", buyer("X", [0, 1]), buyer("Y", [0]), buyer("Z", [1]));
    let no_id = format!("{HEADER}{}{}", buyer("X", [1]), buyer("", [1]));
    for (name, content) in [
        ("c.csv", buyer("X", [1])),
        ("c.csv", no_id),
        ("c.csv", from_zero),
        ("c.xlsx", "PK\x03\x04".into()),
        ("c.pdf", String::new()),
    ] {
        let day = senders().within(&format!("bids/{name}"), content);
        day.assert_accepted(&[&format!("warning: bids/{name}"), "the file is left out"]);
        assert_eq!(day.volume(), 60.into());
        assert_eq!(day.check(&["--strict"]).0, 2);
        let (files, out) = (CaseFiles::folder(day.path()), day.path().join("out"));
        let refusal = Morning::default().strict(true).run(&files, &out, |_| {}).unwrap_err();
        assert!(refusal.to_string().contains(name) && !out.exists(), "{refusal}");
    }
}

#[test]
fn what_every_sender_gets_wrong_stops_the_run() {
    let empty = || Day::new().without("bids.csv");
    empty().within("bids/a.csv", SELL).assert_refused(&["every file with bids is refused"]);
    let day = senders().sender("a.csv", &buyer("X", [0])).sender("c.csv", &buyer("Y", [0]));
    day.assert_refused(&["first_hour = 0"]);
    empty().within("bids/.keep", "").assert_accepted(&["holds no table", "admitted: 0"]);
}

#[test]
fn rejections_name_their_own_file() {
    let late = buyer("L", [1]).replace("08:02", "13:00");
    let day = senders().keys("gate_closes = 2027-01-14T12:00:00").sender("c.csv", &late);
    day.sender("d.csv", &buyer("X", [7])).assert_accepted(&[
        "bids/c.csv, line 2: bid L is rejected",
        "bids/d.csv, line 2, column hour: bid X is rejected",
    ]);
}

#[test]
fn an_id_in_two_files_is_rejected_whatever_their_order() {
    let rejections = [["c.csv", "d.csv"], ["d.csv", "c.csv"]].map(|[first, second]| {
        let day = senders().sender(first, &buyer("X", [1]));
        let day = day.sender(second, &format!("{}{}", buyer("Y", [2]), buyer("X", [2, 9])));
        day.assert_accepted(&["bids/c.csv: bid X is also in bids/d.csv", "rejected: 1"]);
        let out = day.path().join("out");
        crossclear().arg("clear").arg(day.path()).arg("--out").arg(&out).assert().success();
        fs::read_to_string(out.join("rejections.csv")).unwrap()
    });
    assert_eq!(rejections[0], rejections[1]);
    assert!(rejections[0].contains("more than one file"));
}

#[test]
fn a_key_in_two_files_names_both() {
    for (table, text) in [
        ("capacity", "from,to,hour,capacity\nRU,BY,,1\nBY,RU,,1\n"),
        ("tariffs", "state,entry,exit,hour,rate\nRU,,,,1\n"),
        ("collateral", "participant,free_funds\nMinsk,1\n"),
    ] {
        let [a, b] = ["a", "b"].map(|name| format!("{table}/{name}.csv"));
        let day = if table == "capacity" { Day::new().without("capacity.csv") } else { Day::new() };
        let both = [&format!("{b}, line 2: "), &format!("{a}, line 2 has it too")];
        day.within(&a, text).within(&b, text).assert_refused(&both.map(String::as_str));
    }
    Day::new().within("tariffs/a.csv", "junk").assert_refused(&["error: tariffs/a.csv"]);
}

#[test]
fn verify_notices_any_change_to_the_folder() {
    let day = senders().within("bids/broken.csv", "junk");
    let out = day.path().join("out");
    crossclear().arg("clear").arg(day.path()).arg("--out").arg(&out).assert().success();
    let verify = |day: &Day| crossclear().arg("verify").arg(day.path()).arg(&out).assert();
    verify(&day).success();
    let day = day.within("bids/broken.csv", "other junk");
    let said = verify(&day).code(1).get_output().clone();
    let said = String::from_utf8([said.stdout, said.stderr].concat()).unwrap();
    assert!(said.contains("bids/broken.csv was changed") && !said.contains("out/: "), "{said}");
}

#[test]
fn a_folder_has_a_limit_on_its_files() {
    let files = (0..=10_000).map(|number| (format!("bids/{number}.csv"), String::new()));
    let files = files.chain([("market.toml".into(), format!("{TERMS}{GRID}"))]);
    let refusal = CaseFiles::from_bytes(files).read().unwrap_err().to_string();
    assert!(refusal.contains("bids/: the folder is past the limit of 10000 files"), "{refusal}");
}

#[test]
fn whatever_is_not_read_is_named_once_until_it_is_ignored() {
    for (path, name) in [
        ("bids (2).csv", "bids (2).csv"),
        ("late.xlsx", "late.xlsx"),
        ("tariffs 2026.csv", "tariffs 2026.csv"),
        ("bids/late.csv", "bids"),
        ("late/a.csv", "late"),
    ] {
        let day = Day::new().within(path, format!("{HEADER}{}", buyer("X", [1])));
        let clear = |day: &Day| {
            let out = day.path().join("out");
            crossclear().arg("clear").arg(day.path()).arg("--out").arg(out).assert().success()
        };
        let said = clear(&day).stderr(contains(format!("warning: {name}")));
        assert_eq!(said.get_output().stderr.iter().filter(|&&byte| byte == b'\n').count(), 1);
        assert_eq!(day.volume(), 60.into());
        clear(&day.keys(&format!("ignore = [\"{name}\"]"))).stderr("");
    }
    let day = (0..30).fold(Day::new(), |day, number| day.file(&format!("x{number}.csv"), ""));
    let (_, said) = day.check(&[]);
    assert!(said.matches("warning").count() == 1 && said.contains("x9.csv"), "{said}");
    let day = Day::new().file("README.txt", "").file("Thumbs.db", "").file("bids.csv.sig", "");
    assert!(!day.check(&[]).1.contains("warning"));
}

#[test]
fn a_visible_sheet_with_anything_on_it_is_named() {
    for file in ["bids.xlsx", "case.xlsx"] {
        let mut hidden = sheet("old", BIDS);
        hidden.set_hidden(true);
        let sheets = [sheet("Заявки", BIDS), sheet("Заявки 2", BIDS), hidden, Worksheet::new()];
        let (status, said) = saved(file, sheets).check(&[]);
        assert!(status == 0 && said.contains("the sheet \"Заявки 2\" is not read"), "{said}");
        assert_eq!(said.matches("warning").count(), 1, "{said}");
    }
}

#[test]
fn periods_that_are_not_the_hours_of_the_day_stop_the_run() {
    let market = format!("{}{GRID}", TERMS.replace("hours = 2", "hours = 24"));
    let by_period = |last: u32| {
        let rows =
            (1..=last).flat_map(|hour| ["X", "Y"].map(|id| buyer(&format!("{id}{hour}"), [hour])));
        Day::new().file("market.toml", &market).bids(&rows.collect::<String>())
    };
    by_period(96).assert_refused(&["144 of 194 rows lie outside the day", "25 to 96"]);
    by_period(48).assert_refused(&["half-hours"]);
    by_period(25).assert_accepted(&["rejected: 2"]);
    Day::new().bids(&buyer("X", 1..=96)).assert_accepted(&["rejected: 1"]);
}

#[test]
fn check_gives_all_the_faults_of_a_bid() {
    let day = Day::new().bids(
        "X,P,sel,XX,2027-01-14T08:00:00,1,ten,,maybe,RU-BY,1.001\n\
         X,P,sel,XX,2027-01-14T08:00:00,9,1,2,yes,RU-BY,1\n",
    );
    let (_, said) = day.check(&[]);
    for (line, columns) in [(4, "side zone volume partial price"), (5, "hour min_volume")] {
        for column in columns.split(' ') {
            assert!(said.contains(&format!("line {line}, column {column}: ")), "{column}: {said}");
        }
    }
    assert_eq!(said.matches("bid X").count(), 7, "{said}");
    assert!(said.contains("column side: bid X is rejected") && said.contains("rejected: 1."));
    let (_, said) = Day::new().bids(&format!("{}X,X,buy\n", buyer("X", [1]))).check(&[]);
    assert_eq!(said.matches("bid X").count(), 1, "{said}");
}
