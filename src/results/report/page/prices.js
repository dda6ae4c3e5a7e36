// Prices by hour for each market.

import { el } from "../../../web/dom.js";
import { priceUnit, t } from "../../../web/language.js";
import { lineChart } from "../../../web/lines.js";
import { nothing, part } from "../../../web/page.js";
import { table } from "../../../web/table.js";
import { arrow, day, ends, fullName, hourAxis, priceColumn, word } from "./day.js";
import { aboutPrices, priceList, volumeColumn } from "./exchange.js";

export function prices() {
  const title = t("Prices", "Равновесные цены");
  if (day.markets.length === 0) {
    return part("prices", title, "", nothing(t("No market has a price.", "Цены не определены.")));
  }
  const sections = [...new Set(day.markets.map(({ direction }) => direction >> 1))];
  const scale = sharedScale(sections);
  const caution =
    !scale &&
    el("p", { class: "lead" }, t("Each chart has its own scale.", "У каждого графика своя шкала."));
  const panels = sections.map((section) => sectionChart(section, scale));
  const charts = el("div", { class: sections.length > 1 && "columns" }, panels);
  const all = el(
    "details",
    {},
    el("summary", {}, t("Volumes and price rules", "Объёмы и способы определения цены")),
    priceTable(),
  );
  return part("prices", title, aboutPrices(), listed(), charts, caution, all);
}

/**
 * One scale lets sections be compared, unless it would flatten some of them.
 * @param {number[]} sections
 */
function sharedScale(sections) {
  const extent = (/** @type {typeof day.markets} */ markets) => ({
    min: Math.min(...markets.map(({ lowest }) => Number(lowest))),
    max: Math.max(...markets.map(({ highest }) => Number(highest))),
  });
  const whole = extent(day.markets);
  const own = sections.map((section) =>
    extent(day.markets.filter(({ direction }) => direction >> 1 === section)),
  );
  return own.every(({ min, max }) => 5 * (max - min) >= whole.max - whole.min) ? whole : undefined;
}

/**
 * @param {number} section
 * @param {{min: number, max: number}} [scale]
 */
function sectionChart(section, scale) {
  const name = fullName(day.sections[section]);
  const series = [2 * section, 2 * section + 1].map((direction, index) => ({
    name: arrow(direction),
    dash: index > 0 ? "5 3" : undefined,
    points: day.hours.map(
      (hour) =>
        /** @type {[number, string | null]} */ ([
          hour.number,
          hour.directions[direction].market?.price,
        ]),
    ),
  }));
  const y = { label: priceUnit(day.currency), ...scale };
  const chart = lineChart({ title: name, x: hourAxis(), y, series, height: 240 });
  return el("div", { class: "panel" }, el("h3", {}, name), chart);
}

function listed() {
  const markets = day.markets.map(({ direction, indices, volume, hours, lowest, highest }) => {
    const [from, to] = ends(direction).map((zone) => day.zones[zone].id);
    const prices = day.hours.map((hour) => hour.directions[direction].market?.price ?? null);
    return { from, to, prices, indices, more: [volume, hours, lowest, highest] };
  });
  return priceList(markets, day.hours, day.currency, [
    volumeColumn(),
    { title: t("Hours with trade", "Часов со сделками"), isNumber: true },
    { title: t("Lowest price", "Минимальная цена"), ...priceColumn() },
    { title: t("Highest price", "Максимальная цена"), ...priceColumn() },
  ]);
}

function priceTable() {
  return table({
    id: "price-table",
    title: t("Volumes and price rules", "Объёмы и способы определения цены"),
    columns: [
      { title: t("Hour", "Час"), isNumber: true, isFilter: true },
      { title: t("Market", "Направление"), isFilter: true },
      volumeColumn(),
      { title: t("Price", "Цена"), ...priceColumn() },
      { title: t("Price rule", "Способ определения цены") },
    ],
    rows: day.hours.flatMap((hour) =>
      hour.directions.flatMap(({ market }, direction) =>
        market
          ? [[hour.number, arrow(direction), market.volume, market.price, word(market.rule)]]
          : [],
      ),
    ),
  });
}
