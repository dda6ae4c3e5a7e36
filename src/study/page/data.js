// What the page was written with, and the words that its parts share.

import { el } from "../../web/dom.js";
import { number, signed, t } from "../../web/language.js";
import { pageData } from "../../web/page.js";

/** @typedef {[string, string]} Words In English and in Russian. */
/** @typedef {{section: string, from: string, to: string}} Link */

/**
 * @typedef {object} LinkRow
 * @property {Link} link
 * @property {string} flow
 * @property {string} flowChange
 * @property {[number, number]} hoursFull In the base, and in the scenario.
 * @property {string | null} price
 * @property {string | null} priceChange
 */

/**
 * @typedef {object} Parts
 * @property {Record<"state" | "sellers" | "buyers" | "welfare" | "transit", string>[]} states
 * @property {string} gainRounding
 * @property {string} transitRounding
 * @property {LinkRow[]} links
 * @property {{link: Link, flows: string[]}[]} durations A flow for each per cent of the hours.
 * @property {[string, string][]} months
 */

/**
 * @typedef {object} Scenario
 * @property {string} name
 * @property {Words} changes
 * @property {string} welfare
 * @property {string} welfareChange
 * @property {string} volume
 * @property {string} volumeChange
 * @property {string} transitChange
 * @property {number} feasibleHours
 * @property {Parts | null} parts Only the first scenarios have them.
 */

/**
 * @typedef {object} SweepAxis
 * @property {string} section
 * @property {string | null} from
 * @property {number[] | null} hours
 * @property {"set" | "add" | "scale"} operation
 * @property {string | null} neutral The value that changes nothing.
 * @property {string[]} values
 */

/**
 * @typedef {object} Sweep
 * @property {string} name
 * @property {string | null} ownName The name that the study file gives it.
 * @property {number} origin The scenario that it is based on.
 * @property {number} firstScenario
 * @property {SweepAxis[]} axes
 */

/**
 * @typedef {object} Bottleneck
 * @property {Link} link
 * @property {string} welfareChange
 * @property {string} volumeChange
 * @property {number} hoursFull
 * @property {number} feasibleHours
 */

/**
 * @typedef {object} Study
 * @property {Words} title
 * @property {string} currency
 * @property {number} days
 * @property {number} hours
 * @property {[string, string]} dates
 * @property {Words[]} caveats
 * @property {Words | null} collateral
 * @property {Scenario[]} scenarios The base comes first.
 * @property {Sweep[]} sweeps
 * @property {string | null} block
 * @property {Bottleneck[]} directions
 * @property {Bottleneck[]} sections
 */

/** @type {Study} */
export const study = pageData();

export const welfareChange = () => t("Change in welfare", "Изменение благосостояния");
export const welfareAxis = () => `${welfareChange()}, ${study.currency}`;
export const hoursUnit = () => t("hours", "ч");

/** @param {Link} link */
export const arrow = ({ from, to }) => `${from} → ${to}`;

/**
 * Drops the decimals of an amount that is large enough not to need them.
 * @param {string | number} amount
 */
export function brief(amount) {
  const size = Math.abs(Number(amount));
  return size < 1000 ? amount : Math.sign(Number(amount)) * Math.round(size);
}

/** @param {string | number} amount */
export const briefChange = (amount) => signed(brief(amount));

/**
 * A column of numbers.
 * @param {string} title
 * @param {string} unit
 * @param {boolean} [isChange]
 * @returns {import("../../web/table.js").Column}
 */
export function numeric(title, unit, isChange) {
  const decimals = unit.startsWith(study.currency) ? 2 : 0;
  return { title, unit, decimals, isNumber: true, format: isChange ? signed : number };
}

export const feasibleColumn = () => numeric(t("Only feasible", "Оптимум не доказан"), hoursUnit());
export const fullInBase = () =>
  numeric(t("Full in the base", "Заперто в базовом сценарии"), hoursUnit());

/**
 * The tables behind a chart, out of the way until they are asked for.
 * @param {string} summary
 * @param {Node[]} tables
 */
export function folded(summary, ...tables) {
  return el("details", {}, el("summary", {}, summary), tables);
}

export const asTable = () => t("The figures as a table", "Показать таблицу");

/**
 * What to add to a figure that rests on so many hours that are only feasible.
 * @param {number} hours
 */
export function unproven(hours) {
  const words = t("hours only feasible", "часов без доказанного оптимума");
  return hours > 0 ? ` · ${words}: ${number(hours)}` : "";
}
