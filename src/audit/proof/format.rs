//! `proof.txt`: a line for each step.

use std::fmt::{self, Write};
use std::str::{FromStr, SplitAsciiWhitespace as Words};

use super::HourProof;
use crate::base::text::{Text, text};
use crate::solver::certificate::{Certificate, Claim, Knapsack, Multipliers, Row, Step, Weights};

const HEADER: &str = "crossclear-proof 2";
/// Its hours claim only the greatest welfare.
const FIRST_HEADER: &str = "crossclear-proof 1";
const WELFARE_ONLY: &str = " welfare";
const END: &str = "end";

/// Takes each hour's number and certificate.
pub fn write<'a>(hours: impl Iterator<Item = (u32, &'a Certificate)>) -> Vec<u8> {
    let mut out = format!("{HEADER}\n");
    for (hour, Certificate { claim, steps }) in hours {
        let claim = if *claim == Claim::Welfare { WELFARE_ONLY } else { "" };
        out += &format!("hour {hour}{claim}\n");
        for step in steps {
            // Writing to a string cannot fail.
            let _ = write_step(&mut out, step);
            out.push('\n');
        }
    }
    (out + END + "\n").into_bytes()
}

fn write_step(out: &mut String, step: &Step) -> fmt::Result {
    match step {
        Step::Price { market, price } => write!(out, "price {market} {price}"),
        Step::Minimum { bid } => write!(out, "minimum {bid}"),
        Step::Limit { row, at_most } => {
            out.push_str("limit");
            write_row(out, *row, &[*at_most])
        }
        Step::Order { better, worse } => write!(out, "order {better} {worse}"),
        Step::Sum { terms, grain, at_most } => {
            write!(out, "sum {grain} {at_most}")?;
            terms.iter().try_for_each(|(model_bid, factor)| write!(out, " {model_bid}:{factor}"))
        }
        Step::Bound(multipliers) => write_multipliers(out, "bound", multipliers),
        Step::Fix { multipliers, bids } => {
            write_multipliers(out, "fix", multipliers)?;
            let state = |is_on: bool| if is_on { "on" } else { "off" };
            bids.iter().try_for_each(|&(bid, is_on)| write!(out, " {}:{bid}", state(is_on)))
        }
        Step::Knapsacks { multipliers, knapsacks } => {
            write_multipliers(out, "knapsacks", multipliers)?;
            knapsacks.iter().try_for_each(|Knapsack { loss, share, weights }| {
                out.push_str(" ; ");
                write_vector(out, loss)?;
                if *share != 1 {
                    write!(out, "*{share}")?;
                }
                write_weights(out, weights)
            })
        }
        Step::Tie { multipliers, volumes } => {
            write_multipliers(out, "tie", multipliers)?;
            volumes.iter().try_for_each(|(model_bid, weights)| {
                write!(out, " ; {model_bid}")?;
                write_weights(out, weights)
            })
        }
    }
}

fn write_multipliers(out: &mut String, word: &str, multipliers: &Multipliers) -> fmt::Result {
    write!(out, "{word} {}", multipliers.scale)?;
    multipliers.rows.iter().try_for_each(|(row, multiplier)| write_row(out, *row, multiplier))
}

fn write_weights(out: &mut String, weights: &Weights) -> fmt::Result {
    weights.iter().try_for_each(|&(row, weight)| write_row(out, row, &[weight]))
}

fn write_row(out: &mut String, row: Row, numbers: &[i64]) -> fmt::Result {
    let (letter, index) = match row {
        Row::Balance(index) => ('b', index),
        Row::Net(index) => ('n', index),
        Row::Gross(index) => ('g', index),
        Row::Sum(index) => ('s', index),
    };
    write!(out, " {letter}{index}:")?;
    write_vector(out, numbers)
}

/// Zeros at the end are left out.
fn write_vector(out: &mut String, numbers: &[i64]) -> fmt::Result {
    let last = numbers.iter().rposition(|&number| number != 0).unwrap_or(0);
    numbers[..last].iter().try_for_each(|number| write!(out, "{number},"))?;
    write!(out, "{}", numbers[last])
}

/// Fails with a line number and what is wrong there.
pub fn parse(bytes: &[u8]) -> Result<Vec<HourProof>, (u32, Text)> {
    let text = String::from_utf8_lossy(bytes);
    let mut lines = text.lines().zip(1..);
    let Some((header @ (HEADER | FIRST_HEADER), _)) = lines.next() else {
        let problem =
            text!("the first line must be `{HEADER}`", "первой строкой должно быть `{HEADER}`");
        return Err((1, problem));
    };
    let mut hours: Vec<HourProof> = Vec::new();
    let mut last = 1;
    while let Some((content, line)) = lines.next() {
        if content == END && lines.clone().all(|(rest, _)| rest.is_empty()) {
            return Ok(hours);
        }
        let read = match content.strip_prefix("hour ") {
            Some(rest) => {
                let number = rest.strip_suffix(WELFARE_ONLY).unwrap_or(rest);
                let is_full = header == HEADER && number == rest;
                let claim = if is_full { Claim::AllCriteria } else { Claim::Welfare };
                let certificate = Certificate { claim, steps: Vec::new() };
                number.parse().ok().map(|hour| hours.push(HourProof { hour, line, certificate }))
            }
            None => (hours.last_mut().zip(step(content)))
                .map(|(hour, step)| hour.certificate.steps.push(step)),
        };
        read.ok_or_else(|| (line, text!("the line cannot be read", "строка не читается")))?;
        last = line;
    }
    Err((last, text!("the file is cut short: no `{END}`", "файл оборван: нет строки `{END}`")))
}

