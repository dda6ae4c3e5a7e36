//! Nobody sees or does what is not theirs.

use std::collections::BTreeSet;
use std::fs;

use jiff::SignedDuration;
use serde_json::json;

use super::support::{BIDS, CAPACITY, DAY, Desk, at, column, text, wait_for};

const EVERYONE: &str = "stranger forger alpha so-a house registrar op";

/// Each route, with those who are let in.
const ROUTES: [(&str, &str, &str); 29] = [
    ("GET", "/health", EVERYONE),
    ("GET", "/metrics", EVERYONE),
    ("POST", "/api/v1/session", ""),
    ("GET", "/api/v1/session", "alpha so-a house registrar op"),
    ("DELETE", "/api/v1/session", EVERYONE),
    ("GET", "/api/v1/accounts", "op"),
    ("GET", "/api/v1/prices", EVERYONE),
    ("GET", "/api/v1/days", EVERYONE),
    ("GET", "", EVERYONE),
    ("PUT", "", "op"),
    ("POST", "/clear", "op"),
    ("GET", "/readiness", "op"),
    ("GET", "/journal", "op"),
    ("GET", "/result", "op"),
    ("GET", "/registrar", "registrar op"),
    ("GET", "/public", EVERYONE),
    ("GET", "/digests", EVERYONE),
    ("GET", "/template", EVERYONE),
    ("GET", "/capacity", EVERYONE),
    ("PUT", "/capacity", "so-a op"),
    ("PUT", "/tariffs", "house op"),
    ("PUT", "/collateral", "house op"),
    ("GET", "/sent/{table}", "house op"),
    ("POST", "/bids", "alpha op"),
    ("GET", "/bids", "alpha op"),
    ("DELETE", "/bids/{bid}", "alpha op"),
    ("GET", "/bids/{bid}/explanation", "alpha op"),
    ("GET", "/funds", "alpha op"),
    ("GET", "/statement", "alpha op"),
];

#[test]
fn every_route_lets_in_only_its_roles() {
    let mut desk = Desk::served("");
    desk.tokens.insert("forger".into(), "0".repeat(64));
    let bid = text(&desk.bid("alpha", "s,sell,A,1,10,,yes,AB,100")["bid"]);
    desk.publish();
    let full = |path: &str| match path {
        "/health" | "/metrics" => path.into(),
        _ if path.starts_with("/api") => path.into(),
        _ => format!("/api/v1/days/{{date}}{path}"),
    };
    let document = desk.request("", "GET", "/api/v1/openapi.json", &[], b"").unwrap().expect(200);
    let described = document["paths"].as_object().unwrap().iter().flat_map(|(path, item)| {
        item.as_object().unwrap().keys().map(move |method| (method.to_uppercase(), path.clone()))
    });
    let listed = ROUTES.iter().map(|(method, path, _)| (method.to_string(), full(path)));
    assert_eq!(described.collect::<BTreeSet<_>>(), listed.collect(), "a route is not listed here");

    for (method, path, allowed) in ROUTES {
        let path = full(path)
            .replace("/days/{date}", DAY)
            .replace("{bid}", &bid)
            .replace("{table}", "collateral");
        for who in EVERYONE.split(' ') {
            let query = if who == "op" { "?participant=alpha&account=house" } else { "" };
            let answer = desk
                .request(
                    who.trim_start_matches("stranger"),
                    method,
                    &format!("{path}{query}"),
                    &[],
                    b"{}",
                )
                .unwrap();
            let due = match (allowed.split(' ').any(|name| name == who), method) {
                // It is let in, and finds the day published.
                (true, "PUT" | "POST" | "DELETE") if path.contains(DAY) => 409,
                (true, "DELETE") => 204,
                (true, _) => 200,
                // Signing in is for the desk's own pages.
                _ if allowed.is_empty() => 403,
                _ if ["stranger", "forger"].contains(&who) => 401,
                _ => 403,
            };
            assert_eq!(answer.status, due, "{who} {method} {path}: {}", answer.json);
            assert!(
                answer.headers["content-security-policy"]
                    .to_str()
                    .unwrap()
                    .starts_with("default-src 'none'")
            );
            assert!(
                due < 400
                    || answer.headers["content-type"] == "application/problem+json"
                        && answer.json["status"] == due
            );
        }
    }
}

