// Prices by hour for each market.

import { el } from "../../../web/dom.js";
import { megawattHours, priceUnit, t } from "../../../web/language.js";
import { lineChart } from "../../../web/lines.js";
import { nothing, part } from "../../../web/page.js";
import { table } from "../../../web/table.js";
import { arrow, day, directions, fullName, hourAxis, isMarket, priceColumn, word } from "./day.js";

export function prices() {
  const title = t("Prices", "Равновесные цены");
  if (day.markets.length === 0) {
    return part("prices", title, "", nothing(t("No market has a price.", "Цены не определены.")));
  }
  const lead = t(
    "Each direction of an interstate section is a market with its own price. A gap is an hour with no trade, and so no price.",
    "У каждого направления межгосударственного сечения своя цена. Разрыв линии — час без сделок, когда цена не определена.",
  );
  const sections = [...new Set(day.markets.map(({ direction }) => direction >> 1))];
  const scale = sharedScale(sections);
  const caution = scale
    ? ""
    : t(" Each chart has its own scale.", " У каждого графика своя шкала.");
  const panels = sections.map((section) => sectionChart(section, scale));
  const charts = el("div", { class: sections.length > 1 && "columns" }, panels);
  const all = el("details", {}, el("summary", {}, t("Every price", "Все цены")), priceTable());
  return part("prices", title, lead + caution, charts, marketTable(), all);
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

function marketTable() {
  const price = priceColumn();
  return table({
    id: "market-table",
    title: t("Markets over the day", "Направления за сутки"),
    columns: [
      { title: t("Market", "Направление") },
      { title: t("Hours with trade", "Часов со сделками"), isNumber: true },
      { title: t("Volume", "Объём"), unit: megawattHours(), isNumber: true },
      { title: t("Lowest price", "Наименьшая цена"), ...price },
      { title: t("Highest price", "Наибольшая цена"), ...price },
    ],
    rows: directions.filter(isMarket).map((direction) => {
      const market = day.markets.find((market) => market.direction === direction);
      const { hours = 0, volume = "0", lowest = null, highest = null } = market ?? {};
      return [arrow(direction), hours, volume, lowest, highest];
    }),
  });
}

function priceTable() {
  return table({
    id: "price-table",
    title: t("Every price", "Все цены"),
    columns: [
      { title: t("Hour", "Час"), isNumber: true, isFilter: true },
      { title: t("Market", "Направление"), isFilter: true },
      { title: t("Volume", "Объём"), unit: megawattHours(), isNumber: true },
      { title: t("Price", "Цена"), ...priceColumn() },
      { title: t("Price rule", "Правило цены") },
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
