//! The worked cases as people save them.

use crossclear::national::Files;
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

use super::{Case, all_rows, worked_cases};

const HEADERS: &str = "hour:Час;seller:Продавец;buyer:Покупатель;kind:Вид;volume:Объём;minimum:Минимальный объём;\
price:Цена;support_tariff:Тариф на поддержку;green_tariff:Зелёный тариф;extra_costs:Дополнительные затраты;\
subject:Субъект;zone:Зона;provider:Провайдер;region:Область;production_sharing:СРП;date:Дата;\
direction:Направление часа;zone_imbalance:Результирующий дисбаланс;base_price:Базовая цена, тенге/кВт·ч;\
plan_generation:План (продажа);plan_consumption:План (покупка), кВт·ч;generation:Факт (генерация);\
consumption:Факт (потребление);amount:Сумма;event:Событие;sign:Знак;month:Месяц;debtor:Дебитор;creditor:Кредитор;\
unpaid:Не оплачено;bid:Заявка;producer:ЭПО;consumer:Потребитель;contract:Договор;submitted_at:Время подачи;\
round:Торги;min_volume:Минимальный объём, МВт;allowed:Допустимый объём;attested:Аттестованная мощность;\
deducted:Суммарная вычитаемая мощность;auxiliary:Собственные нужды;group:Группа лиц;installed:Установленная мощность;\
deducted_actual:Фактическая вычитаемая мощность;hours_no_up:Часы без заявки на повышение;\
failed_tests:Невыполненные тестовые команды;hours_unplanned:Часы без планирования;\
days_no_contract:Дни продажи без договора;days_over:Дни превышения;days_no_regulation:Дни без договора на регулирование;\
orders:Распоряжения;orders_failed:Неисполненные распоряжения;days_mining:Дни майнинга;k4:k4;\
days_unlisted_mining:Дни незаявленного майнинга;unapproved:Несогласованное подключение;capacity:Мощность;\
minutes:Минуты;hours:Часы;possible:Возможная мощность;working:Рабочая мощность;peak:Фактический максимум;\
tariff:Тариф;part:Составляющая;wholesale_rate:Оптовая составляющая;cost:Стоимость, руб.;base:Базовая стоимость;\
alpha:Альфа;beta:Бета;kva:Присоединённая мощность, кВА;contract_volume:Договорный объём;earmarked:Выделенный объём;\
large_part:Основной счёт;contract_capacity:Договорная мощность;actual_capacity:Фактическая мощность;\
balance_volume:Балансовый объём;balance_capacity:Балансовая мощность;actual:Факт;plan:План;curtailed:Ограничение;\
planned:Плановое потребление;retail_generation:Розничная генерация;load:Фактическое потребление;\
energy_price:Цена энергии;full_price:Цена с мощностью;deviation_price:Цена отклонений;\
deviation_cost:Стоимость отклонений;external_cost:Стоимость внешней инициативы;account:Счёт;rate:Часовая ставка";
const RETAIL_HEADERS: &str = "account:Лицевой счёт;rate:Ставка";

const WORDS: &str = "yes:да;no:нет;up:На повышение;down:На понижение;none:Без регулирования;agc:АРЧМ;emergency:Авария;\
positive:положительный;negative:отрицательный;north:Северная;south:Южная;west:ЗКО+А;mangystau:Мангистауская;\
north-south:Север-Юг;consumer:Потребитель;household:Население;losses:Потери;large:Крупный;small:Мелкий;\
energy:Энергия;one_rate:Одноставочный;night:Ночь;half_peak:Полупик;peak:Пик;day:День;supplier:Энергоснабжающая";
const CONTRACT_KINDS: &str = "tender:Тендер;investment:ИС;group:Реестр;chp:ТЭЦ;auction:Торги";
const COLUMNS_OF_WORDS: [&str; 9] =
    ["kind", "zone", "round", "part", "direction", "event", "sign", "group", "unapproved"];

fn russian<'a>(dictionary: &'a str, english: &str) -> Option<&'a str> {
    dictionary.split(';').find_map(|pair| pair.strip_prefix(english)?.strip_prefix(':'))
}

