//! What one row of allocations means in its hour.

use rustc_hash::FxHashMap;

use super::super::model::Hour;
use super::super::number::at_scale;
use super::super::table::shortened;
use super::super::verdict::Rule;
use super::Breach;
use crate::base::text::text;
use crate::base::units::Exact;

/// The index of each of the hour's bids.
pub fn by_id<'a>(hour: &'a Hour) -> FxHashMap<&'a str, usize> {
    hour.bids.iter().zip(0..).map(|(bid, at)| (&*bid.submitted.id, at)).collect()
}

/// The model bid that a row names.
pub fn locate(
    hour: &Hour,
    by_id: &FxHashMap<&str, usize>,
    id: &str,
    route: &str,
) -> Result<usize, Breach> {
    let Some(&bid) = by_id.get(id) else {
        let id = shortened(id);
        let problem = text!(
            "{id} is not an admitted bid with volume and a route in this hour",
            "в этом часе нет допущенной заявки {id} с объёмом и открытым маршрутом"
        );
        return Err((Rule::Admission, problem));
    };
    let mut model_bids = hour.bids[bid].model_bids.clone();
    model_bids.find(|&at| hour.model_bids[at].route.label == route).ok_or_else(|| {
        let (id, route) = (shortened(id), shortened(route));
        let problem = text!(
            "route {route} is not open to bid {id}",
            "маршрут {route} недоступен заявке {id}"
        );
        (Rule::Routes, problem)
    })
}

/// The volume that a row gives the model bid `at`.
pub fn steps(hour: &Hour, at: usize, volume: Option<Exact>, written: &str) -> Result<i64, Breach> {
    let (step, most) = (hour.day.step, hour.bids[hour.model_bids[at].bid].volume);
    let units = volume.and_then(|volume| at_scale(volume, step.scale()));
    let steps = units.filter(|units| units % step.mantissa() == 0).map(|u| u / step.mantissa());
    let steps = steps.and_then(|steps| i64::try_from(steps).ok());
    steps.filter(|steps| (1..=most).contains(steps)).ok_or_else(|| {
        let (found, most) = (shortened(written), hour.day.in_units(most, 0));
        let problem = text!(
            "the volume is {found}, and must be a multiple of {step}, above 0 and at most {most}",
            "указан объём {found}, а он должен быть кратен {step}, больше 0 и не больше {most}"
        );
        (Rule::Range, problem)
    })
}
