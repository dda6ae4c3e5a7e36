// Bar charts. The bars lie flat, so that long names and exact values have room on a phone.

import { clipped, el, fitted, svg } from "./dom.js";
import { number, tick } from "./language.js";
import { CHARACTER, canvas, legend, range, scale, stroke } from "./plot.js";

/** @typedef {import("./language.js").Amount} Amount */

/**
 * @typedef {object} BarChart
 * @property {string} title
 * @property {string} label What the bars measure, with the unit.
 * @property {string[]} categories
 * @property {{name: string, values: Amount[], colour?: string}[]} series A value for each category.
 * @property {(value: Amount) => string} [format] Writes the value beside a bar.
 * @property {boolean} [isSigned] Colours a loss apart from a gain, where there is one series.
 */

const BAR = 16;

/** @param {BarChart} chart */
export function barChart(chart) {
  const keys = chart.series.map(({ name, colour }, index) => {
    return { name, colour: colour ?? stroke(index).colour, thickness: 10 };
  });
  const colours = keys.map(({ colour }) => colour);
  const bars = fitted((width) => drawBars(chart, colours, width));
  return el("figure", {}, keys.length > 1 && legend(keys), bars);
}

/**
 * @param {BarChart} chart
 * @param {string[]} colours
 * @param {number} width
 */
function drawBars({ title, label, categories, series, format = number, isSigned }, colours, width) {
  const widest = (/** @type {string[]} */ texts) =>
    texts.reduce((most, text) => Math.max(most, CHARACTER * text.length + 12), 0);
  const values = series.flatMap((bars) => bars.values);
  const isNameAbove = widest(categories) > width / 3;
  const left = isNameAbove ? 20 : Math.max(20, widest(categories));
  const right = width - widest(values.map((value) => format(value)));
  const extent = range(values.map(Number), { label, min: 0, max: 0 }, (right - left) / 65);
  const x = scale(extent, left, right);
  const nameHeight = isNameAbove ? 18 : 0;
  const pitch = nameHeight + series.length * BAR + 12;
  const bottom = categories.length * pitch;
  const picture = canvas(title, width, bottom + 40);
  for (const value of extent.ticks) {
    const line = { x1: x(value), x2: x(value), y1: 0, y2: bottom };
    picture.append(
      svg("line", { class: value === 0 ? "axis" : "grid", ...line }),
      svg("text", { x: x(value), y: bottom + 16, "text-anchor": "middle" }, tick(value)),
    );
  }
  for (const [row, name] of categories.entries()) {
    const top = row * pitch + nameHeight + 6;
    const baseline = isNameAbove ? top - 5 : top + (series.length * BAR) / 2 + 4;
    const place = { class: "name", x: 0, y: baseline };
    picture.append(svg("text", place, clipped(name, Math.floor(width / CHARACTER))));
    for (const [index, bars] of series.entries()) {
      const [value, y] = [bars.values[row], top + index * BAR];
      const [from, to] = [x(0), x(Number(value))].sort((a, b) => a - b);
      const fill = isSigned && Number(value) < 0 ? stroke(1).colour : colours[index];
      picture.append(
        svg("rect", { class: "bar", x: from, y, width: to - from, height: BAR - 2, fill }),
        svg("text", { class: "name", x: width, y: y + 11, "text-anchor": "end" }, format(value)),
      );
    }
  }
  picture.append(
    svg("text", { class: "unit", x: width, y: bottom + 35, "text-anchor": "end" }, label),
  );
  return picture;
}
