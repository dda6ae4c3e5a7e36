// The supply and demand curves of one market in one hour.

import { el, fitted, svg } from "../../../web/dom.js";
import { megawattHours, number, priceUnit, t } from "../../../web/language.js";
import { choice, controls, nothing, part } from "../../../web/page.js";
import { legend, plot, stroke, swatch, withCursor } from "../../../web/plot.js";
import { arrow, day, directions, hourView, isMarket, limitName, word } from "./day.js";

/**
 * The bids at one price. They lie from `start` to `end` along the curve of all bids, and from
 * `from` to `to` along that of the accepted parts, which ends at the cleared volume.
 * @typedef {{price: string, accepted: string, left: string, start: number, end: number, from: number, to: number}} Level
 */
/** @typedef {{name: string, colour: string, levels: Level[]}} Curve */

const CLIPPED = { "clip-path": "url(#curve-area)" };

const markets = directions.filter(isMarket);
const busiest = [...day.markets].sort((a, b) => Number(b.volume) - Number(a.volume));
const chosen = { market: busiest[0]?.direction, isWhole: false };

/** @param {import("./day.js").Confidential["curves"]} books */
export function curves(books) {
  const title = t("Supply and demand", "Спрос и предложение");
  if (markets.length === 0) {
    const none = t("The grid has no interstate section.", "Межгосударственных сечений нет.");
    return part("curves", title, "", nothing(none));
  }
  chosen.market ??= markets.find((market) => books[0][market].every(Boolean)) ?? markets[0];
  const { control, view, redraw } = hourView("curve-hour", (hour) =>
    marketView(books[hour][chosen.market], hour),
  );
  const choose = (/** @type {Partial<typeof chosen>} */ change) => {
    Object.assign(chosen, change);
    redraw();
  };
  const [names, at] = [markets.map(arrow), markets.indexOf(chosen.market)];
  const market = choice("curve-market", t("Market", "Направление"), names, at, (index) =>
    choose({ market: markets[index] }),
  );
  const scales = [t("around the price", "вблизи равновесия"), t("whole curves", "графики целиком")];
  const scale = choice(
    "curve-scale",
    t("Show", "Масштаб"),
    scales,
    Number(chosen.isWhole),
    (index) => choose({ isWhole: index === 1 }),
  );
  const lead = t(
    "Model bids by price, the buyers' less transit. Volume that a bid traded in another market is left out. The thick lines join the accepted parts, and both end at the cleared volume. That may be before the curves cross, where a section is full or a minimum cannot be met.",
    "Модельные заявки ранжированы по цене; цены покупателей указаны за вычетом стоимости передачи. Объёмы, исполненные по другим направлениям, не показаны. Жирные линии — исполненные объёмы: обе заканчиваются на равновесном объёме. Из-за ограничений пропускной способности или минимальных объёмов он может оказаться левее пересечения графиков.",
  );
  return part("curves", title, lead, controls(market, control, scale), view);
}

/**
 * @param {string} packed As `curves.rs` wrote it.
 * @returns {Level[]}
 */
function levelsOf(packed) {
  let [end, to] = [0, 0];
  return packed
    .split(";")
    .filter(Boolean)
    .map((level) => {
      const [price, accepted, left] = level.split(" ");
      const [start, from] = [end, to];
      to += Number(accepted);
      end += Number(accepted) + Number(left);
      return { price, accepted, left, start, end, from, to };
    });
}

/**
 * @param {[string, string]} book
 * @param {number} hour
 */
function marketView([supply, demand], hour) {
  const { market, limit } = day.hours[hour].directions[chosen.market];
  if (!market || (!supply && !demand)) {
    const none = t(
      "No volume is on offer in this market in this hour.",
      "В этот час по данному направлению объёмы не заявлены.",
    );
    return [nothing(none)];
  }
  const both = [
    { name: t("Supply", "Предложение"), colour: stroke(0).colour, levels: levelsOf(supply) },
    { name: t("Demand", "Спрос"), colour: stroke(1).colour, levels: levelsOf(demand) },
  ];
  const price = market.price && `${number(market.price, 2)} ${priceUnit(day.currency)}`;
  const volume = `${number(market.volume)} ${megawattHours()}`;
  const caption = price
    ? t(
        `${volume} at ${price}: ${word(market.rule)}.`,
        `${volume} по цене ${price}: ${word(market.rule)}.`,
      )
    : t("No trade, and so no price.", "Сделок нет, цена не определена.");
  const keys = both.flatMap(({ name, colour }) => [
    { name: `${name}: ${t("accepted", "исполнено")}`, colour, thickness: 5 },
    { name: t("all bids", "все заявки"), colour, thickness: 1.5 },
  ]);
  const chart = fitted((width) => drawCurves(both, market, width));
  const held = limit && ` ${arrow(chosen.market)}: ${limitName(limit)}.`;
  return [
    el(
      "figure",
      {},
      el("p", { class: "verdict", role: "status" }, caption, held),
      legend(keys),
      chart,
    ),
  ];
}

/**
 * The volumes and prices to show. Bids at the cap or the floor would flatten all the rest.
 * @param {Level[]} levels
 * @param {string | null} price
 */
