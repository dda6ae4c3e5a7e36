//! A bid's explanation as JSON. Decimals are strings, so that no reader rounds them.

use serde_json::{Value, json};

use super::summary::Totals;
use super::{ExplainedDeal, ExplainedHour, ExplainedRoute, Explanation, Subject, Threshold};
use crate::auction::case::Direction;
use crate::auction::clearing::Crossing;
use crate::base::text::Lang;
use crate::base::units::{Price, Steps};
use crate::results::outcomes::Reason;

impl Explanation<'_> {
    pub(crate) fn json(&self, lang: Lang) -> Value {
        let case = &self.auction.case;
        let mut json = match self.subject {
            Subject::Rejected(rejection) => json!({
                "bid": rejection.bid,
                "admitted": false,
                "reason": rejection.reason.as_str(),
                "detail": self.detail(rejection, lang),
            }),
            Subject::Admitted { bid, rank } => json!({
                "bid": bid.id,
                "admitted": true,
                "participant": &*bid.participant,
                "side": bid.side.as_str(),
                "zone": case.topology.zone(bid.zone).id,
                "rank": rank,
                "currency": case.terms.currency,
                "summary": self.summary_json(),
                "hours": self.hours.iter().map(|hour| self.hour_json(hour)).collect::<Vec<_>>(),
            }),
        };
        if self.is_for_participant {
            withhold(&mut json);
        }
        json
    }

    fn summary_json(&self) -> Value {
        let mut summary = Totals::of([self]).json(self.auction);
        let reasons = self.hours_by_reason().into_iter().map(|(reason, hours)| {
            let full = reason.direction().map(|full| self.direction_json(full));
            json!({ "reason": reason.as_str(), "full": full, "hours": hours })
        });
        summary["reasons"] = reasons.collect();
        summary
    }

    fn hour_json(&self, hour: &ExplainedHour) -> Value {
        json!({
            "hour": self.auction.case.terms.hour_number(hour.hour),
            "status": hour.status.as_str(),
            "offered": self.mwh(hour.quotes[0].volume),
            "minimum": self.mwh(hour.quotes[0].least()),
            "accepted": self.mwh(hour.accepted),
            "reason": hour.reason.as_str(),
            "full": hour.reason.direction().map(|full| self.direction_json(full)),
            "routes": hour.routes.iter().map(|route| self.route_json(route)).collect::<Vec<_>>(),
            "deals": hour.deals.iter().map(|deal| self.deal_json(deal)).collect::<Vec<_>>(),
            "threshold": hour.threshold.map(|threshold| self.threshold_json(threshold)),
        })
    }

    fn route_json(&self, explained: &ExplainedRoute) -> Value {
        json!({
            "route": explained.route.label,
            "open": explained.terms.is_some(),
            "section": self.auction.case.topology.section(explained.route.priced_at).id,
            "price": price(explained.price),
            "transit_rate": explained.terms.map(|(rate, _)| price(rate)),
            "model_price": explained.terms.map(|(_, model_price)| price(model_price)),
            "market": self.direction_json(explained.route.market()),
            "market_price": explained.market.and_then(|market| market.price).map(|p| p.to_string()),
            "price_rule": explained.market.map(|market| market.rule.as_str()),
            "accepted": self.mwh(explained.accepted),
            "reason": explained.reason.map(Reason::as_str),
            "full": explained.reason.and_then(Reason::direction).map(|full| self.direction_json(full)),
        })
    }

    fn deal_json(&self, deal: &ExplainedDeal) -> Value {
        json!({
            "deal": deal.number,
            "other_bid": deal.other.id,
            "other_participant": &*deal.other.participant,
            "route": deal.route,
            "volume": self.mwh(deal.volume),
            "price": deal.price.to_string(),
            "seller_receives": deal.payment.seller_receives.exact().to_string(),
            "transit_cost": deal.payment.transit_cost.exact().to_string(),
            "buyer_pays": deal.payment.buyer_pays.exact().to_string(),
        })
    }

    fn threshold_json(&self, threshold: Threshold) -> Value {
        match threshold {
            Threshold::At { price: at, volume, worse } => json!({
                "kind": "found", "price": price(at), "volume": self.mwh(volume), "fails_at": price(worse),
            }),
            Threshold::Always(at) => json!({ "kind": "any_price", "price": price(at) }),
            Threshold::Never { price: at, is_set_by_collateral } => json!({
                "kind": "no_price", "fails_at": price(at), "set_by_collateral": is_set_by_collateral,
            }),
            Threshold::Unknown => json!({ "kind": "unknown" }),
        }
    }

    fn direction_json(&self, direction: Direction) -> Value {
        let Crossing { section, from, to } = Crossing::of(&self.auction.case.topology, direction);
        json!({ "section": section, "from": from, "to": to })
    }

    fn mwh(&self, volume: Steps) -> String {
        self.auction.case.terms.volume_step.mwh(volume).to_string()
    }
}

/// Takes out the keys that give another's bid away, at any depth.
fn withhold(json: &mut Value) {
    match json {
        Value::Object(members) => {
            members.retain(|key, _| !["rank", "threshold", "other_bid"].contains(&key.as_str()));
            members.values_mut().for_each(withhold);
        }
        Value::Array(items) => items.iter_mut().for_each(withhold),
        _ => {}
    }
}

fn price(price: Price) -> String {
    price.exact().to_string()
}
