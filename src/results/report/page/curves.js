// The supply and demand curves of one market in one hour.

import { el, fitted, svg } from "../../../web/dom.js";
import { megawattHours, number, priceUnit, t } from "../../../web/language.js";
import { choice, controls, nothing, part } from "../../../web/page.js";
import { legend, plot, stroke, swatch, withCursor } from "../../../web/plot.js";
import { arrow, day, directions, hourView, isMarket, word } from "./day.js";

/**
 * The bids at one price. They lie from `start` to `end` along the curve, accepted up to `split`.
 * @typedef {{price: string, accepted: string, left: string, start: number, split: number, end: number}} Level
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
  const scales = [t("around the price", "около равновесия"), t("whole curves", "графики целиком")];
  const scale = choice(
    "curve-scale",
    t("Show", "Масштаб"),
    scales,
    Number(chosen.isWhole),
    (index) => choose({ isWhole: index === 1 }),
  );
  const lead = t(
    "Model bids by price, the buyers' less transit. Volume that a bid traded in another market is left out. The accepted parts may end before the curves cross, where a section is full or a minimum cannot be met.",
    "Модельные заявки в порядке цены; цены покупателей — за вычетом стоимости передачи. Объёмы, отобранные на других направлениях, не показаны. Отбор может закончиться до пересечения графиков из-за пропускной способности или минимальных объёмов.",
  );
  return part("curves", title, lead, controls(market, control, scale), view);
}

/**
 * @param {string} packed As `curves.rs` wrote it.
 * @returns {Level[]}
 */
function levelsOf(packed) {
  let end = 0;
  return packed
    .split(";")
    .filter(Boolean)
    .map((level) => {
      const [price, accepted, left] = level.split(" ");
      const [start, split] = [end, end + Number(accepted)];
      end = split + Number(left);
      return { price, accepted, left, start, split, end };
    });
}

/**
 * @param {[string, string]} book
 * @param {number} hour
 */
function marketView([supply, demand], hour) {
  const market = day.hours[hour].directions[chosen.market].market;
  if (!market || (!supply && !demand)) {
    const none = t(
      "No volume is on offer in this market in this hour.",
      "В этот час на этом направлении заявленных объёмов нет.",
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
    { name: `${name}: ${t("accepted", "отобрано")}`, colour, thickness: 5 },
    { name: t("not accepted", "не отобрано"), colour, thickness: 1.5 },
  ]);
  const chart = fitted((width) => drawCurves(both, market.price, width));
  return [
    el("figure", {}, el("p", { class: "verdict", role: "status" }, caption), legend(keys), chart),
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
    ? Math.min(whole, 2 * most(levels.map((it) => (it.split > it.start ? it.split : 0))))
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
 * @param {string | null} price
 * @param {number} width
 */
function drawCurves(both, price, width) {
  const levels = both.flatMap((curve) => curve.levels);
  const { reach, prices } = extent(levels, price);
  const axes = {
    title: `${t("Supply and demand", "Спрос и предложение")}, ${arrow(chosen.market)}`,
    x: { label: `${t("Volume", "Объём")}, ${megawattHours()}` },
    y: { label: `${t("Model price", "Цена модельной заявки")}, ${priceUnit(day.currency)}` },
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
    );
  }
  const middles = levels.map(({ start, end }) => (start + end) / 2).filter((at) => x(at) <= right);
  const stops = [...new Set(middles)].sort((a, b) => a - b);
  return withCursor(frame, stops, (volume) => both.flatMap((curve) => reading(curve, volume)));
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
  const accepted = levels.map((level, index) => {
    if (level.accepted === "0") return "";
    const join = levels[index - 1]?.left === "0" ? "L" : "M";
    return `${join}${x(level.start)},${height(level)}H${x(level.split)}`;
  });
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
        `M${x(level.start)},${y(price)}V${y(Number(level.price))}H${x(level.split)}V${y(price)}z`,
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
    row(t("accepted at this price", "отобрано по этой цене"), level.accepted),
    row(t("not accepted", "не отобрано"), level.left),
  ];
}
