// The choice of the day, its state, and the time left.

import { el } from "../../web/dom.js";
import { longDate, t } from "../../web/language.js";
import { choice, controls } from "../../web/page.js";
import { desk, showDay } from "./store.js";
import { isPast, now, shortTime, timeLeft, today } from "./time.js";
import { badge, button } from "./widgets.js";
import { word } from "./words.js";

/** @typedef {import("./shapes.js").Schedule} Schedule */
/** @typedef {import("./shapes.js").Day} Day */

const LAST_MINUTES = 10 * 60_000;

/**
 * The next day to be cleared for those who send to it, and the last result for the rest.
 * @param {Schedule[]} days Newest first.
 */
export function usualDay(days) {
  const published = days.find(({ state }) => state === "published");
  // A day that was never cleared must not stand in front of the one that takes bids.
  const isComing = (/** @type {Schedule} */ { state, date }) =>
    state === "open" || (state !== "published" && date > today());
  const next = days.filter(isComing).at(-1);
  const isReader = !desk.account || desk.account.role === "registrar";
  return ((isReader ? published : next) ?? published ?? days[0])?.date ?? "";
}

/** @param {Schedule} day */
const stateOf = ({ state, gate_opens }) =>
  state === "open" && !isPast(gate_opens) ? "scheduled" : state;

/**
 * @param {Schedule[]} days
 * @param {Day} [day] The chosen one, once it has come.
 */
export function dayBar(days, day) {
  const dates = [...new Set([desk.date, ...days.map(({ date }) => date)])].sort().reverse();
  const list = choice(
    "day",
    t("Delivery day", "Планируемые сутки"),
    dates.map(longDate),
    dates.indexOf(desk.date),
    (index) => showDay(dates[index]),
  );
  const state = day && stateOf(day);
  const tone = state === "open" ? "good" : state === "published" ? "idle" : "wait";
  const last = days.find(({ state }) => state === "published")?.date;
  const toLast =
    last &&
    state !== "published" &&
    last !== desk.date &&
    button(
      "last-result",
      t(`Results for ${longDate(last)}`, `Итоги на ${longDate(last)}`),
      () => showDay(last),
      "small",
    );
  const left = controls(list, state && badge(tone, word(state)), toLast);
  return el("section", { class: "day-bar" }, left, day && deadline(day));
}

/** @param {Day} day */
function deadline(day) {
  const [label, time] = {
    scheduled: [t("The gate opens", "Начало приёма заявок"), day.gate_opens],
    open: [t("The gate closes", "Окончание приёма заявок"), day.gate_closes],
    closed: [t("Results are due by", "Срок публикации итогов"), day.publish_by],
    clearing: [t("Results are due by", "Срок публикации итогов"), day.publish_by],
    published: [t("Published", "Опубликовано"), day.published_at ?? day.publish_by],
  }[stateOf(day)];
  const timer = { id: "time-left", role: "timer", "data-until": time };
  const left = day.state !== "published" && el("b", timer);
  if (left) showTimeLeft(left);
  const when = `${label}: ${shortTime(time)} (UTC${day.terms.utc_offset})`;
  return el("p", { class: "deadline" }, el("span", {}, when), left);
}

/** @param {HTMLElement} timer */
function showTimeLeft(timer) {
  const until = timer.dataset.until ?? "";
  timer.textContent = timeLeft(until);
  timer.classList.toggle("urgent", Date.parse(until) - now() < LAST_MINUTES);
  timer.classList.toggle("over", isPast(until));
}

/** Moves the countdown on, and draws the page again when it runs out. */
export function tickClock() {
  const timer = document.getElementById("time-left");
  if (!timer || timer.classList.contains("over")) return;
  showTimeLeft(timer);
  if (timer.classList.contains("over")) desk.redraw();
}
