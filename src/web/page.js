// The frame of a page: its heading, its language switch and its parts.

import { el } from "./dom.js";
import { t } from "./language.js";

/** @typedef {import("./dom.js").Child} Child */

/**
 * @typedef {object} Content
 * @property {string} kicker The small line above the title.
 * @property {string} title
 * @property {string} [subtitle]
 * @property {Child[]} parts Mostly made by `part`, whose titles fill the navigation.
 */

/** @returns {any} The data that the page was written with. */
export function pageData() {
  return JSON.parse(document.getElementById("data")?.textContent ?? "null");
}

/**
 * Draws the page, and again whenever the language changes: keep choices outside `draw`.
 * @param {() => Content} draw
 * @returns {() => void} Draws it again.
 */
export function start(draw) {
  const show = () => {
    const content = draw();
    const main = el("main", {}, content.parts);
    document.title = [content.title, content.subtitle].filter(Boolean).join(" · ");
    document
      .getElementById("page")
      ?.replaceChildren(heading(content, show), navigation(main), main);
  };
  show();
  return show;
}

/**
 * @param {Content} content
 * @param {() => void} redraw
 */
function heading({ kicker, title, subtitle }, redraw) {
  const languages = Object.entries({ en: "English", ru: "Русский" }).map(([lang, name]) => {
    const onclick = () => {
      document.documentElement.lang = lang;
      redraw();
      document.getElementById(`lang-${lang}`)?.focus();
    };
    const pressed = String(document.documentElement.lang === lang);
    return el("button", { id: `lang-${lang}`, lang, "aria-pressed": pressed, onclick }, name);
  });
  const group = { class: "languages", role: "group", "aria-label": t("Language", "Язык") };
  const top = [el("p", { class: "kicker" }, kicker), el("div", group, languages)];
  const below = subtitle && el("p", { class: "subtitle" }, subtitle);
  return el("header", {}, top, el("h1", {}, title), below);
}

/** @param {HTMLElement} main */
function navigation(main) {
  const links = [...main.querySelectorAll("section[id] > h2")].map((title) =>
    el("a", { href: `#${title.parentElement?.id}` }, title.textContent),
  );
  return el("nav", { "aria-label": t("Contents", "Содержание") }, links);
}

/**
 * One titled part of the page.
 * @param {string} id
 * @param {string} title
 * @param {string} lead A sentence or two on how to read it; may be empty.
 * @param {(Child | Child[])[]} children
 */
export function part(id, title, lead, ...children) {
  const head = [el("h2", {}, title), lead && el("p", { class: "lead" }, lead)];
  return el("section", { id }, head, ...children);
}

/**
 * A row of headline figures.
 * @param {{label: string, value: string, unit?: string, note?: string, isWarning?: boolean}[]} list
 */
export function figures(list) {
  const cards = list.map(({ label, value, unit, note, isWarning }) =>
    el(
      "div",
      { class: isWarning ? "warning" : undefined },
      el("dt", {}, label),
      el("dd", { class: "value" }, value, unit && " ", unit && el("small", {}, unit)),
      note && el("dd", { class: "note" }, note),
    ),
  );
  return el("dl", { class: "figures" }, cards);
}

/**
 * Something that the reader must not miss.
 * @param {Child[]} children
 */
export function notice(...children) {
  return el("p", { class: "notice", role: "note" }, children);
}

/**
 * Stands where there is nothing to draw.
 * @param {string} text
 */
export function nothing(text) {
  return el("p", { class: "nothing" }, text);
}

/**
 * A table that scrolls sideways, by the keyboard too.
 * @param {string} title What a screen reader says of it.
 * @param {Node} grid
 */
export function scrolling(title, grid) {
  return el("div", { class: "scroll", tabindex: 0, role: "region", "aria-label": title }, grid);
}

/**
 * A labelled list to choose from.
 * @param {string} id
 * @param {string} label
 * @param {string[]} options
 * @param {number} chosen
 * @param {(index: number) => void} onChoice
 */
export function choice(id, label, options, chosen, onChoice) {
  const list = el(
    "select",
    { id, onchange: () => onChoice(list.selectedIndex) },
    options.map((text, value) => el("option", { value, selected: value === chosen }, text)),
  );
  return el("label", { class: "choice" }, el("span", {}, label), list);
}

/**
 * A row of choices above a chart or a table.
 * @param {Child[]} children
 */
export function controls(...children) {
  return el("div", { class: "controls" }, children);
}
