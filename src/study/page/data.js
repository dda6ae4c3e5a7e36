// What the page was written with, and the words that its parts share.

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
 * @property {string} label
 * @property {"set" | "add" | "scale"} operation
 * @property {string | null} neutral The value that changes nothing.
 * @property {string[]} values
 */

/** @typedef {{name: string, origin: number, firstScenario: number, axes: SweepAxis[]}} Sweep */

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
export const hoursUnit = () => t("hours", "часов");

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

export const feasibleColumn = () => numeric(t("Only feasible", "Лишь допустимо"), hoursUnit());
