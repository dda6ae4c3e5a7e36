//! Which bids a round admits, and when it closes (§68, §70 to §74).

use std::collections::BTreeMap;

use jiff::{SignedDuration, Timestamp};

use super::ON_ADMISSION;
use super::bids::{Bid, Reason, Rejection};
use super::case::{Case, Round};
use super::selection::Market;
use crate::base::fault::excerpt;
use crate::base::text::{Text, text};
use crate::national::trace::{Trace, step};

const MAIN_TIME: SignedDuration = SignedDuration::from_mins(30);
const EXTENSION: SignedDuration = SignedDuration::from_mins(5);
const SHORTEST: SignedDuration = SignedDuration::from_mins(35);
const LONGEST: SignedDuration = SignedDuration::from_hours(5);

pub struct Admitted<'a> {
    /// Each producer's latest admitted bid.
    pub standing: BTreeMap<usize, &'a Bid>,
    /// From the opening to the close.
    pub duration: SignedDuration,
}

pub fn admit<'a>(
    case: &'a Case,
    round: Round,
    opens: Timestamp,
    market: &Market,
    rejections: &mut Vec<(&'a str, Rejection)>,
    trace: &mut Trace,
) -> Admitted<'a> {
    let mut admitted = Admitted { standing: BTreeMap::new(), duration: SHORTEST };
    for bid in case.bids.iter().filter(|bid| bid.round == round) {
        let (elapsed, id) = (bid.submitted_at.duration_since(opens), &bid.id);
        match admitted.judge(case, bid, elapsed, market) {
            Ok(producer) => {
                admitted.standing.insert(producer, bid);
                admitted.duration = (elapsed + EXTENSION).clamp(SHORTEST, LONGEST);
                trace.turn_to(&[&bid.producer]);
                step!(trace, ON_ADMISSION, "bid {id} is admitted, volume × price", "заявка {id} допущена, объём × цена",
                    "[{}] × [{}]", bid.volume, bid.price => "");
            }
            Err((reason, problem, remedy)) => {
                let (producer, mut fault) = (bid.producer.clone(), bid.spot.fault(problem, remedy));
                fault.place.column = None;
                rejections.push((id, Rejection { reason, producer, fault }));
            }
        }
    }
    admitted
}

impl Admitted<'_> {
    /// The bid's producer, or the first reason to reject it, with the problem and the remedy.
    fn judge(
        &self,
        case: &Case,
        bid: &Bid,
        elapsed: SignedDuration,
        market: &Market,
    ) -> Result<usize, (Reason, Text, Text)> {
        let Bid { volume, price, .. } = bid;
        let takes_part = |&index: &usize| bid.round.buys_from(case.producers[index].zone);
        let Some(producer) = case.producers.position(&bid.producer).filter(takes_part) else {
            let name = excerpt(&bid.producer);
            return Err((
                Reason::Producer,
                text!(
                    "\"{name}\" is not a listed producer of this round's zones",
                    "«{name}» не значится среди производителей в зонах этих торгов"
                ),
                text!("check the producer and the round", "проверьте производителя и торги"),
            ));
        };
        let (standing, cap) = (self.standing.get(&producer), case.price_cap.or_zero());
        let allowed = &market.allowed[producer] - &market.sold[producer];
        Err(if elapsed.is_negative() || elapsed > self.duration {
            let problem = if elapsed.is_negative() {
                text!("it came before the round opened", "она подана до начала торгов")
            } else {
                text!("it came after the round closed", "она подана после окончания торгов")
            };
            (
                Reason::Gate,
                problem,
                text!("check its time and utc_offset", "проверьте время подачи и utc_offset"),
            )
        } else if elapsed > MAIN_TIME && standing.is_none() {
            (
                Reason::LateEntry,
                text!(
                    "its producer had no bid admitted in the main time",
                    "у производителя нет заявки, допущенной в основное время"
                ),
                text!(
                    "a first bid must come within 30 minutes",
                    "первая заявка подаётся в течение 30 минут"
                ),
            )
        } else if *price > cap {
            (
                Reason::Cap,
                text!(
                    "the price {price} is above the cap of {cap}",
                    "цена {price} выше предельной, {cap}"
                ),
                text!("lower it", "снизьте её"),
            )
        } else if *volume > allowed {
            (
                Reason::Allowed,
                text!(
                    "the volume {volume} is above the {allowed} that its producer may still sell",
                    "объём {volume} больше оставшегося допустимого, {allowed}"
                ),
                text!("lower it", "уменьшите его"),
            )
        } else if let Some(Bid { volume, price, .. }) =
            standing.filter(|old| old.volume != *volume || old.price <= *price)
        {
            (
                Reason::Revision,
                text!(
                    "it does not revise the standing bid of {volume} at {price}",
                    "она не улучшает действующую заявку: {volume} по цене {price}"
                ),
                text!("keep the volume, and lower the price", "сохраните объём и снизьте цену"),
            )
        } else {
            return Ok(producer);
        })
    }
}
