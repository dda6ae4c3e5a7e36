// Tables to search and sort. Only one page of rows is ever in the document.

import { el } from "./dom.js";
import { compareAmounts, decimalsOf, number, t } from "./language.js";
import { choice, controls, scrolling } from "./page.js";

/** @typedef {string | number | null} Value */

/**
 * @typedef {object} Column
 * @property {string} title
 * @property {string} [unit]
 * @property {boolean} [isNumber] Written in the reader's language, with the decimals lined up.
 * @property {number} [decimals] The least number of decimals.
 * @property {(value: string | number, decimals: number) => string} [format] In place of `number`.
 * @property {boolean} [isFilter] The reader may choose one of its values to see.
 * @property {boolean} [wraps] Long text may take several lines.
 */

/**
 * @typedef {object} Table
 * @property {string} id The search and the order are kept under it when the table is drawn again.
 * @property {string} title What a screen reader says of it.
 * @property {Column[]} columns
 * @property {Value[][]} rows
 * @property {Value[]} [total] A last row that is never sorted or hidden.
 * @property {boolean} [isSearchable]
 * @property {number} [pageSize] 25 unless given.
 */

/** @typedef {{query: string, column: number, direction: number, page: number, size: number, only: Record<number, string | undefined>}} View */

/** @type {Map<string, View>} */
const views = new Map();

/** @param {Table} table */
export function table({ id, title, columns, rows, total, isSearchable, pageSize = 25 }) {
  const fresh = { query: "", column: -1, direction: 1, page: 0, size: pageSize, only: {} };
  /** @type {View} */
  const view = views.get(id) ?? fresh;
  views.set(id, view);
  const line = rowWriter(columns, rows);
  const select = selector(columns, rows);
  const body = el("tbody");
  const pager = pagerOf(id, view, pageSize, (shown) => body.replaceChildren(...shown.map(line)));
  const refresh = () => {
    for (const [index, head] of heads.entries()) {
      const order = view.direction > 0 ? "ascending" : "descending";
      head.setAttribute("aria-sort", index === view.column ? order : "none");
    }
    pager.show(select(view));
  };
  const change = (/** @type {Partial<View>} */ changes) => {
    Object.assign(view, changes, { page: 0 });
    refresh();
  };
  const heads = columns.map(({ title, unit, isNumber }, column) => {
    const onclick = () =>
      change({ column, direction: view.column === column ? -view.direction : 1 });
    const button = el(
      "button",
      { id: `${id}-sort-${column}`, onclick },
      el("span", {}, title),
      unit && el("small", {}, unit),
    );
    return el("th", { scope: "col", class: isNumber && "number" }, button);
  });
  const filters = columns.flatMap(({ title, isFilter }, index) => {
    if (!isFilter) return [];
    const values = sortedValues(columns[index], rows, index);
    // A word that was chosen in another language is no longer there.
    const chosen = values.indexOf(view.only[index] ?? "");
    view.only[index] = values[chosen];
    const choose = (/** @type {number} */ at) =>
      change({ only: { ...view.only, [index]: values[at - 1] } });
    return [choice(`${id}-${index}`, title, [t("all", "все"), ...values], chosen + 1, choose)];
  });
  refresh();
  const foot = total && el("tfoot", {}, line(total));
  const grid = el("table", {}, el("thead", {}, el("tr", {}, heads)), body, foot);
  const search = isSearchable && searchBox(id, view.query, (query) => change({ query }));
  return el(
    "div",
    { id, class: "table" },
    (search || filters.length > 0) && controls(search, ...filters),
    scrolling(title, grid),
    (isSearchable || rows.length > pageSize) && pager.element,
  );
}

/**
 * @param {string} id
 * @param {string} value
 * @param {(query: string) => void} onQuery
 */
function searchBox(id, value, onQuery) {
  const oninput = () => onQuery(input.value);
  const input = el("input", {
    id: `${id}-search`,
    type: "search",
    placeholder: " ",
    value,
    oninput,
  });
  return el("label", { class: "choice search" }, el("span", {}, t("Search", "Поиск")), input);
}

/**
 * @param {Column[]} columns
 * @param {Value[][]} rows
 */
