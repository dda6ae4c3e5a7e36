// Buttons, fields and messages.

import { el } from "../../web/dom.js";
import { t } from "../../web/language.js";
import { nothing, scrolling } from "../../web/page.js";
import { address } from "./api.js";
import { outcomeOf } from "./store.js";

/** @typedef {import("../../web/dom.js").Child} Child */

/**
 * Every control has an id, by which it keeps the focus when the page is drawn again.
 * @param {string} id
 * @param {string} label
 * @param {() => void} onclick
 * @param {string} [look]
 */
export function button(id, label, onclick, look = "") {
  const busy = outcomeOf(id).isBusy && "true";
  return el("button", { id, class: `button ${look}`, "aria-disabled": busy, onclick }, label);
}

/**
 * @param {string} id
 * @param {string} label
 * @param {string} path A route that gives a file, or with `format=html` a page.
 * @param {string} [name] For a file that the desk does not name.
 */
export function download(id, label, path, name = "") {
  const how = path.includes("format=html") ? { target: "_blank" } : { download: name };
  return el("a", { id, class: "button", href: address(path), ...how }, label);
}

/**
 * @param {string} name
 * @param {unknown} value
 */
export function saveJson(name, value) {
  const file = new Blob([JSON.stringify(value, null, 2)], { type: "application/json" });
  const href = URL.createObjectURL(file);
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * @param {string} id
 * @param {string} label
 * @param {(file: File) => void} send
 */
export function upload(id, label, send) {
  const onchange = () => input.files?.[0] && send(input.files[0]);
  const accept = ".xlsx,.xlsm,.xls,.ods,.csv,.tsv,.txt";
  const input = el("input", { id: `${id}-file`, type: "file", accept, hidden: true, onchange });
  return el(
    "span",
    {},
    button(id, label, () => input.click(), "primary"),
    input,
  );
}

/** @type {Map<string, string>} What has been typed in each field. */
export const typed = new Map();

/**
 * @param {string} id
 * @param {string} label
 * @param {import("../../web/dom.js").Attributes & {value?: string}} attributes
 */
export function field(id, label, attributes) {
  const value = typed.get(id) ?? attributes.value;
  const input = el("input", {
    id,
    ...attributes,
    value,
    oninput: () => typed.set(id, input.value),
  });
  return el("label", { class: "field" }, el("span", {}, label), input);
}

/** @type {Set<string>} */
const opened = new Set();

/**
 * Details that stay open when the page is drawn again.
 * @param {string} id
 * @param {string} title
 * @param {(Child | Child[])[]} children
 */
export function folded(id, title, ...children) {
  const ontoggle = () => (details.open ? opened.add(id) : opened.delete(id));
  const summary = el("summary", { id }, title);
  const details = el("details", { open: opened.has(id), ontoggle }, summary, ...children);
  return details;
}

/**
 * @param {"good" | "bad" | "wait"} tone
 * @param {(Child | Child[])[]} children
 */
export function message(tone, ...children) {
  return el("div", { class: `notice ${tone}` }, ...children);
}

/** @param {string[]} lines */
export function bullets(lines) {
  return (
    lines.length > 0 &&
    el(
      "ul",
      {},
      [...new Set(lines)].map((line) => el("li", {}, line)),
    )
  );
}

/** @param {import("./api.js").Problem} problem */
function refusal({ message: detail, faults }) {
  return message("bad", el("b", {}, detail), bullets(faults.map((fault) => fault.message)));
}

/**
 * How the last change under this id went.
 * @param {string} id
 * @param {(value: any) => Child | Child[]} [describe]
 */
export function outcome(id, describe) {
  const { isBusy, value, problem } = outcomeOf(id);
  return el(
    "div",
    { id: `${id}-outcome`, class: "outcome", role: "status", tabindex: -1 },
    isBusy && message("wait", t("Sending…", "Отправка…")),
    problem && refusal(problem),
    value && describe?.(value),
  );
}

/**
 * A view of an answer, once it has come.
 * @param {{value?: any, problem?: import("./api.js").Problem}} answer
 * @param {(value: any) => (Child | Child[])[]} view
 */
export function whenLoaded({ value, problem }, view) {
  if (problem) return [refusal(problem)];
  return value ? view(value).flat() : [nothing(t("Loading…", "Загрузка…"))];
}

/**
 * A short table whose cells may hold controls. On a phone each row becomes a card.
 * @param {string} title
 * @param {string[]} heads
 * @param {(Child | Child[])[][]} rows
 */
export function cards(title, heads, rows) {
  const head = el(
    "tr",
    {},
    heads.map((text) => el("th", { scope: "col" }, text)),
  );
  const body = rows.map((cells) =>
    el(
      "tr",
      {},
      cells.map((cell, at) => el("td", { "data-title": heads[at] }, cell)),
    ),
  );
  return scrolling(
    title,
    el("table", { class: "cards" }, el("thead", {}, head), el("tbody", {}, body)),
  );
}

/**
 * @param {"good" | "bad" | "wait" | "idle"} tone
 * @param {string} text
 */
export const badge = (tone, text) => el("span", { class: `badge ${tone}` }, text);
