//! Files as people send them, the desk's settings, and a desk that an earlier release stored.

use std::fs;

use predicates::str::contains;
use serde_json::{Value, json};

use super::support::{BIDS, DAY, Desk, GRID, TERMS, at, column, copy_folder, text, wait_for};
use crate::support::{crossclear, testcase};

#[test]
fn one_bid_is_the_same_in_every_form() {
    let desk = Desk::served("");
    let first = desk.bid("alpha", "7,sell,A,1,10.5,,yes,AB,100\n7,sell,A,2,20,,yes,AB,110.25");
    let russian = "Заявка;Участник;Направление;Зона;Время подачи (МСК);Час;Объем, кВт·ч;Минимальный объем, кВт·ч;Частичное исполнение;Сечение;Цена\n\
                   7;alpha;продажа;A;01/02/2003 04:05;2;20000;;да;AB;110,25\n7;;продажа;A;вчера;1;10500;0;да;AB;100\n";
    let wide = "bid,side,zone,partial,item,section,1,2\n7,sell,A,yes,volume,,10.5,20\n7,sell,A,yes,price,AB,100,110.25\n";
    let dated = BIDS.replace('\n', ",date\n7,sell,A,1,10.5,,yes,AB,100,2027-01-15\n7,sell,A,2,20,,yes,AB,110.25,\n8,sell,A,1,1,,yes,AB,1,2027-01-16\n");
    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook
        .add_worksheet()
        .write_row_matrix(0, 0, wide.lines().map(|line| line.split(',')))
        .unwrap();
    let files = [
        encoding_rs::WINDOWS_1251.encode(russian).0.into_owned(),
        wide.into(),
        dated.into(),
        workbook.save_to_buffer().unwrap(),
    ];
    for file in files {
        assert_eq!(
            desk.call("alpha", "POST", "/bids", file).expect(200)["receipts"],
            json!([first])
        );
    }
}

#[test]
fn a_faulty_bid_gets_all_its_faults_and_a_misread_file_changes_nothing() {
    let desk = Desk::served("");
    let rows = "bad,sell,A,1,-1,,maybe,AB,100\nbad,sell,A,2,10,,yes,BC,1.001\nlate,sell,A,9,10,,yes,AB,100\n";
    let receipts =
        desk.call("alpha", "POST", "/bids?lang=ru", [BIDS, rows].concat()).expect(200)["receipts"]
            .take();
    assert_eq!(column(&receipts, "status"), ["rejected"; 2]);
    let places = receipts[0]["faults"]
        .as_array()
        .unwrap()
        .iter()
        .map(|fault| format!("{} {}", fault["line"], text(&fault["column"])));
    assert_eq!(places.collect::<Vec<_>>(), ["2 volume", "2 partial", "3 section", "3 price"]);
    assert!(text(&receipts[1]["faults"][0]["message"]).starts_with("строка 4"));

    let entries = desk.get("op", "/journal");
    let refused = [
        (
            format!("{BIDS}a,sell,A,0,10,,yes,AB,100\na,sell,A,1,10,,yes,AB,100"),
            "number their hours from 0",
        ),
        (format!("{BIDS}a,sell,A,1,10,,yes,AB,100\n,sell,A,2,10,,yes,AB,100"), "line 3"),
        (
            format!(
                "participant,{BIDS}alpha,a,sell,A,1,10,,yes,AB,100\ngamma,b,sell,A,1,10,,yes,AB,100"
            ),
            "names the participant \"gamma\"",
        ),
        (format!("date,{BIDS}2027-01-16,a,sell,A,1,10,,yes,AB,100"), "no row for 2027-01-15"),
        (BIDS.replace("price", "price (USD/MWh)") + "a,sell,A,1,10,,yes,AB,100", "USD"),
        (String::new(), "bids.csv"),
    ];
    for (file, fault) in refused {
        let faults =
            column(&desk.call("alpha", "POST", "/bids", file).expect(422)["faults"], "message")
                .concat();
        assert!(faults.contains(fault), "{faults}");
    }
    assert_eq!(
        desk.call("so-a", "PUT", "/capacity", "from,to,hour,capacity\nA,B,,-1").expect(422)["faults"]
            [0]["line"],
        2
    );
    assert_eq!(desk.get("op", "/journal"), entries);
}

#[test]
fn every_faulty_cell_of_a_whole_day_is_reported() {
    let mut desk = Desk::new("");
    fs::write(desk.folder.join("desk.toml"), [&TERMS.replace("hours = 2", ""), GRID].concat())
        .unwrap();
    desk.serve();
    let rows = (1..=24).map(|hour| format!("s,sell,A,{hour},-1,x,maybe,AB,0.001\n"));
    let receipt = desk.bid("alpha", &rows.collect::<String>());
    assert_eq!(receipt["faults"].as_array().unwrap().len(), 24 * 4);
}

