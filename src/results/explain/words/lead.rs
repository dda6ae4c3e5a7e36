//! The few lines that an explanation starts with.

use super::{Wording, money, plain};
use crate::auction::case::SubmittedBid;
use crate::base::text::{Lang, Text, listed, printable, text};
use crate::results::explain::summary::Totals;
use crate::results::explain::{Explanation, Portfolio, Subject};
use crate::results::tables::columns::REJECTION_REASONS;

impl Explanation<'_> {
    pub(super) fn summary(&self, lang: Lang) -> Vec<Text> {
        match self.subject {
            Subject::Admitted { bid, rank } => Wording { explanation: self, bid, lang }.lead(rank),
            Subject::Rejected(rejection) => {
                let (id, reason) = (&rejection.bid, rejection.reason.as_str());
                let label = REJECTION_REASONS.iter().find(|label| label.name == reason);
                let (ru, fault) = (label.map_or(reason, |l| l.ru), self.detail(rejection, lang));
                vec![
                    text!(
                        "Bid {id} was not admitted ({reason}), so it took no part in the auction.",
                        "Заявка {id} не допущена ({ru}) и в торгах не участвовала."
                    ),
                    text!("  {fault}", "  {fault}"),
                ]
            }
        }
    }
}

impl Wording<'_> {
    fn lead(&self, rank: u32) -> Vec<Text> {
        let (explanation, SubmittedBid { id, participant, .. }) = (self.explanation, self.bid);
        let case = &explanation.auction.case;
        let (zone, currency) = (&case.topology.zone(self.bid.zone).id, &case.terms.currency);
        let at = case.terms.utc_offset.to_datetime(self.bid.submitted_at);
        let (en, ru) = (at.strftime("%Y-%m-%d at %H:%M:%S"), at.strftime("%d.%m.%Y в %H:%M:%S"));
        let all = explanation.auction.admission.ranked.len();
        let rank = self.say(if explanation.is_for_participant {
            Text::default()
        } else {
            text!(", rank {rank} of {all}", ", {rank}-я по счёту из {all}")
        });
        let mut lines = vec![
            self.by_side(
                text!(
                    "Bid {id}: {participant} sells from zone {zone}.",
                    "Заявка {id} на продажу: участник {participant}, зона {zone}."
                ),
                text!(
                    "Bid {id}: {participant} buys into zone {zone}.",
                    "Заявка {id} на покупку: участник {participant}, зона {zone}."
                ),
            ),
            text!(
                "Submitted on {en} market time{rank}. Prices are in {currency}/MWh.",
                "Подана {ru} по времени рынка{rank}. Цены в {currency}/МВт·ч."
            ),
        ];
        if explanation.hours.is_empty() {
            lines.push(text!("It does not name that hour.", "Этого часа в заявке нет."));
            return lines;
        }
        lines.push(self.total());
        for (reason, hours) in explanation.hours_by_reason() {
            let label = self.say(match hours.len() {
                1 => text!("hour", "час"),
                _ => text!("hours", "часы"),
            });
            let full = reason.direction().map(|full| format!(" ({})", self.arrow(full)));
            let (hours, why, full) = (runs(&hours), reason.words(), full.unwrap_or_default());
            let Text { en, ru } = why;
            lines.push(text!("  {en}{full}: {label} {hours}", "  {ru}{full}: {label} {hours}"));
        }
        lines
    }

    fn total(&self) -> Text {
        let totals = Totals::of([self.explanation]);
        let step = self.explanation.auction.case.terms.volume_step;
        let [offered, sold, bought] =
            [totals.offered, totals.sold, totals.bought].map(|sum| self.plain(step.scaled(sum)));
        let (receives, pays) = (self.money(totals.receives), self.money(totals.pays));
        self.by_side(
            text!(
                "In all it sells {sold} of {offered} MWh and receives {receives}.",
                "Всего продано {sold} из {offered} МВт·ч, к получению {receives}."
            ),
            text!(
                "In all it buys {bought} of {offered} MWh and pays {pays}.",
                "Всего куплено {bought} из {offered} МВт·ч, к оплате {pays}."
            ),
        )
    }
}

impl Portfolio<'_> {
    /// The participant's totals, and then each bid's summary. With one hour asked for, or one bid
    /// in all, the details fit too.
    pub fn describe(&self, lang: Lang) -> String {
        let (terms, totals) = (&self.auction.case.terms, Totals::of(&self.bids));
        let (name, all) = (self.participant, self.bids.len());
        let admitted =
            self.bids.iter().filter(|bid| matches!(bid.subject, Subject::Admitted { .. })).count();
        let [sold, bought] =
            [totals.sold, totals.bought].map(|sum| plain(terms.volume_step.scaled(sum), lang));
        let [receives, pays] = [totals.receives, totals.pays].map(|sum| money(sum, terms, lang));
        let join = |lines: &[Text]| {
            lines.iter().map(|line| printable(line.get(lang))).collect::<Vec<_>>().join("\n")
        };
        let mut parts = vec![join(&[
            text!(
                "Participant {name}. Bids admitted: {admitted} of {all}.",
                "Участник {name}. Допущено заявок: {admitted} из {all}."
            ),
            text!(
                "It sells {sold} MWh and receives {receives}.",
                "Продано {sold} МВт·ч, к получению {receives}."
            ),
            text!(
                "It buys {bought} MWh and pays {pays}.",
                "Куплено {bought} МВт·ч, к оплате {pays}."
            ),
        ])];
        if all == 1 || self.bids.iter().all(|bid| bid.hours.len() <= 1) {
            parts.extend(self.bids.iter().map(|bid| bid.describe(lang)));
        } else {
            parts.extend(self.bids.iter().map(|bid| join(&bid.summary(lang))));
            parts.push(join(&[text!(
                "For routes and deals, name a bid or an --hour.",
                "Чтобы увидеть маршруты и сделки, укажите заявку или час (--hour)."
            )]));
        }
        parts.join("\n\n")
    }
}

/// Rising numbers, with each run of them written as `first-last`.
fn runs(numbers: &[u32]) -> String {
    listed(numbers.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    }))
}