#[test]
fn a_participant_learns_nothing_of_anothers_bid() {
    let desk = Desk::served("");
    let own = text(&desk.bid("alpha", "s,sell,A,1,10,,yes,AB,100")["bid"]);
    let rival = text(&desk.bid("gamma", "secret-reference,sell,A,1,77,,yes,AB,54321")["bid"]);
    let buyer = text(&desk.bid("beta", "secret-reference,buy,B,1,5,,yes,AB,43210")["bid"]);
    let look =
        |method, path: &str, bid: &str| desk.call("alpha", method, &path.replace("BID", bid), "");
    let looks_unknown = |method, path| {
        assert_eq!(
            look(method, path, &rival).expect(404),
            look(method, path, "1999999999").expect(404)
        )
    };
    looks_unknown("DELETE", "/bids/BID");
    looks_unknown("GET", "/bids/BID/explanation");
    desk.call("alpha", "POST", "/bids", format!("{BIDS}x,sell,B,1,10,,yes,AB,100")).expect(403);
    desk.call("so-a", "PUT", "/capacity", CAPACITY).expect(403);
    desk.publish();
    looks_unknown("GET", "/bids/BID/explanation");

    assert_eq!(desk.get("alpha", "/statement")["sold"], "5");
    for path in [
        "/bids",
        "/funds",
        "/statement",
        "/bids/BID/explanation",
        "",
        "/public",
        "/digests",
        "/capacity",
    ] {
        let seen = look("GET", path, &own).expect(200).to_string();
        for secret in [
            &*rival,
            &*buyer,
            "\"54321",
            "\"43210",
            " 43210",
            "secret-reference",
            "gamma",
            "threshold",
            "rank",
        ] {
            assert!(!seen.contains(secret), "{path} shows {secret}");
        }
    }
    for path in ["/bids", "/funds", "/statement"] {
        look("GET", &format!("{path}?participant=gamma"), "").expect(403);
    }
    desk.call("so-a", "GET", "/sent/capacity?account=op", "").expect(403);
}

#[test]
fn a_session_is_guarded_and_ends_with_its_time_its_sign_out_or_its_account() {
    let mut desk = Desk::served("");
    let ours = ("X-Requested-With", "crossclear");
    let sign_in = |desk: &Desk| {
        let body = json!({ "token": desk.tokens["alpha"] }).to_string();
        let answer = desk
            .request(
                "",
                "POST",
                "/api/v1/session",
                &[ours, ("X-Forwarded-Proto", "https")],
                body.as_bytes(),
            )
            .unwrap();
        let cookie = answer.headers["set-cookie"].to_str().unwrap();
        assert!(
            ["HttpOnly", "SameSite=Strict", "Secure"].iter().all(|flag| cookie.contains(flag))
                && !cookie.contains(&desk.tokens["alpha"])
        );
        cookie.split(';').next().unwrap().to_owned()
    };
    let status = |desk: &Desk, cookie: &str| {
        desk.request("", "GET", "/api/v1/session", &[("Cookie", cookie)], b"").unwrap().status
    };
    let cookie = sign_in(&desk);
    let (with_cookie, file) = (("Cookie", &*cookie), format!("{BIDS}s,sell,A,1,10,,yes,AB,100"));
    let post = |headers: &[_]| {
        desk.request("", "POST", &format!("/api/v1{DAY}/bids"), headers, file.as_bytes())
            .unwrap()
            .status
    };
    assert_eq!(post(&[with_cookie]), 403);
    assert_eq!(post(&[with_cookie, ours, ("Sec-Fetch-Site", "same-site")]), 403);
    assert_eq!(desk.get("alpha", "/bids")["bids"], json!([]));
    assert_eq!(post(&[with_cookie, ours, ("Sec-Fetch-Site", "same-origin")]), 200);
    desk.request("", "DELETE", "/api/v1/session", &[with_cookie, ours], b"").unwrap().expect(204);
    assert_eq!(status(&desk, &cookie), 401);

    let cookie = sign_in(&desk);
    desk.set_time(at("06:00:00") + SignedDuration::from_hours(12));
    assert_eq!(status(&desk, &cookie), 401);

    let cookie = sign_in(&desk);
    assert_eq!(status(&desk, &cookie), 200);
    desk.command("add").args(["alpha", "--role", "participant", "--zone", "A"]).assert().code(2);
    desk.command("revoke").arg("alpha").assert().success();
    desk.call("alpha", "GET", "/bids", "").expect(401);
    desk.add("alpha", "participant", &["A"]);
    assert_eq!(status(&desk, &cookie), 401);
    assert_eq!(column(&desk.get("alpha", "/bids")["bids"], "status"), ["standing"]);
}

