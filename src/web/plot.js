// What all charts share: colours, axes, legends, and a cursor for the pointer and the keyboard.

import { el, svg } from "./dom.js";
import { t, tick } from "./language.js";

/**
 * @typedef {object} Axis
 * @property {string} label What it measures, with the unit.
 * @property {number} [min] The axis reaches at least this far down, whatever the values.
 * @property {number} [max] The same, upwards.
 * @property {boolean} [isWhole] Ticks stand at whole numbers, and the ends are not rounded out.
 * @property {(value: number) => string} [format] Writes a place on the x axis that is no amount.
 */

/** @typedef {{low: number, high: number, ticks: number[]}} Range */
/** @typedef {ReturnType<typeof plot>} Plot */

/** The width of a character of a label, near enough. */
export const CHARACTER = 7;

// Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222"];
const DASHES = [undefined, "7 4", "2 3", "10 3 2 3"];

/**
 * The look of the n-th series. When the colours run out, they come again with dashes.
 * @param {number} index
 */
export function stroke(index) {
  const dash = DASHES[Math.floor(index / COLOURS.length) % DASHES.length];
  return { colour: COLOURS[index % COLOURS.length], dash };
}

/**
 * A range that holds the values, with about `count` round ticks.
 * @param {number[]} values
 * @param {Axis} axis
 * @param {number} count
 * @returns {Range}
 */
export function range(values, axis, count) {
  let low = values.reduce((a, b) => Math.min(a, b), axis.min ?? Infinity);
  let high = values.reduce((a, b) => Math.max(a, b), axis.max ?? -Infinity);
  if (low > high) [low, high] = [0, 1];
  if (high - low <= Math.abs(high) * 1e-12) {
    const margin = axis.isWhole ? 1 : Math.abs(high) / 10 || 1;
    [low, high] = [low === 0 ? 0 : low - margin, high + margin];
  }
  const rough = Math.max((high - low) / Math.max(count, 1), axis.isWhole ? 1 : 0);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = axis.isWhole ? Math.ceil(low / step) : Math.floor(low / step);
  const last = axis.isWhole ? Math.floor(high / step) : Math.ceil(high / step);
  const ticks = Array.from({ length: last - first + 1 }, (_, index) => (first + index) * step);
  return axis.isWhole ? { low, high, ticks } : { low: first * step, high: last * step, ticks };
}

/**
 * Maps a range onto pixels.
 * @param {Range} range
 * @param {number} from
 * @param {number} to
 */
export function scale({ low, high }, from, to) {
  return (/** @type {number} */ value) =>
    Math.round((from + ((value - low) / (high - low)) * (to - from)) * 10) / 10;
}

/**
 * An empty picture that shrinks with its box.
 * @param {string} title What a screen reader says of it.
 * @param {number} width
 * @param {number} height
 */
export function canvas(title, width, height) {
  const viewBox = `0 0 ${width} ${height}`;
  const style = `max-width: ${width}px`;
  return svg("svg", { class: "chart", viewBox, style, role: "img", "aria-label": title });
}

/**
 * Two labelled axes with a grid, to draw on.
 * @param {{title: string, x: Axis, y: Axis, height?: number}} chart
 * @param {number} width
 * @param {number[]} xs
 * @param {number[]} ys
 */