#[test]
fn a_template_is_read_as_it_stands_and_once_it_is_filled_in() {
    let desk = Desk::served("");
    for query in ["format=xlsx", "format=xlsx&lang=ru", "format=csv", "format=csv&lang=ru"] {
        let template = |who, table| {
            desk.call(who, "GET", &format!("/template?table={table}&{query}"), "").bytes
        };
        let answer = desk.call("beta", "POST", "/bids", template("beta", "bids")).expect(200);
        assert!(
            column(&answer["receipts"], "status").iter().all(|status| status == "rejected"),
            "{answer}"
        );
        let answer = desk.call("house", "PUT", "/collateral", template("house", "collateral"));
        assert_eq!(column(&answer.expect(422)["faults"], "column"), ["free_funds"; 3]);
    }
    let template =
        String::from_utf8(desk.call("beta", "GET", "/template?format=csv", "").bytes).unwrap();
    let filled = template.replace(",,B,1,,,yes,AB,", "1,buy,B,1,10,,yes,AB,200");
    assert_eq!(
        column(&desk.call("beta", "POST", "/bids", filled).expect(200)["receipts"], "status"),
        ["standing"]
    );
    let template = String::from_utf8(
        desk.call("so-a", "GET", "/template?table=capacity&format=csv", "").bytes,
    )
    .unwrap();
    assert_eq!(
        desk.call("so-a", "PUT", "/capacity", template.replace(",,\n", ",,5\n")).expect(200)["rows"],
        4
    );
}

#[test]
fn templates_give_names_as_they_are_spelt_and_only_to_those_who_need_them() {
    let mut desk = Desk::served("");
    ["007", "ТОО \"Жайық\", АО"].iter().for_each(|name| desk.add(name, "participant", &["C"]));
    let template = |who, query: &str| {
        String::from_utf8(desk.call(who, "GET", &format!("/template?format=csv&{query}"), "").bytes)
            .unwrap()
    };
    let filled = template("house", "table=collateral").replace(",\n", ",5\n");
    let receipt = desk.call("house", "PUT", "/collateral", filled).expect(200);
    assert_eq!((&receipt["rows"], &receipt["warnings"]), (&json!(5), &json!([])));
    assert_eq!(desk.get("007", "/funds")["free_funds"], "5");
    for who in ["", "alpha", "so-a", "registrar"] {
        assert_eq!(template(who, "table=collateral").lines().count(), 1);
    }
    assert!(template("op", "participant=007").contains(",,C,1,,,yes,BC,"));
}

#[test]
fn a_sender_is_told_what_to_do_with_its_file_and_not_with_the_desks_settings() {
    let desk = Desk::served("");
    let send = |file: &str| desk.call("alpha", "POST", "/bids", file);
    let pasted = format!("{BIDS}s,sell,A,1,1.234,,yes,AB,100").replace(',', "\t");
    assert_eq!(
        send(&pasted).expect(422)["faults"][0]["remedy"],
        "write 1234 for the whole number, or 1.2340 for the fraction"
    );
    send(&pasted.replace("1.234", "1.2340")).expect(200);
    assert_eq!(desk.get("alpha", "/bids")["bids"][0]["rows"][0]["volume"], "1.234");

    let file = format!(
        "date,submitted_at,status,{BIDS}2027-01-14,2027-01-14 05:00,new,t,sell,A,1,\"1,234\",,yes,AB,100"
    );
    let warnings = send(&file).expect(200)["warnings"].take();
    assert!(
        warnings.as_array().unwrap().len() == 3 && !warnings.to_string().contains(".toml"),
        "{warnings}"
    );
}

#[test]
fn a_file_in_a_form_is_refused_whole() {
    let desk = Desk::served("");
    let form = format!(
        "--x\r\nContent-Disposition: form-data; name=\"f\"\r\n\r\n{BIDS}s,sell,A,1,1,,yes,AB,1\r\n--x--\r\n"
    );
    let headers = [("Content-Type", "multipart/form-data; boundary=x")];
    let answer =
        desk.request("alpha", "POST", &format!("/api/v1{DAY}/bids"), &headers, form.as_bytes());
    assert!(text(&answer.unwrap().expect(422)["detail"]).contains("--data-binary"));
    assert_eq!(desk.get("alpha", "/bids")["bids"], json!([]));
}

#[test]
fn a_rejected_bid_is_listed_with_its_faults_for_its_sender_and_the_operator() {
    let desk = Desk::served("");
    desk.bid("alpha", "s,sell,A,1,10,,yes,AB,100");
    let receipt = desk.bid("alpha", "s,sell,A,1,-1,,yes,AB,100\nt,sell,A,1,10,,yes,AB,100");
    let bids = desk.get("alpha", "/bids")["bids"].take();
    assert_eq!(column(&bids, "status"), ["standing", "rejected", "standing"]);
    assert_eq!((&bids[1]["faults"], &bids[1]["bid"]), (&receipt["faults"], &Value::Null));
    let rest = desk.get("op", &format!("/bids?after={}", bids[0]["entry"]["number"]));
    assert_eq!(column(&rest["bids"], "status"), ["rejected", "standing"]);
    assert_eq!(desk.get("gamma", "/bids")["bids"], json!([]));
    let bidder = desk.get("op", "/readiness")["participants"][0].take();
    assert_eq!((&bidder["standing"], &bidder["rejected"]), (&json!(2), &json!(1)));
}

