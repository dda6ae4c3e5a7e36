// One scenario against the base: who gains, and how prices and flows move.

import { barChart } from "../../web/bars.js";
import { el } from "../../web/dom.js";
import { megawattHours, megawatts, number, priceUnit, t } from "../../web/language.js";
import { lineChart } from "../../web/lines.js";
import { choice, controls, notice, part } from "../../web/page.js";
import { table } from "../../web/table.js";
import {
  arrow,
  asTable,
  briefChange,
  folded,
  fullInBase,
  hoursUnit,
  numeric,
  study,
  welfareAxis,
} from "./data.js";

/** @typedef {import("./data.js").Scenario & {parts: import("./data.js").Parts}} Detailed */

const detailed = /** @type {Detailed[]} */ (study.scenarios.filter(({ parts }) => parts));
const [base] = detailed;
const firstThatMatters = detailed.findIndex(({ welfareChange }) => Number(welfareChange) !== 0);
let chosen = firstThatMatters > 0 ? firstThatMatters : Math.min(1, detailed.length - 1);

/** @param {Detailed} scenario */
const nameOf = (scenario) => (scenario === base ? t("base", "базовый") : scenario.name);

/** @type {Map<string, () => void>} */
const redraws = new Map();

/**
 * A list of scenarios above what is drawn of the chosen one. All such lists move together.
 * @param {string} id
 * @param {(scenario: Detailed) => import("../../web/dom.js").Child[]} draw
 */
function ofChosen(id, draw) {
  const names = detailed.map(nameOf);
  const list = choice(id, t("Scenario", "Сценарий"), names, chosen, (index) => {
    chosen = index;
    redraws.forEach((redraw) => redraw());
  });
  const body = el("div");
  const redraw = () => {
    list.querySelectorAll("select").forEach((select) => (select.selectedIndex = chosen));
    body.replaceChildren(el("div", {}, unproven(detailed[chosen]), draw(detailed[chosen])));
  };
  redraws.set(id, redraw);
  redraw();
  const rest = t(
    `The first ${detailed.length} are drawn; the CSV tables hold all.`,
    `Показаны первые сценарии (${detailed.length}); остальные есть в таблицах CSV.`,
  );
  return [controls(list, detailed.length < study.scenarios.length && el("small", {}, rest)), body];
}

/** @param {Detailed} scenario */
function unproven({ feasibleHours }) {
  const [own, before] = [number(feasibleHours), number(base.feasibleHours)];
  const words = t(
    `Hours that are only feasible: ${own} here, and ${before} in the base.`,
    `Часов без доказанного оптимума: ${own} в этом сценарии и ${before} в базовом.`,
  );
  return feasibleHours + base.feasibleHours > 0 && notice(words);
}

/** @param {Detailed} scenario */
function gains({ parts, welfareChange, transitChange }) {
  const { states, gainRounding, transitRounding } = parts;
  const names = {
    sellers: t("Sellers", "Продавцы"),
    buyers: t("Buyers", "Покупатели"),
    transit: t("Transit income", "Доход от транзита"),
  };
  const keys = /** @type {const} */ (["sellers", "buyers", "transit"]);
  const title = t("Gain or loss", "Выигрыш или потеря");
  return [
    barChart({
      title,
      label: `${title}, ${study.currency}`,
      categories: states.map(({ state }) => state),
      series: keys.map((key) => ({ name: names[key], values: states.map((row) => row[key]) })),
      format: briefChange,
    }),
    folded(
      asTable(),
      table({
        id: "gain-table",
        title,
        columns: [
          { title: t("State", "Государство") },
          numeric(names.sellers, study.currency, true),
          numeric(names.buyers, study.currency, true),
          numeric(t("Together: welfare", "Итого благосостояние"), study.currency, true),
          numeric(names.transit, study.currency, true),
        ],
        rows: [
          ...states.map((row) => [row.state, row.sellers, row.buyers, row.welfare, row.transit]),
          [t("Rounding", "Округление"), null, null, gainRounding, transitRounding],
        ],
        total: [t("Total", "Итого"), null, null, welfareChange, transitChange],
      }),
    ),
  ];
}

