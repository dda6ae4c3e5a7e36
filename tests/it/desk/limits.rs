//! No sender can hurt the others.

use std::io::{Cursor, Read, Write};
use std::net::TcpStream;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{fs, thread};

use serde_json::json;

use super::support::{BIDS, DAY, Desk, at, column, text, wait_for};

fn many(bids: std::ops::Range<usize>, volume: &str) -> String {
    bids.fold(BIDS.into(), |file, bid| file + &format!("r{bid},sell,A,1,{volume},,yes,AB,100\n"))
}

/// Sends all of a request but its last byte, and gives the means to finish it and read its answer.
fn begin(desk: &Desk, who: &str, file: &str) -> impl FnOnce() -> String + use<> {
    let (token, length, mut stream) =
        (&desk.tokens[who], file.len() + 1, TcpStream::connect(&desk.address).unwrap());
    let head = format!(
        "Host: desk\r\nConnection: close\r\nAuthorization: Bearer {token}\r\nContent-Length: {length}"
    );
    write!(stream, "POST /api/v1{DAY}/bids HTTP/1.1\r\n{head}\r\n\r\n{file}").unwrap();
    move || {
        let mut answer = String::new();
        stream.write_all(b"\n").and_then(|()| stream.read_to_string(&mut answer)).unwrap();
        answer
    }
}

#[test]
fn a_slow_sender_holds_nobody_up_and_gains_nothing() {
    let desk = Desk::served("");
    let [in_time, late] = [0, 1].map(|index| begin(&desk, "alpha", &many(index..index + 1, "10")));
    let revoked = begin(&desk, "gamma", &many(0..1, "10"));
    let quick = desk.bid("beta", "b,buy,B,1,10,,yes,AB,200");
    desk.command("revoke").arg("gamma").assert().success();
    assert!(revoked().starts_with("HTTP/1.1 401"));
    desk.set_time(at("08:30:00"));
    assert!(in_time().starts_with("HTTP/1.1 200"));
    desk.publish();
    assert!(late().starts_with("HTTP/1.1 409"));
    let bids = desk.get("op", "/bids")["bids"].take();
    assert_eq!(
        column(&bids, "received_at"),
        [&text(&quick["received_at"]), "2027-01-14T08:30:00+03:00"]
    );
}

#[test]
fn a_file_that_is_still_being_read_at_the_gate_is_in_the_case() {
    let (mut desk, is_armed) =
        (Desk::new("auto_clear = false\n"), Arc::new(AtomicBool::new(false)));
    let (time, armed) = (desk.time.clone(), is_armed.clone());
    // The gate passes the moment that the next request has been given its time.
    desk.serve_under(Arc::new(move || {
        let mut time = time.lock().unwrap();
        let is_arrival =
            thread::current().name() != Some("schedule") && armed.swap(false, Ordering::SeqCst);
        if is_arrival { std::mem::replace(&mut *time, at("08:30:01")) } else { *time }
    }));
    desk.send_tables();
    is_armed.store(true, Ordering::SeqCst);
    thread::scope(|scope| {
        scope.spawn(|| desk.call("alpha", "POST", "/bids", many(0..3000, "1")).expect(200));
        wait_for("the file to arrive", || (!is_armed.load(Ordering::SeqCst)).then_some(()));
        assert!(desk.call("op", "POST", "/clear", "").status < 300);
    });
    desk.wait_for_state("published");
    assert_eq!(
        fs::read_to_string(desk.day_folder().join("case/bids.csv")).unwrap().lines().count(),
        3001
    );
}

