//! The columns that several of a study's tables share.

pub use crate::results::tables::columns::{FROM, SECTION, TO, WELFARE};
use crate::tables::write::layout::{Column, ENERGY, INTEGER, MONEY, TEXT};

pub const SCENARIO: Column = TEXT.column("scenario", "Scenario", "Сценарий");
pub const CASE: Column = TEXT.column("case", "Case", "Исходные данные");
pub const DATE: Column = TEXT.column("date", "Delivery day", "Сутки поставки");

pub const WELFARE_CHANGE: Column =
    MONEY.column("welfare_change", "Change in welfare", "Изменение благосостояния");
pub const VOLUME: Column = ENERGY.column("volume", "Traded", "Исполнено");
pub const VOLUME_CHANGE: Column =
    ENERGY.column("volume_change", "Change in volume", "Изменение объёма");
pub const FLOW: Column = ENERGY.column("flow", "Flow", "Переток");
pub const NET_FLOW: Column = ENERGY.column("net_flow", "Net flow", "Сальдо перетоков");
pub const FLOW_CHANGE: Column =
    ENERGY.column("flow_change", "Change in flow", "Изменение перетока");

pub const HOURS: Column = INTEGER.column("hours", "Hours", "Часов");
pub const HOURS_FULL: Column =
    INTEGER.column("hours_full", "Hours full", "Часов с запертым сечением");
pub const FEASIBLE: &[Column] = &[
    INTEGER.column("feasible_hours", "Hours only feasible", "Часов без доказанного оптимума"),
    INTEGER.column("base_feasible_hours", "The same in the base", "То же в базовом сценарии"),
];
pub const DAYS_LEFT_OUT: Column =
    INTEGER.column("days_left_out", "Days left out", "Пропущено суток");