#[test]
fn no_token_is_stored_and_no_token_or_price_is_logged() {
    let mut desk = Desk::new("");
    desk.spawn();
    desk.close_in(3600);
    desk.bid("alpha", "s,sell,A,1,10,,yes,AB,7654321\nt,sell,A,1,10,,yes,AB,7654321.999");
    desk.call("alpha", "GET", &format!("/bids/{}/explanation?token={0}", desk.tokens["alpha"]), "")
        .expect(404);
    let log = desk.scratch.path().join("log");
    let log = wait_for("the log", || {
        fs::read_to_string(&log).ok().filter(|log| log.contains("explanation"))
    });
    assert!(
        log.contains("POST /api/v1/days/{date}/bids account=\"alpha\" status=200")
            && !log.contains("7654321"),
        "{log}"
    );
    let files = fs::read_dir(&desk.folder)
        .unwrap()
        .map(|file| fs::read(file.unwrap().path()).unwrap_or_default());
    let stored: String = files.map(|bytes| String::from_utf8_lossy(&bytes).into_owned()).collect();
    assert!(stored.contains("7654321"));
    assert!(
        desk.tokens
            .values()
            .all(|token| token.len() == 64 && !stored.contains(token) && !log.contains(token))
    );
}

#[test]
fn names_stay_text() {
    let names = [
        "=HYPERLINK(\"x\",1)",
        "-a, b; 'c' --",
        "<script>alert(1)</script>",
        "../../x",
        "ТОО «Жайық»",
        "007",
    ];
    let mut desk = Desk::served("");
    for name in names {
        desk.add(name, "participant", &["A"]);
        assert_eq!(
            desk.bid(name, "\"=1+1, \"\"x\"\"\",sell,A,1,10,,yes,AB,100")["reference"],
            "=1+1, \"x\""
        );
    }
    for name in ["", " padded", "two\nlines", "1E+15", "#N/A", "a\u{202e}b", &"long".repeat(60)] {
        desk.command("add").args([name, "--role", "participant", "--zone", "A"]).assert().code(2);
    }
    desk.bid("beta", "b,buy,B,1,100,,yes,AB,200");
    desk.publish();
    for name in names {
        let statement = desk.get(name, "/statement");
        assert_eq!((&statement["participant"], &statement["sold"]), (&json!(name), &json!("10")));
    }
    assert!(
        !String::from_utf8(desk.call("op", "GET", "/result?format=html", "").bytes)
            .unwrap()
            .contains("<script>alert")
    );
    for file in ["case/bids.csv", "result/deals.csv"] {
        let mut table = csv::Reader::from_path(desk.day_folder().join(file)).unwrap();
        assert!(
            table
                .records()
                .all(|row| row.unwrap().iter().all(|cell| !cell.starts_with(['=', '-']))),
            "{file}"
        );
    }
}
