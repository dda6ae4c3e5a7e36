//! A table as a database's console prints it: with rules, padding and a count of its rows.

use crate::base::fault::{Fault, Place, excerpt};
use crate::base::text::{Text, text};

/// How many lines at each end are searched for a rule or a count.
const LINES_SEARCHED: usize = 6;

/// The text with those lines left blank, so that the others keep their numbers. `None` for any
/// other text. The fault names a line, but no file.
pub fn tidied(text: &str) -> Result<Option<String>, Box<Fault>> {
    let mut ends = text.lines().take(LINES_SEARCHED);
    if !ends.any(is_rule)
        && !text.lines().rev().take(LINES_SEARCHED).any(|line| row_count(line).is_some())
    {
        return Ok(None);
    }
    let lines: Vec<&str> = text.lines().collect();
    let columns = padded_columns(&lines);
    let (mut tidied, mut rows, mut has_ended) = (String::with_capacity(text.len()), 0, false);
    for (number, line) in (1..).zip(lines) {
        if let Some(count) = row_count(line) {
            // One of the lines is the header.
            if rows > 0 && count >= rows {
                return Err(cut_short(line, rows - 1, number));
            }
            has_ended = true;
        } else if !(is_rule(line) || line.trim().is_empty() || has_ended && is_timing(line)) {
            rows += 1;
            match &columns {
                Some(gaps) => {
                    tidied.push_str(&with_tabs(line, gaps).ok_or_else(|| misaligned(number))?)
                }
                None => {
                    tidied.extend(line.chars().map(|c| if "│┃║".contains(c) { '|' } else { c }))
                }
            }
        }
        tidied.push('\n');
    }
    Ok(Some(tidied))
}

fn is_rule(line: &str) -> bool {
    let is_stroke =
        |character| "-=+|:,; \t".contains(character) || ('─'..='╿').contains(&character);
    line.chars().all(is_stroke)
        && ["--", "==", "──", "━━", "══"].iter().any(|run| line.contains(run))
}

/// The number in `(5 rows)`, `5 rows in set (0.00 sec)` or `(затронуто строк: 5)`.
fn row_count(line: &str) -> Option<usize> {
    const WORDS: [&str; 13] = [
        "affected",
        "selected",
        "returned",
        "fetched",
        "in",
        "set",
        "s",
        "sec",
        "затронут",
        "обработан",
        "выбран",
        "получен",
        "всего",
    ];
    let line = line.trim();
    if line.len() > 64 || !(line.starts_with('(') || line.contains(" row") || line.contains("трок"))
    {
        return None;
    }
    let lower = line.to_lowercase();
    let is_noun = |word: &str| ["row", "rows"].contains(&word) || word.starts_with("строк");
    let is_known = |word: &str| {
        is_noun(word)
            || WORDS
                .iter()
                .any(|known| word == *known || !known.is_ascii() && word.starts_with(known))
    };
    let mut words = lower.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    let count = lower.split(|c: char| !c.is_ascii_digit()).find(|digits| !digits.is_empty())?;
    (words.clone().any(is_noun) && words.all(is_known)).then(|| count.parse().ok())?
}

fn is_timing(line: &str) -> bool {
    ["Time:", "Completion time:", "Elapsed:", "Время:", "Время выполнения:", "Время завершения:"]
        .iter()
        .any(|start| line.trim_start().starts_with(start))
}

/// Where columns are set apart only by spaces, the rule under the header has a gap before each.
fn padded_columns(lines: &[&str]) -> Option<Vec<usize>> {
    let at = lines.iter().take(LINES_SEARCHED).position(|line| is_rule(line))?;
    let (header, rule) = (lines[at.checked_sub(1)?], lines[at].trim_end().as_bytes());
    let gaps: Vec<usize> =
        (1..rule.len()).filter(|&at| rule[at - 1] == b'-' && rule[at] == b' ').collect();
    let is_padded = rule.iter().all(|byte| b"-= ".contains(byte))
        && !header.contains(['\t', '|', ';'])
        && with_tabs(header, &gaps).is_some_and(|cut| cut.contains('\t'));
    is_padded.then_some(gaps)
}

/// `None` where a value runs over a gap.
fn with_tabs(line: &str, gaps: &[usize]) -> Option<String> {
    let mut gaps = gaps.iter().peekable();
    let cut = |(at, character)| match gaps.next_if(|&&gap| gap == at) {
        Some(_) => (character == ' ').then_some('\t'),
        None => Some(character),
    };
    line.chars().enumerate().map(cut).collect()
}

fn cut_short(count: &str, rows: usize, line: u32) -> Box<Fault> {
    let count = excerpt(count.trim());
    let problem = text!(
        "the line says \"{count}\", but the table above it has only {rows}",
        "в строке сказано «{count}», а в таблице над ней строк только {rows}"
    );
    let remedy = text!(
        "export the table again, or delete this line if rows were removed on purpose",
        "выгрузите таблицу заново или удалите эту строку, если строки убраны намеренно"
    );
    fault(problem, remedy, line)
}

fn misaligned(line: u32) -> Box<Fault> {
    let problem = text!(
        "the columns are set apart by spaces, and this line does not keep to them",
        "столбцы разделены пробелами, а эта строка в них не укладывается"
    );
    fault(problem, text!("export the table as CSV", "выгрузите таблицу в CSV"), line)
}

fn fault(problem: Text, remedy: Text, line: u32) -> Box<Fault> {
    Box::new(
        Fault::new("console", problem, remedy).at(Place { line: Some(line), ..Place::default() }),
    )
}
