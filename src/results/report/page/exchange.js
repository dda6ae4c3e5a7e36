// A day's prices as an exchange lists them. The trading desk's public page shows them too.

import { el, fitted } from "../../../web/dom.js";
import { decimalsOf, megawattHours, number, priceUnit, t } from "../../../web/language.js";
import { scrolling } from "../../../web/page.js";
import { CHARACTER } from "../../../web/plot.js";
import { table } from "../../../web/table.js";

/**
 * A market that traded.
 * @typedef {object} Listed
 * @property {string} from
 * @property {string} to
 * @property {(string | null)[]} prices By hour.
 * @property {{base: string, peak: string | null, weighted: string}} indices
 * @property {import("../../../web/table.js").Value[]} [more] Its cells in the further columns.
 */

/** @typedef {{number: number, isPeak: boolean}[]} Hours */

/** The room for the hour's number and time, and the padding of a cell. */
const [HOUR_WIDTH, PADDING] = [70, 18];

export const aboutPrices = () =>
  t(
    "Each direction of an interstate section is a market with its own price. Base is the mean of its hourly prices, and peak their mean from 08:00 to 20:00. An hour with no trade has no price, and counts in no mean.",
    "Цена определяется по каждому направлению межгосударственного сечения. Базовая цена — средняя за сутки, пиковая — средняя с 08:00 до 20:00. В часы без сделок цена не определяется, и в расчёт средних они не входят.",
  );

export const indexNames = () => ({
  base: t("Base", "Базовая"),
  peak: t("Peak", "Пиковая"),
  weighted: t("Volume-weighted", "Средне\u00adвзвешенная"),
});

/**
 * An hour's number with its time, such as "9 (08–09)".
 * @param {number} number
 * @param {number} index
 * @param {number} count How many hours the day has.
 * @param {string} [minutes]
 */
export function hourLabel(number, index, count, minutes = "") {
  // On a day when the clocks change, an hour's number does not tell its time.
  if (count === 23 || count === 25) return String(number);
  const clock = (/** @type {number} */ hour) => String(hour).padStart(2, "0") + minutes;
  return `${number} (${clock(index)}–${clock(index + 1)})`;
}

export const volumeColumn = () => {
  return { title: t("Volume", "Объём"), unit: megawattHours(), isNumber: true };
};

/**
 * Each market's three mean prices, and then its price in every hour.
 * @param {Listed[]} markets
 * @param {Hours} hours
 * @param {string} currency
 * @param {import("../../../web/table.js").Column[]} further
 */
export function priceList(markets, hours, currency, further) {
  const unit = priceUnit(currency);
  const means = table({
    id: "market-table",
    title: t("Markets over the day", "Итоги суток по направлениям"),
    columns: [
      { title: t("Market", "Направление") },
      ...Object.values(indexNames()).map((title) => ({ title, unit, isNumber: true, decimals: 2 })),
      ...further,
    ],
    rows: markets.map(({ from, to, indices: { base, peak, weighted }, more = [] }) => {
      return [`${from} → ${to}`, base, peak, weighted, ...more];
    }),
  });
  const title = t(
    `Hourly prices, ${unit}; peak hours are shaded`,
    `Почасовые цены, ${unit}; пиковые часы выделены`,
  );
  return [means, el("h3", {}, title), hourlyPrices(markets, hours)];
}

/**
 * As many tables as it takes for no price to lie off the screen.
 * @param {Listed[]} markets
 * @param {Hours} hours
 */
function hourlyPrices(markets, hours) {
  const prices = markets.flatMap((market) => market.prices.map((price) => price ?? 0));
  const decimals = Math.max(2, ...new Set(prices.map(decimalsOf)));
  const lengths = [
    ...prices.map((price) => number(price, decimals).length),
    ...markets.flatMap(({ from, to }) => [from, to]).map((id) => Math.min(14, id.length + 2)),
  ];
  const column = PADDING + CHARACTER * Math.max(...new Set(lengths));
  return fitted((width) => {
    const most = Math.max(1, Math.floor((width - HOUR_WIDTH) / column));
    const count = Math.ceil(markets.length / most);
    const size = Math.ceil(markets.length / count);
    const tables = Array.from({ length: count }, (_, index) =>
      priceGrid(markets.slice(index * size, (index + 1) * size), hours, decimals),
    );
    return el("div", { id: "hourly-prices" }, tables);
  });
}

/**
 * @param {Listed[]} markets
 * @param {Hours} hours
 * @param {number} decimals
 */
function priceGrid(markets, hours, decimals) {
  const heads = markets.map(({ from, to }) =>
    el("th", { scope: "col", class: "number" }, from, el("br"), `→\u00a0${to}`),
  );
  const rows = hours.map((hour, index) =>
    el(
      "tr",
      { class: hour.isPeak && "peak" },
      el("th", { scope: "row" }, hourLabel(hour.number, index, hours.length)),
      markets.map(({ prices }) => el("td", { class: "number" }, number(prices[index], decimals))),
    ),
  );
  const head = el("tr", {}, el("th", { scope: "col" }, t("Hour", "Час")), heads);
  const grid = el("table", { class: "hourly" }, el("thead", {}, head), el("tbody", {}, rows));
  return scrolling(t("Hourly prices", "Почасовые цены"), grid);
}
