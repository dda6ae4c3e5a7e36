// Puts the page together for whoever is signed in.

import { longDate, t } from "../../web/language.js";
import { nothing, start } from "../../web/page.js";
import { participantParts } from "./bids.js";
import { dayBar, tickClock, usualDay } from "./calendar.js";
import { operatorParts, schedulePart } from "./operator.js";
import { capacityPart, historyPart, resultPart } from "./public.js";
import { registrarPart, tablePart } from "./sending.js";
import { followLink, identity, resume, signInPart } from "./session.js";
import {
  FRESH,
  dayInAddress,
  desk,
  drawing,
  expire,
  need,
  ofDay,
  outcomeOf,
  poll,
} from "./store.js";
import { message, whenLoaded } from "./widgets.js";

/** @typedef {import("./shapes.js").Day} Day */

const root = document.documentElement;
/** The language and the day's state when the page was last drawn. Most answers depend on them. */
let circumstances = "";

/** @param {Day} day */
function ownParts(day) {
  switch (desk.account?.role) {
    case "participant":
      return participantParts(day, desk.account.zones);
    case "operator":
      return operatorParts(day);
    case "system-operator":
      return [tablePart(day, "capacity")];
    case "clearing-house":
      return [tablePart(day, "collateral"), tablePart(day, "tariffs")];
    case "registrar":
      return [registrarPart(day)];
    default:
      return [];
  }
}

/** @param {{days: import("./shapes.js").Schedule[], demo: boolean}} calendar */
function dayParts({ days, demo }) {
  desk.date ||= usualDay(days);
  if (!desk.date) {
    const none = nothing(t("No day has been opened yet.", "Торги ещё не открывались."));
    return [none, desk.account?.role === "operator" && schedulePart()];
  }
  if (history.state?.date !== desk.date) history.replaceState({ date: desk.date }, "");
  const answer = need(ofDay(""), FRESH.live);
  const now = `${root.lang} ${answer.value?.state}`;
  if (now !== circumstances) expire();
  circumstances = now;
  const last = days.find(({ state }) => state === "published")?.date;
  const illustrative = t(
    "A demonstration: all participants, bids, capacities and tariffs are made up, and nothing is kept.",
    "Демонстрация: участники, заявки, пропускная способность и тарифы условные, данные не сохраняются.",
  );
  return [
    dayBar(days, answer.value),
    whenLoaded(answer, (day) => [
      ownParts(day),
      day.state === "published" && resultPart(day),
      last && historyPart(last),
      capacityPart(day),
    ]),
    demo && message("wait", illustrative),
  ];
}

function content() {
  remember(root.lang);
  const offline = t(
    "The desk does not answer, so this page may be out of date. Trying again…",
    "Нет связи с торговой системой, данные могут быть неактуальны. Повторное подключение…",
  );
  const days = whenLoaded(need("/days"), dayParts);
  const signIn = !desk.account && signInPart();
  return {
    kicker: t("Cross-border electricity market", "Взаимная торговля электрической энергией"),
    title: t("Day-ahead trading desk", "Торги на сутки вперёд"),
    subtitle: desk.date && longDate(desk.date),
    parts: [
      identity(),
      desk.isOffline && message("bad", offline),
      ...(desk.hasSessionEnded || outcomeOf("sign-in").problem
        ? [signIn, ...days]
        : [...days, signIn]),
    ],
  };
}

/**
 * Keeps the reader's language for the next visit, where the browser lets it.
 * @param {string} [lang]
 */
function remember(lang) {
  try {
    if (lang) localStorage.setItem("lang", lang);
    return localStorage.getItem("lang");
  } catch {
    return null;
  }
}

/**
 * Draws the page again without moving it, the focus or the caret.
 * @param {() => void} show
 */
function inPlace(show) {
  const [old, top] = [document.activeElement, scrollY];
  const lefts = [...document.querySelectorAll(".scroll, nav")].map((box) => box.scrollLeft);
  // The charts are drawn a moment later, and the page must not shrink meanwhile.
  root.style.minHeight = `${root.scrollHeight}px`;
  show();
  const fresh = old?.id ? document.getElementById(old.id) : null;
  fresh?.focus({ preventScroll: true });
  const text = /** @type {HTMLInputElement | null} */ (old);
  if (fresh && typeof text?.selectionStart === "number") {
    /** @type {HTMLInputElement} */ (fresh).setSelectionRange(
      text.selectionStart,
      text.selectionEnd,
    );
  }
  scrollTo(scrollX, top);
  queueMicrotask(() => {
    const boxes = document.querySelectorAll(".scroll, nav");
    if (boxes.length === lefts.length) boxes.forEach((box, at) => (box.scrollLeft = lefts[at]));
    root.style.minHeight = "";
  });
}

const query = new URLSearchParams(location.search);
const wanted = query.get("lang") ?? remember() ?? navigator.language;
root.lang = /^(ru|be|kk|ky|hy)\b/.test(wanted) ? "ru" : "en";
desk.date = history.state?.date ?? dayInAddress();
await followLink();
await resume();
const show = start(() => drawing(content));
desk.redraw = () => inPlace(show);
addEventListener("hashchange", followLink);
setInterval(() => {
  tickClock();
  if (!document.hidden) poll();
}, 500);