#[test]
fn a_day_keeps_the_terms_that_it_opened_with_and_the_senders_notation_stays_out_of_its_case() {
    let desk = Desk::served("decimal_mark = \",\"\nencoding = \"windows-1251\"\n");
    fs::write(
        desk.folder.join("desk.toml"),
        [TERMS, "price_cap = 150\nopens_days_before = 3\ncloses_at = \"07:00\"", GRID].concat(),
    )
    .unwrap();
    let third = wait_for("the schedule", || {
        desk.request("", "GET", "/api/v1/days/2027-01-17", &[], b"").filter(|day| day.status == 200)
    })
    .json;
    assert_eq!(
        (&third["terms"]["price_cap"], &third["gate_closes"]),
        (&json!("150"), &json!("2027-01-16T07:00:00+03:00"))
    );
    desk.bid("alpha", "s,sell,A,1,\"1,234\",,yes,AB,100");
    desk.bid("beta", "b,buy,B,1,10,,yes,AB,200");
    desk.publish();
    assert_eq!(desk.get("beta", "/statement")["bought"], "1.234");
    crossclear()
        .arg("verify")
        .args(["case", "result"].map(|part| desk.day_folder().join(part)))
        .arg("--require-proof")
        .assert()
        .success();
}

#[test]
fn a_new_desk_takes_a_cases_terms_and_faulty_settings_are_named() {
    let mut desk = Desk::empty();
    desk.command("init").arg("--like").arg(testcase("worked/transit")).assert().success();
    desk.command("init").assert().code(2);
    desk.command("add")
        .args(["P", "--role", "participant", "--zone", "RU-1"])
        .assert()
        .code(2)
        .stderr(contains("KG, KZ-S"));
    let settings = desk.folder.join("desk.toml");
    let written = fs::read_to_string(&settings).unwrap();
    assert!(
        written.contains("hours = 6")
            && written.contains("deviation_contract = false")
            && !written.contains("date")
    );
    for (from, to, fault) in [
        ("closes_at", "closes", "closes_at"),
        ("08:30", "10:00", "before closes_at"),
        ("hours = 6", "date = 2027-01-15", "line 4"),
    ] {
        fs::write(&settings, written.replace(from, to)).unwrap();
        desk.command("add")
            .args(["O", "--role", "operator"])
            .assert()
            .code(2)
            .stderr(contains(fault));
    }
    fs::write(&settings, written).unwrap();
    desk.serve();
    assert_eq!(desk.get("", "")["gate_opens"], "2027-01-13T00:00:00+03:00");
}

/// The folder is never written again. Its first day is published, and its second is open.
#[test]
fn a_desk_of_format_1_passes_its_audit_hands_out_its_results_and_goes_on() {
    let (mut desk, stored) = (Desk::empty(), testcase("stored/desk-format-1"));
    copy_folder(&stored.join("desk"), &desk.folder);
    let read = |name: &str| {
        serde_json::from_slice::<Value>(&fs::read(stored.join(name)).unwrap()).unwrap()
    };
    desk.tokens = serde_json::from_value(read("tokens.json")).unwrap();
    desk.command("audit").assert().success().stdout(contains("days: 2"));
    let mut audit = crossclear();
    audit
        .current_dir(&stored)
        .args(["desk", "audit", "--receipt", "receipts.json", "--digests", "digests.json"])
        .assert()
        .success();

    desk.serve();
    let earlier = |who, path: &str| {
        desk.request(who, "GET", &format!("/api/v1/days/2027-01-14{path}"), &[], b"")
            .unwrap()
            .expect(200)
    };
    assert_eq!(earlier("", "/digests"), read("digests.json"));
    assert_eq!(earlier("", "/public")["tables"]["prices"][0]["price"], "100");
    assert_eq!(earlier("alpha", "/statement")["sold"], "10");
    assert_eq!(
        column(&earlier("alpha", "/bids")["bids"], "status"),
        ["replaced", "withdrawn", "standing"]
    );
    assert_eq!(
        desk.keyed("first", "alpha", "POST", "/bids", "").unwrap().expect(200),
        read("receipts.json")
    );
    desk.bid("beta", "b,buy,B,1,15,,yes,AB,200");
    desk.set_time(at("08:30:01"));
    desk.wait_for_state("published");
    assert_eq!(desk.get("alpha", "/statement")["sold"], "15");
    desk.command("audit").assert().success();
}