function rowWriter(columns, rows) {
  const writers = columns.map(({ isNumber, decimals = 0, format = number, wraps }, index) => {
    if (!isNumber) {
      return (/** @type {Value} */ value) =>
        el("td", { class: wraps && "wraps" }, `${value ?? ""}`);
    }
    const values = [...new Set(rows.map((row) => row[index] ?? 0))];
    const most = values.map(decimalsOf).reduce((a, b) => Math.max(a, b), decimals);
    return (/** @type {Value} */ value) =>
      el("td", { class: "number" }, value === null ? number(null) : format(value, most));
  });
  const cells = (/** @type {Value[]} */ row) => writers.map((write, index) => write(row[index]));
  return (/** @type {Value[]} */ row) => el("tr", {}, cells(row));
}

/** @param {string} text */
const folded = (text) => text.toLowerCase().replaceAll("ё", "е").replaceAll("−", "-");

/**
 * Gives the rows that hold every word of a view's query, in its order. A number is found as it
 * is shown and as the files write it.
 * @param {Column[]} columns
 * @param {Value[][]} rows
 */
function selector(columns, rows) {
  /** @type {string[] | undefined} */
  let texts;
  return (/** @type {View} */ { query, column, direction, only }) => {
    const words = folded(query).replaceAll("\u00a0", "").split(/\s+/).filter(Boolean);
    const searches = words.map((word) => [word, plainDigits(word)]);
    if (words.length > 0) texts ??= rows.map((row) => folded(`\n${row.join("\n")}\n`));
    const kept = Object.entries(only).filter(([, value]) => value !== undefined);
    const found = rows.filter(
      (row, index) =>
        kept.every(([at, value]) => String(row[Number(at)]) === value) &&
        searches.every((forms) => forms.some((form) => texts?.[index].includes(form))),
    );
    if (column < 0) return found;
    const values = sortedValues(columns[column], found, column);
    const places = new Map(values.map((value, place) => [value, direction * place]));
    const placed = found.map((row) => ({
      row,
      place: row[column] === null ? values.length : Number(places.get(String(row[column]))),
    }));
    return placed.sort((a, b) => a.place - b.place).map(({ row }) => row);
  };
}

/**
 * The different values of a column, rising.
 * @param {Column} column
 * @param {Value[][]} rows
 * @param {number} index
 */
function sortedValues({ isNumber }, rows, index) {
  const collator = new Intl.Collator(document.documentElement.lang, { numeric: true });
  const values = [...new Set(rows.map((row) => row[index]))].filter((value) => value !== null);
  return values.map(String).sort(isNumber ? compareAmounts : collator.compare);
}

/**
 * A typed number as the data holds it; one typed with trailing zeros must end its cell.
 * @param {string} word
 */
function plainDigits(word) {
  if (!/^-?[\d.,]+$/.test(word)) return word;
  return word.replaceAll(",", t("", ".")).replace(/(\.\d*[1-9])0+$|\.0*$/, "$1\n");
}

/**
 * @param {string} id
 * @param {View} view
 * @param {number} usualSize
 * @param {(rows: Value[][]) => void} draw
 */
function pagerOf(id, view, usualSize, draw) {
  /** @type {Value[][]} */
  let rows = [];
  const status = el("span", { role: "status" });
  const turn = (/** @type {number} */ by) => {
    const { size } = view;
    const last = Math.max(0, Math.ceil(rows.length / size) - 1);
    view.page = Math.max(0, Math.min(last, view.page + by));
    const [from, to] = [view.page * size, Math.min(rows.length, (view.page + 1) * size)];
    const [span, all] = [`${number(from + 1)}–${number(to)}`, number(rows.length)];
    status.textContent =
      rows.length > 0
        ? t(`Rows ${span} of ${all}`, `Строки ${span} из ${all}`)
        : t("No rows", "Нет строк");
    // A disabled button would drop the keyboard's focus.
    back.setAttribute("aria-disabled", String(view.page === 0));
    forward.setAttribute("aria-disabled", String(view.page === last));
    draw(rows.slice(from, to));
  };
  const back = el("button", { id: `${id}-back`, onclick: () => turn(-1) }, t("Previous", "Назад"));
  const forward = el("button", { id: `${id}-next`, onclick: () => turn(1) }, t("Next", "Далее"));
  const show = (/** @type {Value[][]} */ found) => {
    rows = found;
    turn(0);
  };
  const sizes = [...new Set([usualSize, 100, 1000])];
  const resize = (/** @type {number} */ index) => {
    Object.assign(view, { size: sizes[index], page: 0 });
    turn(0);
  };
  const label = t("On a page", "Строк на странице");
  const size = choice(`${id}-size`, label, sizes.map(String), sizes.indexOf(view.size), resize);
  return { element: el("div", { class: "pager" }, status, size, back, forward), show };
}
