//! Explanations as a participant may be handed them: with nothing that gives another's bid away.

use serde_json::{Value, json};

use super::summary::Totals;
use super::{Explanation, Subject, find, hour_index, subjects, unknown_bid};
use crate::auction::Auction;
use crate::auction::case::{Case, Rejection, RejectionReason};
use crate::auction::clearing::Clearing;
use crate::base::error::Error;
use crate::base::fault::{Fault, Place, suggestion};
use crate::base::text::{Lang, text};
use crate::tables::formula::unguard;

/// All the bids of one participant, each in its view.
pub struct Portfolio<'a> {
    pub(super) auction: &'a Auction,
    pub(super) participant: &'a str,
    pub(super) bids: Vec<Explanation<'a>>,
}

impl Explanation<'_> {
    /// What the bid's participant may see: no threshold price, no rank, and no other bid's id.
    ///
    /// [`Clearing::explain_to`] gives the same without first searching for the threshold.
    #[must_use]
    pub fn for_participant(mut self) -> Self {
        self.hours.iter_mut().for_each(|hour| hour.threshold = None);
        Self { is_for_participant: true, ..self }
    }

    /// What was wrong with a rejected bid.
    pub(super) fn detail(&self, rejection: &Rejection, lang: Lang) -> String {
        if self.is_for_participant {
            rejection_for_participant(&self.auction.case, rejection).fault.describe(lang)
        } else {
            rejection.fault.describe(lang)
        }
    }
}

impl Clearing {
    /// Explains to a participant one of its own bids, in one hour or in all. It calls no solver.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] where the case has no such hour, or the participant no such bid. Another's
    /// bid gives the same error as one that does not exist.
    pub fn explain_to(
        &self,
        participant: &str,
        id: &str,
        hour: Option<u32>,
    ) -> Result<Explanation<'_>, Error> {
        let own = self.bids_of(participant);
        let with_id = |id| own.iter().find(|bid| bid.id() == id);
        let Some(&subject) = with_id(id).or_else(|| with_id(unguard(id))) else {
            let remedy = suggestion(id, own.iter().map(|bid| bid.id())).unwrap_or_else(|| {
                text!("take an id from its statement", "возьмите номер заявки из его выписки")
            });
            let problem =
                text!("{participant} has no bid {id}", "у участника {participant} нет заявки {id}");
            return Err(Fault::new("unknown bid", problem, remedy).into());
        };
        Ok(self.explain_for_participant(&[subject], hour)?.remove(0))
    }

    pub(crate) fn explain_to_its_participant(
        &self,
        id: &str,
        hour: Option<u32>,
    ) -> Result<Explanation<'_>, Error> {
        let subject = find(&self.auction, id).ok_or_else(|| unknown_bid(&self.auction, id))?;
        Ok(self.explain_for_participant(&[subject], hour)?.remove(0))
    }

    pub(crate) fn portfolio(&self, name: &str, hour: Option<u32>) -> Result<Portfolio<'_>, Error> {
        let (auction, own) = (&self.auction, self.bids_of(name));
        let Some(participant) = own.first().and_then(|bid| bid.participant()) else {
            let names = subjects(auction).filter_map(Subject::participant);
            let remedy = suggestion(name, names).unwrap_or_else(|| {
                text!("take a name from the table of bids", "возьмите название из таблицы заявок")
            });
            let problem = text!("{name} has no bids", "у участника {name} нет заявок");
            return Err(Fault::new("unknown participant", problem, remedy).into());
        };
        Ok(Portfolio { auction, participant, bids: self.explain_for_participant(&own, hour)? })
    }

    pub(crate) fn names_only_a_participant(&self, name: &str) -> bool {
        find(&self.auction, name).is_none() && !self.bids_of(name).is_empty()
    }

    /// By id.
    fn bids_of(&self, participant: &str) -> Vec<Subject<'_>> {
        let of = |name| subjects(&self.auction).filter(move |bid| bid.participant() == Some(name));
        let mut own: Vec<_> = of(participant).collect();
        if own.is_empty() {
            own.extend(of(unguard(participant)));
        }
        own.sort_by_key(|bid| bid.id());
        own
    }

    fn explain_for_participant<'a>(
        &'a self,
        bids: &[Subject<'a>],
        hour: Option<u32>,
    ) -> Result<Vec<Explanation<'a>>, Error> {
        let only = hour.map(|number| hour_index(&self.auction, number)).transpose()?;
        Ok(self.explain_all(bids, only).into_iter().map(Explanation::for_participant).collect())
    }
}

impl Portfolio<'_> {
    pub fn json(&self, lang: Lang) -> Value {
        json!({
            "participant": self.participant,
            "currency": self.auction.case.terms.currency,
            "summary": Totals::of(&self.bids).json(self.auction),
            "bids": self.bids.iter().map(|bid| bid.json(lang)).collect::<Vec<_>>(),
        })
    }
}

/// A rejection with no place in the common book, and no word taken from another's row.
pub fn rejection_for_participant(case: &Case, rejection: &Rejection) -> Rejection {
    let mut fault = rejection.fault.clone();
    fault.place = Place { column: fault.place.column, ..Place::default() };
    let is_listed = |name| case.collateral.as_ref().is_some_and(|funds| funds.contains_key(name));
    match rejection.participant.as_deref() {
        None => {
            let problem = text!(
                "its rows name no participant, or more than one",
                "в строках заявки участник не указан или указаны разные участники"
            );
            let remedy = text!(
                "name the participant on every row, and give the bid an id of its own",
                "укажите участника в каждой строке и дайте заявке отдельный номер"
            );
            fault = Fault::new(fault.kind, problem, remedy);
        }
        // The operator's remedy suggests the nearest name in the table, which is someone else's.
        Some(name) if rejection.reason == RejectionReason::Collateral && !is_listed(name) => {
            fault.remedy = text!(
                "ask the clearing house to state your free funds under this name",
                "попросите клиринговую организацию сообщить ваш свободный остаток под этим названием"
            );
        }
        Some(_) => {}
    }
    Rejection { fault, ..rejection.clone() }
}
