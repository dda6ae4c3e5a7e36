// The states' totals, and the deals, outcomes and rejections.

import { barChart } from "../../../web/bars.js";
import { el } from "../../../web/dom.js";
import { megawattHours, number, t } from "../../../web/language.js";
import { nothing, part } from "../../../web/page.js";
import { stroke } from "../../../web/plot.js";
import { table } from "../../../web/table.js";
import { day, word } from "./day.js";
import { unpack } from "./sheets.js";

/** @typedef {import("./sheets.js").Packed} Packed */

/** @param {Packed} packed */
export function states(packed) {
  const { columns, rows } = unpack(packed);
  const named = rows.filter(([state]) => state !== null);
  const categories = named.map(([state]) => String(state));
  const series = (/** @type {string} */ name) => {
    const index = packed.findIndex((column) => column.name === name);
    return { name: columns[index].title, values: named.map((row) => String(row[index])) };
  };
  const [trade, income] = [t("Exports and imports", "Экспорт и импорт"), series("transit_income")];
  const charts = [
    { title: trade, label: megawattHours(), series: [series("exports"), series("imports")] },
    {
      title: income.name,
      label: day.currency,
      series: [{ ...income, colour: stroke(2).colour }],
      format: (/** @type {string | number} */ amount) => number(amount, 2),
    },
  ];
  const panels = charts
    .filter((chart) => chart.series.some(({ values }) => values.some((value) => value !== "0")))
    .map((chart) => el("div", {}, el("h3", {}, chart.title), barChart({ ...chart, categories })));
  const lead = t(
    "What each state's sellers sold and its buyers bought. Transit income is the volume that crosses a state times its tariff; buyers pay a route's rate rounded up, and the difference is shown as rounding.",
    "Объёмы продажи и покупки участников по государствам. Доход от межгосударственной передачи равен произведению переданного объёма и тарифа. Удельная стоимость передачи по маршруту округляется в большую сторону; разница показана в строке «округление».",
  );
  const title = word("states");
  const shown = rows.map(([state, ...amounts]) => [
    state ?? t("rounding", "округление"),
    ...amounts,
  ]);
  const totals = table({ id: "state-table", title, columns, rows: shown });
  return part("states", title, lead, el("div", { class: "pair" }, panels), totals);
}

/**
 * A table of the result, to search and sort.
 * @param {string} name
 * @param {Packed} packed
 * @param {string} none What to say where it has no rows.
 */
export function register(name, packed, none) {
  const { columns, rows } = unpack(packed);
  const title = word(name);
  if (rows.length === 0) return part(name, title, "", nothing(none));
  if (name === "deals") {
    // A deal's number is its place in the day's list, so the file need not hold it.
    const own = { decimals: 0, isFilter: false, wraps: false, unit: undefined };
    columns.push({ ...own, title: t("Deal number", "Номер сделки"), isNumber: true });
    rows.forEach((row, index) => row.push(String(index + 1)));
  }
  const id = `${name}-table`;
  const all = table({ id, title, columns, rows, isSearchable: true, pageSize: 15 });
  return part(name, title, "", all);
}
