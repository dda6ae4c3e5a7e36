//! Each flaw's problem and mend. They go into `rejections.csv`, so they hold no lines or paths.

use super::{Defect, Flaw};
use crate::auction::case::{Scope, SectionId};
use crate::base::fault::{Column, suggestion};
use crate::base::limits;
use crate::base::text::{Text, text};
use crate::base::units::Steps;

/// Past this many names, no near one is sought: a flood of faults must stay quick to word.
const NAMES_SEARCHED: usize = 64;

pub fn words(flaw: &Flaw, scope: Scope) -> (Text, Text) {
    let Scope { terms, topology } = scope;
    let column = flaw.column.unwrap_or(Column::Bid);
    let (en, ru) = (column.name(), column.russian());
    match &flaw.defect {
        Defect::Width(cells, header) => (
            text!(
                "the row has {cells} cells, and the header {header}",
                "в строке ячеек {cells}, а в заголовке {header}"
            ),
            text!(
                "give each column one cell, and put quotes round any that holds the separator",
                "оставьте по одной ячейке на столбец, а ячейки с разделителем возьмите в кавычки"
            ),
        ),
        Defect::OtherUnit(unit) => (
            text!(
                "the row is in \"{unit}\", which is not the unit or currency of its columns",
                "в строке указано «{unit}», а у столбцов другая единица или валюта"
            ),
            text!(
                "use the case's currency, and write a unit in the column's header",
                "используйте валюту торгов, а единицу укажите в заголовке столбца"
            ),
        ),
        Defect::SecondHeader => (
            text!(
                "the row is a second header, unlike the first",
                "строка — второй заголовок, не совпадающий с первым"
            ),
            text!(
                "bring the rows below it to the first header's units, and delete it",
                "приведите строки под ним к единицам первого заголовка и удалите его"
            ),
        ),
        Defect::StrayQuote => (
            text!(
                "{en} opens a quote that is not closed",
                "в поле «{ru}» открыта и не закрыта кавычка"
            ),
            text!("close it, or delete it", "закройте или удалите её"),
        ),
        Defect::BrokenLetter => (
            text!(
                "{en} holds a letter that is not valid in the file's encoding",
                "в поле «{ru}» есть знак, который не читается в кодировке файла"
            ),
            text!(
                "save the file as UTF-8, or set encoding in market.toml",
                "сохраните файл в UTF-8 или укажите encoding в market.toml"
            ),
        ),
        Defect::Missing if column == Column::Bid => (
            text!("the row has no bid id", "в строке не указана заявка"),
            text!(
                "write the id on every row of a bid; delete the row if it is a note or a totals row",
                "укажите заявку в каждой её строке; строку примечания или итогов удалите"
            ),
        ),
        Defect::Missing => (
            text!("{en} is missing", "не заполнено поле «{ru}»"),
            text!("fill it in", "заполните его"),
        ),
        Defect::TooLong => {
            let limit = limits::CELL_CHARS;
            (
                text!(
                    "{en} is longer than the limit of {limit} characters",
                    "поле «{ru}» длиннее предела в {limit} знаков"
                ),
                text!("shorten it", "сократите его"),
            )
        }
        Defect::NoValue(cell) => (
            text!(
                "{en} holds {cell}, a formula with no value",
                "в поле «{ru}» стоит {cell}: у формулы нет значения"
            ),
            text!(
                "mend the formula, recalculate the workbook and save it",
                "исправьте формулу, пересчитайте и сохраните книгу"
            ),
        ),
        Defect::Unreadable(cell) => (
            text!("{en} \"{cell}\" cannot be read", "не удаётся прочитать «{cell}» в поле «{ru}»"),
            expected(column, cell),
        ),
        Defect::UnclearMark(cell) => (
            text!(
                "{en} \"{cell}\" is ambiguous, since the table's other numbers have another decimal mark",
                "число «{cell}» в поле «{ru}» неоднозначно: в других числах таблицы иной десятичный знак"
            ),
            text!(
                "use the same decimal mark, and no mark between thousands",
                "используйте тот же десятичный знак и не разделяйте им тысячи"
            ),
        ),
        Defect::TooManyDigits(cell) => (
            text!(
                "{en} {cell} is past the limit of 28 digits for exact arithmetic",
                "число {cell} в поле «{ru}» длиннее предела в 28 цифр для точного счёта"
            ),
            text!("give a shorter number", "укажите число короче"),
        ),
        Defect::Unknown(id) => unknown(column, id, scope),
        &Defect::NotOnBorder(section, state) => {
            let (id, name) = (&topology.section(section).id, &topology.states()[state.index()]);
            let border = (0..topology.sections().len() as u32)
                .map(SectionId)
                .filter(|&section| topology.is_on_border(section, state));
            (
                text!(
                    "section {id} is not on the border of {name}",
                    "сечение {id} не лежит на границе государства {name}"
                ),
                one_of(border.map(|section| topology.section(section).id.as_str())),
            )
        }
        &Defect::NotLinked(from, to) => {
            let (from, to) = (&topology.zone(from).id, &topology.zone(to).id);
            (
                text!("no section links {from} and {to}", "между зонами {from} и {to} нет сечения"),
                text!(
                    "delete the row, or declare the section",
                    "удалите строку или объявите сечение"
                ),
            )
        }
        Defect::OutsideDay(hour) => {
            let (first, last) = (terms.first_hour, terms.hour_number(terms.hours - 1));
            (
                text!("hour {hour} is outside the day", "час {hour} лежит вне суток"),
                text!(
                    "use hours {first} to {last}, as first_hour and hours set them",
                    "укажите час от {first} до {last}, как задают first_hour и hours"
                ),
            )
        }
        Defect::GivenTwice => (
            text!(
                "the row's key is given twice: an earlier row has it too",
                "ключ строки задан дважды: он уже есть в строке выше"
            ),
            text!("keep one of the two", "оставьте одну из двух"),
        ),
        Defect::RowsDisagree => (
            text!("the bid's rows disagree on {en}", "в строках заявки различается поле «{ru}»"),
            text!(
                "make it the same on all of them, or give each bid its own id",
                "сделайте его одинаковым или дайте каждой заявке свой номер"
            ),
        ),
        Defect::HourDisagrees(hour) => (
            text!(
                "the rows of hour {hour} disagree on {en}",
                "в строках часа {hour} различается поле «{ru}»"
            ),
            text!(
                "repeat one value, which the sections share",
                "повторите одно значение: оно общее для всех сечений"
            ),
        ),
        &Defect::QuotedTwice(hour, section) => {
            let id = &topology.section(section).id;
            (
                text!(
                    "hour {hour} and section {id} come twice",
                    "час {hour} и сечение {id} указаны дважды"
                ),
                text!(
                    "keep one row; a second price step is a bid of its own",
                    "оставьте одну строку; вторая ступень цены подаётся отдельной заявкой"
                ),
            )
        }
        &Defect::Negative(value) => {
            let value = value.normalize();
            (
                text!("{en} {value} is negative", "в поле «{ru}» отрицательное число {value}"),
                text!("give 0 or more", "укажите число не меньше 0"),
            )
        }
        &Defect::PastLimit(value, limit) => {
            let value = value.normalize();
            (
                text!(
                    "{en} {value} is past the limit of {limit}",
                    "число {value} в поле «{ru}» выходит за предел {limit}"
                ),
                text!("check the number and its unit", "проверьте число и единицу измерения"),
            )
        }
        &Defect::BelowFloor(value, floor) => {
            let (value, floor) = (value.normalize(), floor.normalize());
            (
                text!("price {value} is below price_floor", "цена {value} ниже price_floor"),
                text!("give {floor} or more", "укажите не меньше {floor}"),
            )
        }
        &Defect::AboveCap(value, cap) => {
            let (value, cap) = (value.normalize(), cap.normalize());
            (
                text!("price {value} is above price_cap", "цена {value} выше price_cap"),
                text!("give {cap} or less", "укажите не больше {cap}"),
            )
        }
        &Defect::AboveVolume(minimum, volume) => {
            let (minimum, volume) = (minimum.normalize(), volume.normalize());
            (
                text!(
                    "the minimum {minimum} is above the volume {volume}",
                    "минимальный объём {minimum} больше объёма {volume}"
                ),
                text!("lower the minimum", "уменьшите минимальный объём"),
            )
        }
        &Defect::OffStep(value) => {
            let (value, step) = (value.normalize(), terms.volume_step.mwh(Steps(1)));
            (
                text!(
                    "{en} {value} is off the volume step",
                    "число {value} в поле «{ru}» не кратно шагу объёма"
                ),
                text!("give a multiple of {step} MWh", "укажите объём, кратный {step} МВт·ч"),
            )
        }
        &Defect::TooFine(value) => {
            let value = value.normalize();
            (
                text!(
                    "price {value} has more than two decimals",
                    "в цене {value} больше двух знаков после запятой"
                ),
                text!("round it to 0.01 per MWh", "округлите её до 0,01 за МВт·ч"),
            )
        }
    }
}

