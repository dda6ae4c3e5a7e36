// The day at a glance.

import { el } from "../../../web/dom.js";
import { megawattHours, number, t } from "../../../web/language.js";
import { figures, notice, part } from "../../../web/page.js";
import { table } from "../../../web/table.js";
import { day, word } from "./day.js";

export function glance() {
  const hours = el("details", {}, el("summary", {}, t("Hour by hour", "По часам")), hourTable());
  const title = t("The day at a glance", "Итоги суток");
  return part("glance", title, "", figures(headlines()), hours);
}

const feasibleHours = () => day.hours.filter((hour) => hour.status !== "optimal");

/** @param {number} count */
function ofAllHours(count) {
  return t(`${count} of ${day.hours.length}`, `${count} из ${day.hours.length}`);
}

function headlines() {
  const book = day.confidential;
  const feasible = feasibleHours().length;
  const proven = day.hours.filter((hour) => hour.isProven).length;
  const cards = [
    book && {
      label: t("Welfare", "Благосостояние"),
      value: number(book.welfare, 2),
      unit: day.currency,
      note: t("the buyers' and sellers' gain", "суммарный выигрыш покупателей и продавцов"),
    },
    {
      label: t("Volume", "Объём"),
      value: number(day.volume),
      unit: megawattHours(),
      note: book && `${t("deals", "сделок")}: ${number(book.dealCount)}`,
    },
    book && {
      label: t("Bids admitted", "Допущено заявок"),
      value: number(book.admittedBids),
      note: `${t("rejected", "отклонено")}: ${number(book.rejectedBids)}`,
    },
    {
      label: t("Optimal hours", "Часов с оптимальным решением"),
      value: ofAllHours(day.hours.length - feasible),
      note: t("under all five criteria", "по всем пяти критериям"),
      isWarning: feasible > 0,
    },
    {
      label: t("Proven hours", "Часов с доказательством"),
      value: proven > 0 ? ofAllHours(proven) : t("none", "нет"),
      note:
        proven > 0
          ? t("welfare can be no greater", "максимум благосостояния доказан")
          : t("no proof is attached", "доказательство не приложено"),
    },
  ];
  return cards.filter((card) => card !== undefined);
}

export function warnings() {
  const book = day.confidential;
  const hours = feasibleHours()
    .map((hour) => hour.number)
    .join(", ");
  const gap = book && `${number(book.gap, 2)} ${day.currency}`;
  const bound = gap
    ? t(
        ` Welfare may be up to ${gap} higher.`,
        ` Возможный прирост благосостояния — не более ${gap}.`,
      )
    : "";
  const texts = [
    hours !== "" &&
      t(
        `These hours keep every constraint, but are not shown to be the best: ${hours}.`,
        `В этих часах все ограничения соблюдены, но оптимальность решения не подтверждена: ${hours}.`,
      ) + bound,
    day.markets.length === 0 &&
      t(
        "Nothing was traded on this day, so no market has a price.",
        "В эти сутки сделок нет, поэтому равновесные цены не определены.",
      ),
    book?.isCollateralChecked === false &&
      t(
        "Collateral was not checked (§2.4): the case has no table of free funds.",
        "Обеспечение не проверялось (п. 2.4): в исходных данных нет таблицы свободных остатков денежных средств.",
      ),
  ];
  return texts.filter((text) => text !== false).map((text) => notice(text));
}

function hourTable() {
  const book = day.confidential;
  const money = { unit: day.currency, isNumber: true, decimals: 2 };
  return table({
    id: "hour-table",
    title: t("Hour by hour", "По часам"),
    columns: [
      { title: t("Hour", "Час"), isNumber: true },
      { title: t("Status", "Статус") },
      { title: t("Proven", "Есть доказательство") },
      { title: t("Volume", "Объём"), unit: megawattHours(), isNumber: true },
      ...(book ? [{ title: t("Welfare", "Благосостояние"), ...money }] : []),
    ],
    rows: day.hours.map((hour, index) => [
      hour.number,
      word(hour.status),
      word(hour.isProven ? "yes" : "no"),
      hour.volume,
      book?.hourlyWelfare[index] ?? null,
    ]),
  });
}
