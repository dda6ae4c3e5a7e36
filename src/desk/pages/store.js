// What the page knows. A view names the answers that it needs, and is drawn again when they come.

import { Problem, ask } from "./api.js";
import { setClock } from "./time.js";

/** How long an answer is kept before it is asked for again, in milliseconds. */
export const FRESH = { live: 3000, slow: 30_000, final: Infinity };

export const desk = {
  /** @type {import("./shapes.js").Account | null} */
  account: null,
  /** The delivery day on the screen. */
  date: "",
  isOffline: false,
  hasSessionEnded: false,
  redraw: () => {},
};

/** @typedef {{value?: any, problem?: Problem, text?: string, at: number}} Answer */

/** @type {Map<string, Answer>} */
const answers = new Map();
/** @type {Map<string, number>} What the last drawing needed, and how fresh. */
const needs = new Map();
/** @type {Set<string>} */
const awaited = new Set();
/** How many times the answers have been expired. */
let epoch = 0;
/** After a failure nothing is asked until this time. */
let quietUntil = 0;

/**
 * The answer to a GET. It has neither a value nor a problem until it has come.
 * @param {string} path
 * @param {number} [freshness]
 * @returns {{value?: any, problem?: Problem}}
 */
export function need(path, freshness = FRESH.slow) {
  needs.set(path, freshness);
  return answers.get(path) ?? {};
}

/**
 * Draws, and then fetches what the drawing lacked.
 * @template T
 * @param {() => T} draw
 */
export function drawing(draw) {
  needs.clear();
  const drawn = draw();
  poll();
  return drawn;
}

export async function poll() {
  if (Date.now() < quietUntil) return;
  const due = [...needs].filter(([path, freshness]) => {
    const answer = answers.get(path);
    return !awaited.has(path) && (!answer || Date.now() - answer.at >= freshness);
  });
  const changes = await Promise.all(due.map(([path]) => load(path)));
  if (changes.includes(true)) desk.redraw();
}

/**
 * @param {string} path
 * @returns {Promise<boolean>} Whether the page must be drawn again.
 */
async function load(path) {
  const [askedIn, wasOffline] = [epoch, desk.isOffline];
  awaited.add(path);
  const got = await ask(path).then(
    (value) => ({ value, problem: undefined }),
    (/** @type {Problem} */ problem) => ({ value: undefined, problem }),
  );
  awaited.delete(path);
  const old = answers.get(path);
  const status = got.problem?.status ?? 200;
  if (status === 401 && desk.account) {
    Object.assign(desk, { account: null, hasSessionEnded: true });
    return true;
  }
  desk.isOffline = [0, 502, 504].includes(status);
  // The last good answer stays on the screen, and the next poll tries again.
  if (desk.isOffline || status === 429 || status === 503) {
    quietUntil = Date.now() + FRESH.live;
    return desk.isOffline !== wasOffline;
  }
  if (got.value?.now) setClock(got.value.now);
  const text = JSON.stringify(got, (key, value) => (key === "now" ? undefined : value));
  answers.set(path, { ...got, text, at: askedIn === epoch ? Date.now() : -Infinity });
  return wasOffline || text !== old?.text;
}

/** Has every answer asked for again, and shows the old ones meanwhile. */
export function expire() {
  epoch += 1;
  quietUntil = 0;
  for (const answer of answers.values()) answer.at = -Infinity;
}

/** @typedef {{isBusy?: boolean, value?: any, problem?: Problem}} Outcome */

/** @type {Map<string, Outcome>} */
const outcomes = new Map();

/** @param {string} id */
export const outcomeOf = (id) => outcomes.get(id) ?? {};

/** @param {string} [id] Without it, every outcome. */
export function forget(id) {
  if (id) outcomes.delete(id);
  else outcomes.clear();
}

/**
 * Runs a change, and keeps its outcome under `id`. A second click while it runs does nothing.
 * @param {string} id
 * @param {() => Promise<unknown>} action
 */
export async function act(id, action) {
  if (outcomeOf(id).isBusy) return;
  outcomes.set(id, { isBusy: true });
  desk.redraw();
  try {
    outcomes.set(id, { value: await action() });
  } catch (error) {
    outcomes.set(id, { problem: error instanceof Problem ? error : new Problem(0, String(error)) });
  }
  expire();
  desk.redraw();
  const report = document.getElementById(`${id}-outcome`);
  if (report?.hasChildNodes()) report.focus();
}

/**
 * A route of the day on the screen.
 * @param {string} path
 * @param {string} [participant] For whom the operator acts.
 */
export function ofDay(path, participant, date = desk.date) {
  const who = participant && `participant=${encodeURIComponent(participant)}`;
  return `/days/${date}${path}${who ? (path.includes("?") ? "&" : "?") + who : ""}`;
}

/** The day that the address names, if it names one. */
export function dayInAddress() {
  return /^\d{4}-\d\d-\d\d$/.exec(new URLSearchParams(location.search).get("day") ?? "")?.[0] ?? "";
}

/** @param {string} date */
export function showDay(date) {
  desk.date = date;
  // A reload keeps the day, and a bookmark does not.
  history.replaceState({ date }, "");
  forget();
  desk.redraw();
}
