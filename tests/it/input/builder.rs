//! Cases built in code.

use crossclear::{
    Bid, Case, CaseBuilder, Decimal, Error, Offer, RejectionReason, Settings, Side, clear,
};

fn line() -> CaseBuilder {
    let mut builder = Case::builder("2027-01-15".parse().unwrap(), "RUB", 1).hours(1);
    for zone in ["KG", "KZ", "RU"] {
        builder = builder.zone(zone, zone);
    }
    for (id, [a, b]) in [("KG-KZ", ["KG", "KZ"]), ("KZ-RU", ["KZ", "RU"])] {
        builder = builder.section(id, [a, b]).capacity(a, b, None, 100).capacity(b, a, None, 100);
    }
    let sell = bid("S", Side::Sell).offer(Offer::new(1, 50).price("KG-KZ", 900));
    let buy = bid("B", Side::Buy).offer(Offer::new(1, 40).price("KZ-RU", 2000));
    builder.tariff("KZ", None, Some("KZ-RU"), None, Decimal::new(995, 1)).bid(sell).bid(buy)
}

fn bid(id: &str, side: Side) -> Bid {
    let zone = if side == Side::Sell { "KG" } else { "RU" };
    Bid::new(id, id, side, zone, "2027-01-14T05:00:00Z".parse().unwrap())
}

fn outcome(builder: CaseBuilder) -> (Decimal, Vec<RejectionReason>) {
    let clearing = clear(&builder.build().unwrap(), &Settings::default()).unwrap();
    (clearing.welfare(), clearing.rejections().map(|rejection| rejection.reason()).collect())
}

#[test]
fn each_part_of_a_case_takes_effect() {
    use RejectionReason::{Collateral, Form, Gate};
    assert_eq!(outcome(line()), (40_000.into(), vec![]));
    assert_eq!(outcome(line().capacity("KZ", "RU", Some(1), 10)).0, 10_000.into());
    assert_eq!(
        outcome(line().counterflow_coefficient("KG-KZ", Decimal::new(2, 1))).0,
        20_000.into()
    );
    assert_eq!(outcome(line().deviation_contract("KZ-RU", false)).0, 0.into());
    assert_eq!(outcome(line().collateral("B", 79_999)).1, [Collateral]);
    assert_eq!(outcome(line().price_cap(1999)).1, [Form]);
    assert_eq!(outcome(line().volume_step(25)).1, [Form]);
    assert_eq!(
        outcome(line().gate_closes("2027-01-14T04:59:59Z".parse().unwrap())).1,
        [Gate, Gate]
    );
}

#[test]
fn a_faulty_bid_is_rejected_and_the_rest_clear() {
    let offers = [
        None,
        Some(Offer::new(1, 5)),
        Some(Offer::new(1, 5).min_volume(6).price("KG-KZ", 1)),
        Some(Offer::new(1, Decimal::MAX).price("KG-KZ", 1)),
    ];
    for offer in offers {
        let faulty = offer.into_iter().fold(bid("X", Side::Sell), Bid::offer);
        assert_eq!(outcome(line().bid(faulty)), (40_000.into(), vec![RejectionReason::Form]));
    }
}

#[test]
fn other_faults_come_all_at_once() {
    let faulty =
        line().capacity("KG", "RU", None, 5).collateral("B", -1).tariff("BY", None, None, None, 1);
    let Err(Error::Input(faults)) = faulty.build() else { panic!("the case was built") };
    assert_eq!(faults.count(), 3, "{faults}");
    assert!(line().hours(0).build().is_err() && line().zone("A>B", "A").build().is_err());
}
