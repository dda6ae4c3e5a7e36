// What capacity is worth: a curve for each sweep, and a heat map for each grid.

import { el } from "../../web/dom.js";
import { compareAmounts, number, t, tick } from "../../web/language.js";
import { lineChart } from "../../web/lines.js";
import { scrolling } from "../../web/page.js";
import { briefChange, study, unproven, welfareAxis } from "./data.js";

/** @typedef {import("./data.js").Sweep} Sweep */
/** @typedef {import("./data.js").SweepAxis} SweepAxis */
/** @typedef {[value: string, welfareChange: string]} Point */

/** A wider heat map has its figures shortened. */
const MOST_FULL_COLUMNS = 4;

/** @param {SweepAxis} axis */
function axisName({ section, from, hours }) {
  const list = hours?.join(", ");
  const parts = [
    from && t(`from ${from}`, `из ${from}`),
    list && t(`hours ${list}`, `часы ${list}`),
  ];
  return [section, ...parts].filter(Boolean).join(", ");
}

/** @param {SweepAxis} axis */
function axisTitle(axis) {
  const meaning = {
    set: t("capacity, MW", "пропускная способность, МВт"),
    add: t("MW added", "прирост, МВт"),
    scale: t("capacity multiplied by", "множитель пропускной способности"),
  };
  return `${axisName(axis)}: ${meaning[axis.operation]}`;
}

/**
 * One value of an axis, with its unit.
 * @param {SweepAxis} axis
 * @param {string} value
 */
function setting({ operation }, value) {
  if (operation === "scale") return `×${number(value)}`;
  return `${operation === "add" ? briefChange(value) : number(value)}\u00a0${t("MW", "МВт")}`;
}

/** @param {string} change */
const money = (change) => `${briefChange(change)}\u00a0${study.currency}`;

/**
 * A sweep's scenarios, the last axis stepping fastest.
 * @param {Sweep} sweep
 */
function scenariosOf({ firstScenario, axes }) {
  const count = axes.reduce((product, { values }) => product * values.length, 1);
  return study.scenarios.slice(firstScenario, firstScenario + count);
}

/**
 * The first of the greatest gains, or of the greatest losses where nothing gains.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => string} changeOf
 */
function extreme(items, changeOf) {
  const sign = items.some((item) => Number(changeOf(item)) > 0) ? 1 : -1;
  return items.reduce((a, b) => (sign * compareAmounts(changeOf(b), changeOf(a)) > 0 ? b : a));
}

/**
 * @param {string} change
 * @param {string} where
 */
function verdict(change, where) {
  if (Number(change) === 0) {
    return t("Welfare stays as in the base.", "Благосостояние то же, что в базовом сценарии.");
  }
  const what =
    Number(change) > 0
      ? t("The greatest gain is", "Наибольший выигрыш:")
      : t("The greatest loss is", "Наибольшая потеря:");
  return `${what} ${money(change)} ${t("at", "при")} ${where}.`;
}

/**
 * @param {Sweep} sweep
 * @param {string} answer
 * @param {Node} chart
 */
function card(sweep, answer, chart) {
  const hours = scenariosOf(sweep).reduce((sum, own) => sum + own.feasibleHours, 0);
  const origin = study.scenarios[sweep.origin].name;
  const axes = sweep.axes.map(axisName).join(t(" and ", " и "));
  const title = sweep.ownName ?? (sweep.origin > 0 ? `${origin}: ${axes}` : axes);
  return el("div", {}, el("h3", {}, title), el("p", {}, answer + unproven(hours)), chart);
}

/** @param {Sweep} sweep */
function curve(sweep) {
  const [axis] = sweep.axes;
  /** @type {Point[]} */
  const points = scenariosOf(sweep).map((own, index) => [axis.values[index], own.welfareChange]);
  if (axis.neutral !== null && !axis.values.includes(axis.neutral)) {
    points.push([axis.neutral, study.scenarios[sweep.origin].welfareChange]);
  }
  points.sort(([a], [b]) => Number(a) - Number(b));
  const [best, most] = extreme(points, ([, change]) => change);
  let answer = verdict(most, setting(axis, best));
  const [enough] = points.find(([, change]) => Number(change) >= 0.9 * Number(most)) ?? [best];
  if (Number(most) > 0 && enough !== best) {
    const where = setting(axis, enough);
    answer += t(` ${where} already brings 90% of it.`, ` Уже ${where} дают 90% от него.`);
  }
  const chart = lineChart({
    title: sweep.name,
    x: { label: axisTitle(axis) },
    y: { label: welfareAxis(), min: 0, max: 0 },
    series: [{ name: t("Against the base", "К базовому сценарию"), points }],
    height: 260,
  });
  return card(sweep, answer, chart);
}

/** @param {Sweep} sweep */
function heatMap(sweep) {
  const [across, down] = sweep.axes;
  const [columns, rows] = sweep.axes.map(({ values }) =>
    [...values.entries()].sort(([, a], [, b]) => Number(a) - Number(b)),
  );
  const points = scenariosOf(sweep);
  const cells = rows.map(([row, y]) =>
    columns.map(([column, x]) => ({
      change: points[column * rows.length + row].welfareChange,
      where: `${axisName(across)} ${setting(across, x)}${t(" and ", " и ")}${axisName(down)} ${setting(down, y)}`,
    })),
  );
  const best = extreme(cells.flat(), ({ change }) => change);
  const largest = Math.max(...points.map((point) => Math.abs(Number(point.welfareChange))));
  const cell = (/** @type {typeof best} */ own) => {
    const share = Number(own.change) / (largest || 1);
    const short = (share > 0 ? "+" : "") + tick(Number(Number(own.change).toPrecision(3)));
    const shown = columns.length > MOST_FULL_COLUMNS ? short : briefChange(own.change);
    const look = own === best && largest > 0 ? "number best" : "number";
    const td = el("td", { class: look, title: `${own.where}: ${money(own.change)}` }, shown);
    td.style.background = `rgb(${share < 0 ? "213 94 0" : "0 114 178"} / ${0.55 * Math.abs(share)})`;
    return td;
  };
  const head = (/** @type {string} */ scope, /** @type {string} */ value) =>
    el("th", { scope, class: "number" }, number(value));
  const titles = [
    el("th", { rowspan: 2, class: "number" }, axisTitle(down)),
    el("th", { colspan: columns.length, class: "across" }, axisTitle(across)),
  ];
  const heads = columns.map(([, value]) => head("col", value));
  const top = el("thead", {}, el("tr", {}, titles), el("tr", {}, heads));
  const body = rows.map(([, value], row) => el("tr", {}, head("row", value), cells[row].map(cell)));
  const grid = el(
    "table",
    { class: "heat" },
    el("caption", {}, welfareAxis()),
    top,
    el("tbody", {}, body),
  );
  const map = card(sweep, verdict(best.change, best.where), scrolling(sweep.name, grid));
  map.classList.toggle("wide", columns.length > MOST_FULL_COLUMNS);
  return map;
}

export function sweeps() {
  const charts = study.sweeps.map((sweep) => (sweep.axes.length === 1 ? curve : heatMap)(sweep));
  return charts.length > 0 && el("div", { id: "capacity", class: "curves" }, charts);
}