/// What a column takes.
fn expected(column: Column, cell: &str) -> Text {
    let near = |words: [&str; 4]| suggestion(cell, words);
    match column {
        Column::Side => near(["sell", "buy", "продажа", "покупка"])
            .unwrap_or_else(|| text!("write sell or buy", "укажите «продажа» или «покупка»")),
        Column::Partial => near(["yes", "no", "да", "нет"])
            .unwrap_or_else(|| text!("write yes or no", "укажите «да» или «нет»")),
        Column::SubmittedAt if cell.contains('/') => text!(
            "write it as 2027-01-14T08:05:00, or set date_order in market.toml",
            "запишите в виде 14.01.2027 8:05 или укажите date_order в market.toml"
        ),
        Column::SubmittedAt => text!(
            "write a date and a time, such as 2027-01-14T08:05:00 or 14.01.2027 8:05",
            "укажите дату и время, например 14.01.2027 8:05 или 2027-01-14T08:05:00"
        ),
        Column::Hour => text!(
            "write an hour's number or its span, such as 7 or 06:00-07:00",
            "укажите номер часа или интервал, например 7 или 06:00-07:00"
        ),
        _ => text!(
            "write a number such as 1200.5, with any unit in the header",
            "укажите число, например 1200,5, а единицу измерения вынесите в заголовок"
        ),
    }
}

