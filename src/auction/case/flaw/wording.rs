//! Each flaw's problem and remedy. They go into `rejections.csv`, so they hold no lines or paths.

use super::{Column, Defect, Flaw};
use crate::auction::case::{MARKET_FILE, Scope, SectionId};
use crate::base::fault::cell::{CellDefect, Label};
use crate::base::fault::suggestion;
use crate::base::text::{Text, text};
use crate::base::units::Steps;

/// Past this many names, no near one is sought: a flood of faults must stay quick to word.
const NAMES_SEARCHED: usize = 64;

pub fn words(flaw: &Flaw, scope: Scope) -> (Text, Text) {
    let Scope { terms, topology } = scope;
    let column = flaw.column.unwrap_or(Column::Bid);
    let Label { en, ru } = column.label();
    match &flaw.defect {
        Defect::Cell(CellDefect::Missing) if column == Column::Bid => (
            text!("the row has no bid id", "в строке не указана заявка"),
            text!(
                "write the id on every row of a bid; delete the row if it is a note or a totals row",
                "укажите заявку в каждой её строке; строку примечания или итогов удалите"
            ),
        ),
        Defect::Cell(defect) => defect.words(column.label(), MARKET_FILE),
        Defect::Unknown(id) => unknown(column, id, scope),
        &Defect::NotOnBorder(section, state) => {
            let (id, name) = (&topology.section(section).id, &topology.states()[state.index()]);
            let border = (0..topology.sections().len() as u32)
                .map(SectionId)
                .filter(|&section| topology.is_on_border(section, state));
            (
                text!(
                    "section {id} is not on the border of {name}",
                    "сечение {id} не находится на границе государства {name}"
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
                text!("hour {hour} is outside the day", "в сутках нет часа {hour}"),
                text!(
                    "use hours {first} to {last}, as first_hour and hours set them",
                    "укажите час от {first} до {last}, как задают first_hour и hours"
                ),
            )
        }
        Defect::RowsDisagree => (
            text!("the bid's rows disagree on {en}", "в строках заявки различается поле «{ru}»"),
            text!(
                "make it the same on all of them, or give each bid its own id",
                "сделайте его одинаковым или дайте каждой заявке свой номер"
            ),
        ),
        Defect::NoneInHour(hour) => (
            text!("{en} is missing in hour {hour}", "в часе {hour} не заполнено поле «{ru}»"),
            text!(
                "give the hour both a volume and a price, or neither",
                "укажите для часа и объём, и цену либо оставьте пустыми оба"
            ),
        ),
        Defect::InTwoFiles => (
            text!(
                "the bid's id is in more than one file",
                "заявка с таким номером есть в нескольких файлах"
            ),
            text!(
                "keep one of the files, or give each bid its own id",
                "оставьте один из файлов или дайте каждой заявке свой номер"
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
        &Defect::BelowFloor(value, floor) => {
            let (value, floor) = (value.normalize(), floor.normalize());
            (
                text!(
                    "price {value} is below price_floor",
                    "цена {value} ниже минимально допустимой (price_floor)"
                ),
                text!("give {floor} or more", "укажите не меньше {floor}"),
            )
        }
        &Defect::AboveCap(value, cap) => {
            let (value, cap) = (value.normalize(), cap.normalize());
            (
                text!(
                    "price {value} is above price_cap",
                    "цена {value} выше предельной (price_cap)"
                ),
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