/** @param {Detailed} scenario */
function seasons({ parts: { months } }) {
  if (months.length < 2) return [];
  const title = t("By month", "По месяцам");
  const bars = barChart({
    title,
    label: welfareAxis(),
    categories: months.map(([month]) => month),
    series: [{ name: title, values: months.map(([, change]) => change) }],
    format: briefChange,
    isSigned: true,
  });
  return [el("h3", {}, title), bars];
}

export function winners() {
  return part(
    "winners",
    t("Winners and losers", "Кто выигрывает и кто теряет"),
    t(
      "Sellers gain what they receive above their bids, and buyers what they pay below theirs. Transit income is a cost to buyers, and no part of welfare. The figures are changes against the base.",
      "Выигрыш продавца — выручка сверх стоимости исполненного объёма по цене его заявки. Выигрыш покупателя — стоимость исполненного объёма по цене его заявки за вычетом оплаты. Транзит оплачивают покупатели, и доход от него в благосостояние не входит. Показано изменение относительно базового сценария.",
    ),
    ofChosen("winner-choice", (scenario) => [...gains(scenario), ...seasons(scenario)]),
  );
}

/**
 * The duration curve of the opposite direction.
 * @param {string[]} flows
 */
function turned(flows) {
  return flows.map((flow) => (flow.startsWith("-") ? flow.slice(1) : `-${flow}`)).reverse();
}

/**
 * Each is drawn the way that most of its energy runs.
 * @param {Detailed} scenario
 */
function durationCurves(scenario) {
  const charts = scenario.parts.durations.map(({ link, flows }) => {
    const isTurned = flows.reduce((sum, flow) => sum + Number(flow), 0) < 0;
    const way = isTurned ? { ...link, from: link.to, to: link.from } : link;
    const series = [...new Set([base, scenario])].flatMap((own, index) => {
      const curve = own.parts.durations.find((other) => arrow(other.link) === arrow(link));
      const drawn = curve && (isTurned ? turned(curve.flows) : curve.flows);
      /** @type {[number, string][] | undefined} */
      const points = drawn?.map((flow, percent) => [percent, flow]);
      const look = index === 0 ? { colour: "#526071", dash: "5 3" } : { colour: "#0072b2" };
      return points ? [{ name: nameOf(own), points, ...look }] : [];
    });
    const chart = lineChart({
      title: link.section,
      x: { label: t("% of hours", "% часов"), min: 0, max: 100 },
      y: { label: `${arrow(way)}, ${megawatts()}`, min: 0, max: 0 },
      series,
      height: 200,
    });
    return el("div", {}, el("h3", {}, link.section), chart);
  });
  return el("div", { class: "columns" }, charts);
}

/** @param {Detailed} scenario */
function linkTable({ parts }) {
  const change = t("Change", "Изменение");
  return table({
    id: "link-table",
    title: t("Flows and prices", "Перетоки и цены"),
    pageSize: 50,
    columns: [
      { title: t("Direction", "Направление") },
      numeric(t("Flow", "Переток"), megawattHours()),
      numeric(change, megawattHours(), true),
      fullInBase(),
      numeric(t("Full here", "Заперто в этом сценарии"), hoursUnit()),
      numeric(t("Mean price", "Средневзвешенная цена"), priceUnit(study.currency)),
      numeric(change, priceUnit(study.currency), true),
    ],
    rows: parts.links.map((row) => [
      arrow(row.link),
      row.flow,
      row.flowChange,
      ...row.hoursFull,
      row.price,
      row.priceChange,
    ]),
  });
}

export function flows() {
  return part(
    "flows",
    t("Flows and prices", "Перетоки и цены"),
    t(
      "A duration curve sorts all hours by net flow, the highest first. A flat end is a limit that binds; below 0 the energy runs the other way.",
      "На кривой продолжительности часы упорядочены по убыванию сальдо перетоков. Горизонтальный участок на краю означает, что сечение заперто; отрицательные значения — переток в обратную сторону.",
    ),
    ofChosen("flow-choice", (scenario) => [durationCurves(scenario), linkTable(scenario)]),
  );
}