/// One workbook, with Russian headers and words, and cells that hold real numbers and dates.
fn as_workbook(case: &Case) -> Files {
    let (mut book, mut files) = (Workbook::new(), Vec::new());
    let own_headers = if case.0.contains_key("retail.toml") { RETAIL_HEADERS } else { "" };
    let date = Format::new().set_num_format("dd.mm.yyyy hh:mm:ss");
    for (name, text) in &case.0 {
        let Some(table) = name.strip_suffix(".csv") else {
            files.push((name.clone(), text.clone().into_bytes()));
            continue;
        };
        let sheet = book.add_worksheet().set_name(table).unwrap();
        let headers: Vec<_> = text.lines().next().unwrap().split(',').collect();
        for (row, line) in (0..).zip(text.lines()) {
            for ((column, cell), header) in (0..).zip(line.split(',')).zip(&headers) {
                let words = if table == "contracts" { CONTRACT_KINDS } else { WORDS };
                let word = russian(words, cell).filter(|_| COLUMNS_OF_WORDS.contains(header));
                let written = if row == 0 {
                    sheet.write(
                        row,
                        column,
                        russian(own_headers, cell).or(russian(HEADERS, cell)).expect(cell),
                    )
                } else if let Ok(number) = cell.parse::<f64>() {
                    sheet.write(row, column, number)
                } else if cell.starts_with("20") {
                    let day = if *header == "month" { format!("{cell}-01") } else { cell.into() };
                    sheet.write_with_format(
                        row,
                        column,
                        ExcelDateTime::parse_from_str(&day).unwrap(),
                        &date,
                    )
                } else {
                    sheet.write(row, column, word.unwrap_or(cell))
                };
                written.unwrap();
            }
        }
    }
    files.push(("case.xlsx".into(), book.save_to_buffer().unwrap()));
    Files::from_bytes(files)
}

#[test]
fn russian_workbooks_give_the_same_results_and_no_more_warnings() {
    for name in worked_cases() {
        let case = Case::worked(&name);
        let (plain, saved) = (case.settle(), case.market().settle(&as_workbook(&case)));
        let saved = saved.unwrap_or_else(|error| panic!("{name}: {error}"));
        assert_eq!(all_rows(&saved), all_rows(&plain), "{name}");
        let warnings: Vec<_> = saved.warnings().collect();
        assert_eq!(warnings.len(), plain.warnings().count(), "{name}: {warnings:?}");
    }
}

#[test]
fn other_units_dates_and_folders_give_the_same_results() {
    let same = |name: &str, change: &dyn Fn(Case) -> Case| {
        let case = Case::worked(name);
        assert_eq!(all_rows(&change(case.clone()).settle()), all_rows(&case.settle()), "{name}");
    };
    same("capacity/month-consumers", &|case| {
        case.edit("contracts.csv", "volume,price", "volume (kW),price (тенге/МВт·мес)").edit(
            "contracts.csv",
            "20,590",
            "20000,590000",
        )
    });
    same("single-buyer/renewable-support", &|case| {
        case.edit("legacy.csv", "volume,price", "volume (MWh),price (KZT/MWh)").edit(
            "legacy.csv",
            "72000,30.00",
            "72,30000",
        )
    });
    same("balancing/automatic-control", &|mut case| {
        case.0.remove("events.csv");
        case.add(
            "events/october.csv",
            "счёт;дата;час;событие;объём\nHYDRO;31.10.2026;23-0;арчм;-5",
        );
        case.add("events/november.csv", "account,date,hour,event,volume");
        for (hour, volume) in [-100, -100, 100, -100, -100].iter().enumerate() {
            case.add(
                "events/november.csv",
                format!("HYDRO,2026-11-01,{hour}-{},agc,{volume}", hour + 1),
            );
        }
        case
    });
}

#[test]
fn a_dash_is_no_zero_and_a_row_needs_no_number() {
    let plain = Case::worked("capacity/month-producers");
    let dashed = plain.clone().edit("producers.csv", "20,21,,,,,,,,,,,,", "20,21,-,,,,,,,,,,,NULL");
    assert_eq!(all_rows(&dashed.settle()), all_rows(&plain.settle()));

    let mut case = Case::worked("retail/day-zones");
    case.0.values_mut().for_each(|text| *text = text.replace("homes", "homes of the town"));
    assert_eq!(case.settle().table("bill").unwrap().row_count(), 19);

    let mut case = Case::worked("retail/mixed-contract");
    case.0.insert("wholesale.csv".into(), "Дата;Час;Цена с мощностью\n;;0\n".into());
    assert_eq!(super::rows(&case.settle(), "deviations")[1]["price"], "0");
}