export function plot(chart, width, xs, ys) {
  const { height = 300 } = chart;
  const xTick = chart.x.format ?? tick;
  const xRange = range(xs, chart.x, width / (chart.x.isWhole ? 55 : 100));
  const yRange = range(ys, chart.y, height / 50);
  const left = 10 + CHARACTER * Math.max(2, ...yRange.ticks.map((value) => tick(value).length));
  const right = width - Math.max(10, (CHARACTER * xTick(xRange.high).length) / 2);
  const [top, bottom] = [28, height - 40];
  const [x, y] = [scale(xRange, left, right), scale(yRange, bottom, top)];
  const picture = canvas(chart.title, width, height);
  for (const value of yRange.ticks) {
    const line = { x1: left, x2: right, y1: y(value), y2: y(value) };
    picture.append(
      svg("line", { class: value === 0 ? "axis" : "grid", ...line }),
      svg("text", { x: left - 6, y: y(value) + 4, "text-anchor": "end" }, tick(value)),
    );
  }
  for (const value of xRange.ticks) {
    picture.append(
      svg("line", { class: "axis", x1: x(value), x2: x(value), y1: bottom, y2: bottom + 4 }),
      svg("text", { x: x(value), y: bottom + 18, "text-anchor": "middle" }, xTick(value)),
    );
  }
  picture.append(
    svg("text", { class: "unit", x: 0, y: 13 }, chart.y.label),
    svg("text", { class: "unit", x: right, y: height - 4, "text-anchor": "end" }, chart.x.label),
  );
  return { picture, x, y, left, right, top, bottom, width };
}

/**
 * @typedef {object} Key
 * @property {string} name
 * @property {string} colour
 * @property {string} [dash]
 * @property {number} [thickness]
 */

/** @param {Key} key */
export function swatch({ colour, dash, thickness = 3 }) {
  const look = { stroke: colour, "stroke-width": thickness, "stroke-dasharray": dash };
  const line = svg("line", { x1: 0, x2: 20, y1: 6, y2: 6, ...look });
  return svg("svg", { class: "swatch", viewBox: "0 0 20 12", "aria-hidden": "true" }, line);
}

/** @param {Key[]} keys */
export function legend(keys) {
  const items = keys.map((key) => el("li", {}, swatch(key), key.name));
  return el("ul", { class: "legend" }, items);
}

/**
 * Lets the pointer and the arrow keys walk along a plot and read its exact values.
 * @param {Plot} plot
 * @param {number[]} stops Places on the x axis, rising.
 * @param {(stop: number) => Node[]} read
 */
export function withCursor({ picture, x, top, bottom, width }, stops, read) {
  const line = svg("line", { class: "cursor", y1: top, y2: bottom, visibility: "hidden" });
  const tip = el("div", { class: "tip", "aria-live": "polite" });
  let current = 0;
  const show = (/** @type {number} */ index) => {
    if (stops.length === 0) return;
    current = Math.max(0, Math.min(stops.length - 1, index));
    const at = x(stops[current]);
    for (const end of ["x1", "x2"]) line.setAttribute(end, String(at));
    line.setAttribute("visibility", "visible");
    tip.replaceChildren(...read(stops[current]));
    const beside = at > width / 2 ? at - tip.offsetWidth - 10 : at + 10;
    tip.style.left = `${Math.max(0, Math.min(width - tip.offsetWidth, beside))}px`;
  };
  const hide = () => {
    line.setAttribute("visibility", "hidden");
    tip.replaceChildren();
  };
  const point = (/** @type {PointerEvent} */ event) => {
    const at = event.clientX - picture.getBoundingClientRect().left;
    const distance = (/** @type {number} */ index) => Math.abs(x(stops[index]) - at);
    show(stops.reduce((best, _, index) => (distance(index) < distance(best) ? index : best), 0));
  };
  const onkeydown = (/** @type {KeyboardEvent} */ event) => {
    const moves = { ArrowLeft: current - 1, ArrowRight: current + 1, Home: 0, End: Infinity };
    if (event.key === "Escape") hide();
    if (!(event.key in moves)) return;
    event.preventDefault();
    show(moves[/** @type {keyof moves} */ (event.key)]);
  };
  picture.append(line);
  const hint = t(
    "The arrow keys read the values",
    "Значения можно просматривать клавишами со стрелками",
  );
  const pointer = { onpointermove: point, onpointerdown: point, onmouseleave: hide };
  const keyboard = { tabindex: 0, onkeydown, onfocus: () => show(current), onblur: hide };
  const names = { role: "group", "aria-label": `${picture.getAttribute("aria-label")}. ${hint}` };
  return el("div", { class: "readable", ...names, ...pointer, ...keyboard }, picture, tip);
}