fn unknown(column: Column, id: &str, scope: Scope) -> (Text, Text) {
    let topology = scope.topology;
    let (problem, known): (_, Vec<&str>) = match column {
        Column::Zone | Column::From | Column::To => (
            text!("unknown zone \"{id}\"", "неизвестная зона «{id}»"),
            topology.zones().iter().map(|zone| zone.id.as_str()).collect(),
        ),
        Column::State => (
            text!("unknown state \"{id}\"", "неизвестное государство «{id}»"),
            topology.states().iter().map(String::as_str).collect(),
        ),
        _ => (
            text!("unknown section \"{id}\"", "неизвестное сечение «{id}»"),
            topology.sections().iter().map(|section| section.id.as_str()).collect(),
        ),
    };
    // In a large grid, only names that differ where the id is not ASCII can be its look-alikes.
    let may_be_twin = |name: &str| {
        let agree =
            |(a, b): (char, char)| a.eq_ignore_ascii_case(&b) || !(a.is_ascii() && b.is_ascii());
        id.chars().zip(name.chars()).all(agree)
    };
    let searched =
        known.iter().copied().filter(|name| known.len() <= NAMES_SEARCHED || may_be_twin(name));
    let near = suggestion(id, searched.take(NAMES_SEARCHED));
    (problem, near.unwrap_or_else(|| one_of(known.iter().copied())))
}

fn one_of<'a>(mut names: impl Iterator<Item = &'a str>) -> Text {
    let mut list = names.by_ref().take(10).collect::<Vec<_>>().join(", ");
    if list.is_empty() {
        return text!("the grid has none that fits", "в сети нет подходящих");
    }
    if names.next().is_some() {
        list.push_str(", …");
    }
    text!("use one of {list}", "допустимы: {list}")
}
