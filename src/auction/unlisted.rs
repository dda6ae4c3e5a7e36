//! A buyer who is not in the collateral table, and the listed name that was probably meant.

use rustc_hash::FxHashMap;

use crate::auction::case::Collateral;
use crate::base::fault::{Fault, excerpt, skeleton};
use crate::base::text::text;

/// How many pairs of names are compared for one day, so that two long lists cannot stall it.
const MOST_COMPARISONS: usize = 100_000;

#[derive(Default)]
pub struct Unlisted<'a> {
    nearest: FxHashMap<&'a str, Option<&'a str>>,
    /// Each listed name after its core.
    listed: Vec<(String, &'a str)>,
}

impl<'a> Unlisted<'a> {
    pub fn fault(&mut self, buyer: &'a str, collateral: &'a Collateral) -> Fault {
        let nearest = self.nearest(buyer, collateral).map(excerpt);
        let buyer = excerpt(buyer);
        let problem = text!(
            "the buyer \"{buyer}\" is not in the collateral table, and so has no funds",
            "покупателя «{buyer}» нет в таблице обеспечения, поэтому у него нет средств"
        );
        let remedy = match nearest {
            Some(name) if name.trim_start_matches('0') == buyer.trim_start_matches('0') => text!(
                "the table has \"{name}\", so a leading zero was probably lost: store the names as text, and type it again",
                "в таблице есть «{name}»: вероятно, потерян ноль в начале; задайте столбцу текстовый формат и наберите заново"
            ),
            Some(name) => text!(
                "the nearest name there is \"{name}\": if that is the buyer, write it the same in both tables",
                "ближе всего название «{name}»: если это он, запишите его в обеих таблицах одинаково"
            ),
            None => {
                text!("add a row with its free funds", "добавьте строку с его свободным остатком")
            }
        };
        Fault::new("collateral", problem, remedy)
    }

    fn nearest(&mut self, buyer: &'a str, collateral: &'a Collateral) -> Option<&'a str> {
        if let Some(&known) = self.nearest.get(buyer) {
            return known;
        }
        if self.nearest.len() * collateral.len() > MOST_COMPARISONS {
            return None;
        }
        if self.listed.is_empty() {
            self.listed = collateral.keys().map(|name| (core(name), name.as_str())).collect();
        }
        let own = core(buyer);
        let near =
            self.listed.iter().filter_map(|(other, name)| Some((distance(&own, other)?, *name)));
        let nearest = near.min().map(|(_, name)| name);
        self.nearest.insert(buyer, nearest);
        nearest
    }
}

/// The words of a name in order of the alphabet, without signs, letter case and leading zeros.
fn core(name: &str) -> String {
    let name = skeleton(&excerpt(name.strip_suffix(".0").unwrap_or(name)).replace(['ё', 'Ё'], "е"));
    let words = name.split(|c: char| !c.is_alphanumeric()).map(|word| word.trim_start_matches('0'));
    let mut words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    words.sort_unstable();
    words.join(" ")
}

/// `None` where the names are far apart. One that only adds words, such as a legal form, is nearer
/// than any with other letters.
fn distance(own: &str, other: &str) -> Option<(bool, usize)> {
    let is_within = |a: &str, b: &str| a.split(' ').all(|word| b.split(' ').any(|own| own == word));
    let edits = strsim::osa_distance(own, other);
    let is_nested = is_within(own, other) || is_within(other, own);
    (is_nested || 2 * edits <= own.chars().count()).then_some((!is_nested, edits))
}