fn step(line: &str) -> Option<Step> {
    let mut parts = line.split(';').map(str::split_ascii_whitespace);
    let words = &mut parts.next()?;
    let step = match words.next()? {
        "price" => Step::Price { market: number(words)?, price: number(words)? },
        "minimum" => Step::Minimum { bid: number(words)? },
        "limit" => {
            let (name, at_most) = words.next()?.split_once(':')?;
            Step::Limit { row: row(name)?, at_most: at_most.parse().ok()? }
        }
        "order" => Step::Order { better: number(words)?, worse: number(words)? },
        "sum" => {
            let (grain, at_most) = (number(words)?, number(words)?);
            let term = |word: &str| {
                let (model_bid, factor) = word.split_once(':')?;
                model_bid.parse().ok().zip(factor.parse().ok())
            };
            Step::Sum { terms: words.map(term).collect::<Option<_>>()?, grain, at_most }
        }
        "fix" => priced(words).map(|(multipliers, bids)| Step::Fix { multipliers, bids })?,
        "bound" => Step::Bound(multipliers(words)?),
        "knapsacks" => {
            let knapsack = |mut words: Words| {
                let claim = words.next()?;
                let (loss, share) = claim.split_once('*').unwrap_or((claim, "1"));
                let (loss, share) = (vector(loss)?, share.parse().ok()?);
                Some(Knapsack { loss, share, weights: weights(words)? })
            };
            let knapsacks = parts.by_ref().map(knapsack).collect::<Option<_>>()?;
            Step::Knapsacks { multipliers: multipliers(words)?, knapsacks }
        }
        "tie" => {
            let volume = |mut words: Words| Some((number(&mut words)?, weights(words)?));
            let volumes = parts.by_ref().map(volume).collect::<Option<_>>()?;
            Step::Tie { multipliers: multipliers(words)?, volumes }
        }
        _ => return None,
    };
    (words.next().is_none() && parts.next().is_none()).then_some(step)
}

fn number<T: FromStr>(words: &mut Words) -> Option<T> {
    words.next()?.parse().ok()
}

fn vector(word: &str) -> Option<[i64; 4]> {
    let mut vector = [0; 4];
    for (index, number) in word.split(',').enumerate() {
        *vector.get_mut(index)? = number.parse().ok()?;
    }
    Some(vector)
}

fn row(name: &str) -> Option<Row> {
    let (letter, index) = name.split_at_checked(1)?;
    let row = match letter {
        "b" => Row::Balance,
        "n" => Row::Net,
        "g" => Row::Gross,
        "s" => Row::Sum,
        _ => return None,
    };
    index.parse().ok().map(row)
}

fn weights(words: Words) -> Option<Weights> {
    let weight = |word: &str| {
        let (name, weight) = word.split_once(':')?;
        row(name).zip(weight.parse().ok())
    };
    words.map(weight).collect()
}

fn multipliers(words: &mut Words) -> Option<Multipliers> {
    priced(words).filter(|(_, bids)| bids.is_empty()).map(|(multipliers, _)| multipliers)
}

/// A scale, then multipliers and bids.
fn priced(words: &mut Words) -> Option<(Multipliers, Vec<(usize, bool)>)> {
    let (scale, mut rows, mut bids) = (number(words)?, Vec::new(), Vec::new());
    for word in words {
        match word.split_once(':')? {
            (state @ ("on" | "off"), bid) => bids.push((bid.parse().ok()?, state == "on")),
            (name, multiplier) => rows.push((row(name)?, vector(multiplier)?)),
        }
    }
    Some((Multipliers { scale, rows }, bids))
}

#[cfg(test)]
mod tests {
    use super::*;

    const EVERY_STEP: &str = "crossclear-proof 2\nhour 7\nprice 2 -150\nminimum 3\norder 3 4\n\
        limit n2:-40\n\
        sum 10 34 0:1 5:-2\nfix 4 b2:-7,0,3 n0:1 g1:2 s0:3 on:1 off:2\nbound 0\n\
        knapsacks 6 b0:0,0,0,1 ; 0,5*3 b0:1 n2:-1 ; 7\ntie 1 b0:5,1 ; 3 b0:-1\n\
        hour 8 welfare\nbound 1 b0:5\nend\n";

    #[test]
    fn every_step_is_written_as_it_is_read() {
        let hours = parse(EVERY_STEP.as_bytes()).unwrap();
        assert_eq!((hours[1].line, hours[0].certificate.steps.len()), (12, 9));
        assert_eq!(
            write(hours.iter().map(|hour| (hour.hour, &hour.certificate))),
            EVERY_STEP.as_bytes()
        );
    }

    #[test]
    fn a_file_cut_anywhere_is_refused() {
        for length in 0..EVERY_STEP.len() - 1 {
            assert!(parse(&EVERY_STEP.as_bytes()[..length]).is_err(), "{length}");
        }
    }
}
