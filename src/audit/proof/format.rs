//! `proof.txt`: a line for each step.

use std::fmt::{self, Write};
use std::str::SplitAsciiWhitespace as Words;

use super::HourProof;
use crate::base::text::{Text, text};
use crate::solver::certificate::{Certificate, Multipliers, Row, Step};

const HEADER: &str = "crossclear-proof 1";
const END: &str = "end";

/// Takes each hour's number and certificate.
pub fn write<'a>(hours: impl Iterator<Item = (u32, &'a Certificate)>) -> Vec<u8> {
    let mut out = format!("{HEADER}\n");
    for (hour, steps) in hours {
        out += &format!("hour {hour}\n");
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
    }
}

fn write_multipliers(out: &mut String, word: &str, multipliers: &Multipliers) -> fmt::Result {
    write!(out, "{word} {}", multipliers.scale)?;
    multipliers.rows.iter().try_for_each(|&(row, multiplier)| {
        let (letter, index) = match row {
            Row::Balance(index) => ('b', index),
            Row::Net(index) => ('n', index),
            Row::Gross(index) => ('g', index),
            Row::Sum(index) => ('s', index),
        };
        write!(out, " {letter}{index}:{multiplier}")
    })
}

/// Fails with a line number and what is wrong there.
pub fn parse(bytes: &[u8]) -> Result<Vec<HourProof>, (u32, Text)> {
    let text = String::from_utf8_lossy(bytes);
    let mut lines = text.lines().zip(1..);
    if lines.next().is_none_or(|(first, _)| first != HEADER) {
        let problem =
            text!("the first line must be `{HEADER}`", "первой строкой должно быть `{HEADER}`");
        return Err((1, problem));
    }
    let mut hours: Vec<HourProof> = Vec::new();
    let mut last = 1;
    while let Some((content, line)) = lines.next() {
        if content == END && lines.clone().all(|(rest, _)| rest.is_empty()) {
            return Ok(hours);
        }
        let read = match content.strip_prefix("hour ") {
            Some(hour) => hour
                .parse()
                .ok()
                .map(|hour| hours.push(HourProof { hour, line, steps: Vec::new() })),
            None => hours.last_mut().zip(step(content)).map(|(hour, step)| hour.steps.push(step)),
        };
        read.ok_or_else(|| (line, text!("the line cannot be read", "строка не читается")))?;
        last = line;
    }
    Err((last, text!("the file is cut short: no `{END}`", "файл оборван: нет строки `{END}`")))
}

fn step(line: &str) -> Option<Step> {
    let mut words = line.split_ascii_whitespace();
    let words = &mut words;
    let step = match words.next()? {
        "price" => Step::Price { market: number(words)?, price: number(words)? },
        "minimum" => Step::Minimum { bid: number(words)? },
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
        "bound" => Step::Bound(priced(words).filter(|(_, bids)| bids.is_empty())?.0),
        _ => return None,
    };
    words.next().is_none().then_some(step)
}

fn number<T: std::str::FromStr>(words: &mut Words) -> Option<T> {
    words.next()?.parse().ok()
}

/// A scale, then multipliers and bids.
fn priced(words: &mut Words) -> Option<(Multipliers, Vec<(usize, bool)>)> {
    let (scale, mut rows, mut bids) = (number(words)?, Vec::new(), Vec::new());
    for word in words {
        let (name, value) = word.split_once(':')?;
        if let "on" | "off" = name {
            bids.push((value.parse().ok()?, name == "on"));
            continue;
        }
        let (letter, index) = name.split_at_checked(1)?;
        let row = match letter {
            "b" => Row::Balance,
            "n" => Row::Net,
            "g" => Row::Gross,
            "s" => Row::Sum,
            _ => return None,
        };
        rows.push((row(index.parse().ok()?), value.parse().ok()?));
    }
    Some((Multipliers { scale, rows }, bids))
}

#[cfg(test)]
mod tests {
    use super::*;

    const EVERY_STEP: &str = "crossclear-proof 1\nhour 7\nprice 2 -150\nminimum 3\norder 3 4\n\
        sum 10 34 0:1 5:-2\nfix 4 b2:-7 n0:1 g1:2 s0:3 on:1 off:2\nbound 0\nhour 8\nbound 1 b0:5\nend\n";

    #[test]
    fn every_step_is_written_as_it_is_read() {
        let hours = parse(EVERY_STEP.as_bytes()).unwrap();
        assert_eq!((hours[1].line, hours[0].steps.len()), (9, 6));
        assert_eq!(write(hours.iter().map(|hour| (hour.hour, &hour.steps))), EVERY_STEP.as_bytes());
    }

    #[test]
    fn a_file_cut_anywhere_is_refused() {
        for length in 0..EVERY_STEP.len() - 1 {
            assert!(parse(&EVERY_STEP.as_bytes()[..length]).is_err(), "{length}");
        }
    }
}
