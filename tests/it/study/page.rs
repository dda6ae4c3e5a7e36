//! The page, in a browser.

use serde_json::json;

use super::Desk;
use crate::browser::drive;

#[test]
fn the_page_shows_the_tables_figures_and_keeps_text_as_text() {
    let desk = Desk::with_days(2);
    desk.replace("days/02/market.toml", "2027-02", "2027-03");
    desk.plan(
        "title = '</title><b>bold'
        bottlenecks = 2
        [[scenario]]
        name = 'idle, and so not the first to be shown'
        capacity = [{ section = 'A-B', add = 0 }]
        [[scenario]]
        name = '=1+1 </script><img src=x>'
        capacity = [{ section = 'A-B', add = 5 }]
        [[sweep]]
        section = 'A-B'
        add = [20, -20, 10]
        [[grid]]
        axes = [
            { section = 'A-B', scale = [2, 0.5] },
            { section = 'B-C', set = [4, 12] },
        ]",
    )
    .study("--out out");
    assert!(desk.rows("out/scenarios.csv")[2]["scenario"].starts_with("'=1+1"));
    let seen = drive(&desk.path("out/study.html"), "study/page.js");
    let expected = json!({
        "title": "</title><b>bold",
        "scenario": ["=1+1 </script><img src=x>", "1,480.00", "+370.00", "40", "+10", "0", "capacity of A-B +5"],
        "answers": [
            "The greatest gain is +1,110\u{a0}RUB at +20\u{a0}MW.",
            "The greatest gain is +148\u{a0}RUB at A-B ×2 and B-C 12\u{a0}MW.",
        ],
        "bars": 0,
        "sweepPoints": 4,
        "grid": [["4", "−518", "−518"], ["12", "−370", "+148"]],
        "bottleneck": ["1", "A → B", "+148.00", "+4", "2", "0"],
        "gains": ["Total", "—", "—", "+370.00", "+30.00"],
        "gainsOfNext": ["Итого", "—", "—", "+1\u{a0}110,00", "+90,00"],
        "durationCurves": 4,
    });
    assert_eq!(seen, expected);
}