#[test]
fn a_participant_is_stopped_at_its_share_and_the_others_are_not() {
    let mut desk = Desk::new("volume_step = 0.00001\n");
    desk.serve();
    // Eight accounts and twenty spare shares leave each 35.7 of the largest bids.
    let largest = "10000000";
    desk.call("alpha", "POST", "/bids", many(0..34, largest)).expect(200);
    let refusal = desk.call("alpha", "POST", "/bids", many(34..36, largest)).expect(413);
    assert!(text(&refusal["detail"]).contains("past its share"), "{refusal}");
    assert_eq!(column(&desk.get("alpha", "/bids")["bids"], "bid").len(), 34);
    desk.call("gamma", "POST", "/bids", many(0..35, largest)).expect(200);

    // What is replaced or withdrawn no longer counts.
    let last = desk.call("alpha", "POST", "/bids", many(0..35, "9999999")).expect(200)["receipts"]
        [34]
    .take();
    desk.call("alpha", "POST", "/bids", many(35..36, largest)).expect(413);
    desk.call("alpha", "DELETE", &format!("/bids/{}", text(&last["bid"])), "").expect(200);
    desk.call("alpha", "POST", "/bids", many(35..36, largest)).expect(200);
    desk.publish();
}

/// A small archive whose one part unpacks to so many MiB.
fn zipped_blanks(part: &str, mib: usize) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file(part, zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(&vec![b' '; mib << 20]).unwrap();
    archive.finish().unwrap().into_inner()
}

#[test]
fn a_request_past_a_limit_of_size_takes_nothing() {
    let desk = Desk::served("");
    let bomb = zipped_blanks("xl/worksheets/sheet1.xml", 33);
    let padded = many(0..1, "10") + &"\n".repeat(4 << 20);
    for file in [bomb, padded.into(), many(0..10_001, "1").into()] {
        assert_eq!(desk.call("alpha", "POST", "/bids", file).expect(413)["code"], "too_large");
    }
    assert_eq!(desk.get("alpha", "/bids")["bids"], json!([]));
}

#[test]
fn a_workbook_counts_unpacked_among_the_requests_that_a_sender_has_under_way() {
    let desk = Desk::served("");
    let book = zipped_blanks("padding", 12);
    // The workbook may overtake the unfinished requests, and then it is they that are turned away.
    let (refusal, _unfinished) = wait_for("the workbook to come last", || {
        let unfinished = [0, 1].map(|_| begin(&desk, "alpha", &" ".repeat(3 << 20)));
        desk.bid("beta", "b,buy,B,1,10,,yes,AB,200");
        let answer = desk.call("alpha", "POST", "/bids", &book);
        (answer.status != 422).then_some((answer, unfinished))
    });
    assert!(text(&refusal.expect(429)["detail"]).contains("under way"));
    assert_eq!(desk.bid("alpha", "s,sell,A,1,10,,yes,AB,100")["status"], "standing");
    desk.call("gamma", "POST", "/bids", &book).expect(422);
}

#[test]
fn a_flood_is_turned_away_and_others_are_served() {
    let desk = Desk::served("requests_per_minute = 10\n");
    let refusal = (0..100)
        .map(|_| desk.call("alpha", "GET", "/bids", ""))
        .find(|answer| answer.status != 200)
        .unwrap();
    assert!(refusal.status == 429 && refusal.headers.contains_key("retry-after"));
    assert_eq!(desk.bid("beta", "b,buy,B,1,10,,yes,AB,200")["status"], "standing");
}

#[test]
fn wrong_tokens_are_limited_by_address_and_lock_nobody_out() {
    let desk = Desk::served("");
    let sign_in = |address: &str, token: &str| {
        let headers = [("X-Requested-With", "crossclear"), ("X-Forwarded-For", address)];
        desk.request(
            "",
            "POST",
            "/api/v1/session",
            &headers,
            json!({ "token": token }).to_string().as_bytes(),
        )
        .unwrap()
        .status
    };
    let tries =
        (0..300).map(|_| sign_in("192.0.2.1", "guess")).take_while(|&status| status == 401).count();
    assert!((30..300).contains(&tries), "{tries}");
    assert_eq!(
        [sign_in("192.0.2.2", "guess"), sign_in("192.0.2.1", &desk.tokens["alpha"])],
        [401, 200]
    );
}
