// The day's data, and the hour that the reader has chosen.

import { el } from "../../../web/dom.js";
import { priceUnit, t } from "../../../web/language.js";
import { choice, pageData } from "../../../web/page.js";
import { hourLabel } from "./exchange.js";

/** @typedef {[string, string]} Bilingual */
/** @typedef {{id: string, name: string | null, state: string, position: string[] | null}} Zone */
/** @typedef {{id: string, name: string | null, zones: [number, number]}} Section */

/**
 * One direction of a section in one hour. Direction `d` is of section `d >> 1`, and `d ^ 1` is
 * its opposite.
 * @typedef {object} Way
 * @property {string} flow
 * @property {string} net
 * @property {string} capacity
 * @property {"capacity" | "counterflow" | null} limit The one that its flow has reached.
 * @property {{price: string | null, volume: string, rule: string} | null} market
 */

/** @typedef {{number: number, status: string, isPeak: boolean, isProven: boolean, volume: string, directions: Way[]}} Hour */

/**
 * @typedef {object} Market
 * @property {number} direction
 * @property {number} hours
 * @property {string} volume
 * @property {string} lowest
 * @property {string} highest
 * @property {import("./exchange.js").Listed["indices"]} indices
 */

/**
 * @typedef {object} Confidential
 * @property {string} welfare
 * @property {string[]} hourlyWelfare
 * @property {string} gap
 * @property {number} dealCount
 * @property {number} admittedBids
 * @property {number} rejectedBids
 * @property {boolean} isCollateralChecked
 * @property {[string, string][][]} curves By hour and direction: the supply and the demand.
 * @property {import("./sheets.js").Packed} states
 * @property {import("./sheets.js").Packed} deals
 * @property {import("./sheets.js").Packed} outcomes
 * @property {import("./sheets.js").Packed[]} rejections In English and in Russian.
 */

/**
 * @typedef {object} Day
 * @property {string} date
 * @property {string} utcOffset
 * @property {string} currency
 * @property {string} volume
 * @property {Zone[]} zones
 * @property {Section[]} sections
 * @property {Hour[]} hours
 * @property {Market[]} markets Those that traded.
 * @property {Record<string, Bilingual>} words
 * @property {Confidential} [confidential] The public report has none.
 */

/** @type {Day} */
export const day = pageData();

export const directions = day.sections.flatMap((_, section) => [2 * section, 2 * section + 1]);

/**
 * The zones that a direction leaves and enters.
 * @param {number} direction
 */
export function ends(direction) {
  const [a, b] = day.sections[direction >> 1].zones;
  return direction % 2 === 0 ? [a, b] : [b, a];
}

/** @param {number} direction */
export function isMarket(direction) {
  const [from, to] = ends(direction);
  return day.zones[from].state !== day.zones[to].state;
}

/** @param {number} direction */
export function arrow(direction) {
  return ends(direction)
    .map((zone) => day.zones[zone].id)
    .join(" → ");
}

/** @param {{id: string, name: string | null}} named */
export function fullName({ id, name }) {
  return name && name !== id ? `${id} · ${name}` : id;
}

/**
 * One of the files' words, in the reader's language.
 * @param {string} key
 */
export function word(key) {
  return key in day.words ? t(...day.words[key]) : key;
}

/** @param {Way["limit"]} limit */
export function limitName(limit) {
  if (limit === "capacity") return t("capacity reached", "сечение заперто");
  return limit && t("counter-flow cap reached", "достигнут предел встречных поставок");
}

export function priceColumn() {
  return { unit: priceUnit(day.currency), isNumber: true, decimals: 2 };
}

/** The axis of a chart over the day. */
export function hourAxis() {
  const [min, max] = [day.hours[0].number, day.hours[day.hours.length - 1].number];
  return { label: t("Hour", "Час"), isWhole: true, min, max };
}

const volumes = day.hours.map((hour) => Number(hour.volume));
let chosenHour = volumes.indexOf(Math.max(...volumes));

/** @type {Map<string, () => void>} */
const followers = new Map();

/**
 * A choice of the hour, and a view of it. All such choices on the page move together.
 * @param {string} id
 * @param {(hour: number) => Node[]} draw Takes the hour's index.
 */
export function hourView(id, draw) {
  const choose = (/** @type {number} */ hour) => {
    chosenHour = (hour + day.hours.length) % day.hours.length;
    followers.forEach((follow) => follow());
  };
  const names = day.hours.map(({ number }, index) =>
    hourLabel(number, index, day.hours.length, ":00"),
  );
  const list = choice(id, t("Hour", "Час"), names, chosenHour, choose);
  const step = (/** @type {number} */ by, /** @type {string} */ name) =>
    el(
      "button",
      { "aria-label": name, onclick: () => choose(chosenHour + by) },
      by < 0 ? "‹" : "›",
    );
  const steps = [
    step(-1, t("Previous hour", "Предыдущий час")),
    step(1, t("Next hour", "Следующий час")),
  ];
  const view = el("div");
  const redraw = () => {
    list.querySelectorAll("option")[chosenHour].selected = true;
    view.replaceChildren(...draw(chosenHour));
  };
  followers.set(id, redraw);
  redraw();
  return { control: el("div", { class: "stepper" }, list, steps), view, redraw };
}
