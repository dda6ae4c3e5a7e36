// Line charts.

import { el, fitted, svg } from "./dom.js";
import { number } from "./language.js";
import { legend, plot, stroke, swatch, withCursor } from "./plot.js";

/** @typedef {import("./language.js").Amount} Amount */
/** @typedef {import("./plot.js").Axis} Axis */

/**
 * @typedef {object} Series
 * @property {string} name
 * @property {[Amount, Amount | null][]} points By rising x. A null leaves a gap.
 * @property {string} [colour]
 * @property {string} [dash]
 */

const MOST_MARKERS = 40;

/**
 * @param {{title: string, x: Axis, y: Axis, series: Series[], height?: number}} chart
 */
export function lineChart(chart) {
  const series = chart.series.map((line, index) => ({ ...stroke(index), ...line }));
  const points = series.flatMap((line) => line.points);
  const xs = [...new Set(points.map(([x]) => Number(x)))].sort((a, b) => a - b);
  const ys = points.flatMap(([, y]) => (y === null ? [] : [Number(y)]));
  const read = (/** @type {number} */ x) => [
    el("b", {}, `${chart.x.label}: ${(chart.x.format ?? number)(x)}`),
    ...series.map((line) =>
      el("p", {}, swatch(line), line.name, el("b", {}, number(valueAt(line, x)))),
    ),
  ];
  const draw = (/** @type {number} */ width) => {
    const frame = plot(chart, width, xs, ys);
    frame.picture.append(...series.map((line) => drawLine(line, frame)));
    return withCursor(frame, xs, read);
  };
  return el("figure", {}, legend(series), fitted(draw));
}

/**
 * @param {Series} line
 * @param {number} x
 */
function valueAt({ points }, x) {
  return points.filter(([at]) => Number(at) === x).at(-1)?.[1];
}

/**
 * @param {Series} line
 * @param {import("./plot.js").Plot} frame
 */
function drawLine({ points, colour, dash }, { x, y }) {
  const isGap = (/** @type {number} */ index) => (points[index]?.[1] ?? null) === null;
  const markers = [];
  let path = "";
  for (const [index, [at, value]] of points.entries()) {
    const [cx, cy] = [x(Number(at)), y(Number(value))];
    if (value === null) continue;
    path += `${isGap(index - 1) ? "M" : "L"}${cx},${cy}`;
    const isAlone = isGap(index - 1) && isGap(index + 1);
    if (isAlone || points.length <= MOST_MARKERS) {
      markers.push(svg("circle", { cx, cy, r: 2.6, fill: colour }));
    }
  }
  const line = svg("path", { class: "line", d: path, stroke: colour, "stroke-dasharray": dash });
  return svg("g", { class: "series" }, line, markers);
}