function extent(levels, price) {
  const most = (/** @type {number[]} */ values) => values.reduce((a, b) => Math.max(a, b));
  const isNear = price !== null && !chosen.isWhole;
  const whole = most(levels.map(({ end }) => end));
  const reach = isNear
    ? Math.min(
        whole,
        most(levels.map((it) => (it.to > it.from ? it.start + 2 * it.to - it.from : 0))),
      )
    : whole;
  const prices = levels.filter(({ start }) => start < reach).map((level) => Number(level.price));
  if (!isNear) return { reach, prices };
  const centre = Number(price);
  const distances = prices.map((other) => Math.abs(other - centre)).sort((a, b) => a - b);
  const span = Math.max(4 * distances[distances.length >> 1], Math.abs(centre) / 2) || Infinity;
  return {
    reach,
    prices: prices.map((other) => Math.max(centre - span, Math.min(centre + span, other))),
  };
}

/**
 * @param {Curve[]} both
 * @param {{price: string | null, volume: string}} market
 * @param {number} width
 */
function drawCurves(both, { price, volume }, width) {
  const levels = both.flatMap((curve) => curve.levels);
  const { reach, prices } = extent(levels, price);
  const axes = {
    title: `${t("Supply and demand", "Спрос и предложение")}, ${arrow(chosen.market)}`,
    x: { label: `${t("Volume", "Объём")}, ${megawattHours()}` },
    y: { label: `${t("Model price", "Модельная цена")}, ${priceUnit(day.currency)}` },
    height: width < 600 ? 320 : 400,
  };
  const frame = plot(axes, width, [0, reach], prices);
  const { picture, x, y, left, right, top, bottom } = frame;
  if (price !== null) picture.append(...both.map((curve) => surplus(curve, Number(price), frame)));
  const area = svg("rect", { x: left, y: top - 3, width: right - left, height: bottom - top + 6 });
  const lines = both.flatMap((curve) => drawCurve(curve, frame));
  picture.append(svg("clipPath", { id: "curve-area" }, area), svg("g", CLIPPED, lines));
  if (price !== null) {
    const at = y(Number(price));
    const text = `${t("Price", "Цена")} ${number(price, 2)}`;
    picture.append(
      svg("line", { class: "price-line", x1: left, x2: right, y1: at, y2: at }),
      svg("text", { class: "price-label", x: right - 4, y: at - 7, "text-anchor": "end" }, text),
      ...volumeMark(volume, at, frame),
    );
  }
  const middles = levels.map(({ start, end }) => (start + end) / 2).filter((at) => x(at) <= right);
  const stops = [...new Set(middles)].sort((a, b) => a - b);
  return withCursor(frame, stops, (stop) => both.flatMap((curve) => reading(curve, stop)));
}

/**
 * @param {string} volume
 * @param {number} cy The height of the price.
 * @param {import("../../../web/plot.js").Plot} frame
 */
function volumeMark(volume, cy, { x, top, bottom, left, right }) {
  const cx = x(Number(volume));
  const isLeft = cx > (left + right) / 2;
  const place = {
    x: cx + (isLeft ? -6 : 6),
    y: bottom - 7,
    "text-anchor": isLeft ? "end" : "start",
  };
  return [
    svg("line", { class: "volume-line", x1: cx, x2: cx, y1: top, y2: bottom }),
    svg("circle", { cx, cy, r: 4.5, stroke: "#fff", "stroke-width": 1.5 }),
    svg("text", { class: "volume-label", ...place }, `${t("Volume", "Объём")} ${number(volume)}`),
  ];
}

/**
 * @param {Curve} curve
 * @param {import("../../../web/plot.js").Plot} frame
 */
function drawCurve({ colour, levels }, { x, y }) {
  const height = (/** @type {Level} */ level) => y(Number(level.price));
  const whole = levels.map(
    (it, index) => `${index > 0 ? "L" : "M"}${x(it.start)},${height(it)}H${x(it.end)}`,
  );
  const accepted = levels
    .filter((level) => level.accepted !== "0")
    .map((it, index) => `${index > 0 ? "L" : "M"}${x(it.from)},${height(it)}H${x(it.to)}`);
  const look = { fill: "none", stroke: colour, "stroke-linejoin": "round" };
  return [
    svg("path", { class: "offered", d: whole.join(""), ...look, "stroke-width": 1.5 }),
    svg("path", { class: "accepted", d: accepted.join(""), ...look, "stroke-width": 4.5 }),
  ];
}

/**
 * Shades what the accepted parts gain at the price.
 * @param {Curve} curve
 * @param {number} price
 * @param {import("../../../web/plot.js").Plot} frame
 */
function surplus({ colour, levels }, price, { x, y }) {
  const boxes = levels
    .filter(({ accepted }) => accepted !== "0")
    .map(
      (level) =>
        `M${x(level.from)},${y(price)}V${y(Number(level.price))}H${x(level.to)}V${y(price)}z`,
    );
  return svg("path", { d: boxes.join(""), fill: colour, opacity: 0.13, ...CLIPPED });
}

/**
 * @param {Curve} curve
 * @param {number} volume
 */
function reading({ name, colour, levels }, volume) {
  const level = levels.find(({ end }) => volume < end);
  if (!level) return [];
  const row = (/** @type {string} */ label, /** @type {string} */ amount) =>
    el("p", {}, label, el("b", {}, `${number(amount)} ${megawattHours()}`));
  const price = `${number(level.price, 2)} ${priceUnit(day.currency)}`;
  return [
    el("p", {}, swatch({ name, colour }), name, el("b", {}, price)),
    row(t("accepted at this price", "исполнено по этой цене"), level.accepted),
    row(t("not accepted", "не исполнено"), level.left),
  ];
}
