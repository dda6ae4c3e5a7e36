// What capacity is worth: sweeps, grids and the ranking of bottlenecks.

import { barChart } from "../../web/bars.js";
import { el } from "../../web/dom.js";
import { megawattHours, number, t } from "../../web/language.js";
import { lineChart } from "../../web/lines.js";
import { part, scrolling } from "../../web/page.js";
import { table } from "../../web/table.js";
import {
  arrow,
  briefChange,
  feasibleColumn,
  hoursUnit,
  numeric,
  study,
  welfareAxis,
  welfareChange,
} from "./data.js";

/** @typedef {import("./data.js").Sweep} Sweep */
/** @typedef {import("./data.js").SweepAxis} SweepAxis */

const MOST_BARS = 10;

/** @param {SweepAxis} axis */
function axisTitle({ label, operation }) {
  const meaning = {
    set: t("capacity, MW", "пропускная способность, МВт"),
    add: t("MW added", "добавлено МВт"),
    scale: t("capacity multiplied by", "множитель пропускной способности"),
  };
  return `${label}: ${meaning[operation]}`;
}

/**
 * An axis's values by size, each with its place in the file.
 * @param {SweepAxis} axis
 */
function steps({ values }) {
  return [...values.entries()].sort(([, a], [, b]) => Number(a) - Number(b));
}

/** @param {Sweep} sweep */
function curve({ name, origin, firstScenario, axes: [axis] }) {
  /** @type {[string, string][]} */
  const points = axis.values.map((value, index) => [
    value,
    study.scenarios[firstScenario + index].welfareChange,
  ]);
  if (axis.neutral !== null && !axis.values.includes(axis.neutral)) {
    points.push([axis.neutral, study.scenarios[origin].welfareChange]);
  }
  points.sort(([a], [b]) => Number(a) - Number(b));
  return lineChart({
    title: name,
    x: { label: axisTitle(axis) },
    y: { label: welfareAxis(), min: 0, max: 0 },
    series: [{ name, points }],
  });
}

/** @param {Sweep} sweep */
function heatMap({ name, firstScenario, axes: [across, down] }) {
  const end = firstScenario + across.values.length * down.values.length;
  const points = study.scenarios.slice(firstScenario, end);
  const largest = Math.max(...points.map((point) => Math.abs(Number(point.welfareChange))));
  const cell = (/** @type {number} */ column, /** @type {number} */ row) => {
    const point = points[column * down.values.length + row];
    const share = Number(point.welfareChange) / (largest || 1);
    const td = el("td", { class: "number", title: point.name }, briefChange(point.welfareChange));
    const hue = share < 0 ? "213 94 0" : "0 114 178";
    td.style.background = `rgb(${hue} / ${0.55 * Math.abs(share)})`;
    return td;
  };
  const head = (/** @type {string} */ scope, /** @type {string} */ value) =>
    el("th", { scope, class: "number" }, number(value));
  const columns = steps(across);
  const titles = [
    el("th", { rowspan: 2, class: "number" }, axisTitle(down)),
    el("th", { colspan: columns.length, class: "across" }, axisTitle(across)),
  ];
  const heads = columns.map(([, value]) => head("col", value));
  const top = el("thead", {}, el("tr", {}, titles), el("tr", {}, heads));
  const rows = steps(down).map(([row, value]) =>
    el("tr", {}, head("row", value), ...columns.map(([column]) => cell(column, row))),
  );
  const grid = el("table", { class: "heat" }, top, el("tbody", {}, rows));
  return el("figure", {}, el("h3", {}, `${name}. ${welfareAxis()}`), scrolling(name, grid));
}

export function sweeps() {
  const withAxes = (/** @type {number} */ count) =>
    study.sweeps.filter(({ axes }) => axes.length === count);
  return part(
    "capacity",
    t("Welfare against capacity", "Благосостояние и пропускная способность"),
    t(
      "Every point is cleared in full. Where a curve levels off, more capacity brings nothing.",
      "Каждая точка рассчитана полностью. Там, где кривая выходит на плато, усиление ничего не даёт.",
    ),
    el("div", { class: "curves" }, withAxes(1).map(curve)),
    withAxes(2).map(heatMap),
  );
}

/**
 * @param {string} id
 * @param {string} title
 * @param {import("./data.js").Bottleneck[]} entries
 * @param {(link: import("./data.js").Link) => string} nameOf
 */
function ranking(id, title, entries, nameOf) {
  return table({
    id,
    title,
    pageSize: MOST_BARS,
    columns: [
      numeric(t("Rank", "Место"), ""),
      { title },
      numeric(welfareChange(), study.currency, true),
      numeric(t("Change in volume", "Изменение объёма"), megawattHours(), true),
      numeric(t("Full in the base", "Полная загрузка в базе"), hoursUnit()),
      feasibleColumn(),
    ],
    rows: entries.map((entry, index) => [
      index + 1,
      nameOf(entry.link),
      entry.welfareChange,
      entry.volumeChange,
      entry.hoursFull,
      entry.feasibleHours,
    ]),
  });
}

export function bottlenecks() {
  const drawn = study.directions.filter((entry) => Number(entry.welfareChange) > 0);
  drawn.splice(MOST_BARS);
  const [block, hours] = [number(study.block), number(study.hours)];
  const bars = barChart({
    title: welfareChange(),
    label: welfareAxis(),
    categories: drawn.map(({ link }) => arrow(link)),
    series: [{ name: welfareChange(), values: drawn.map((entry) => entry.welfareChange) }],
    format: briefChange,
  });
  return part(
    "bottlenecks",
    t("Bottlenecks", "Узкие места"),
    t(
      `What ${block} MW more in all ${hours} hours would bring, found by clearing again. Each is tried alone, so the gains do not add up.`,
      `Что дадут ещё ${block} МВт во все часы (всего ${hours}) по результатам повторного расчёта. Каждый вариант взят отдельно, поэтому выигрыши не складываются.`,
    ),
    drawn.length > 0 && bars,
    ranking("direction-table", t("Direction", "Направление"), study.directions, arrow),
    el("h3", {}, t("Both directions together", "Оба направления сразу")),
    ranking("section-table", t("Section", "Сечение"), study.sections, (link) => link.section),
  );
}
