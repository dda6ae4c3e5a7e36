// The grid of hours, which is typed in and pasted into as a spreadsheet is.

import { hourLabel } from "../../results/report/page/exchange.js";
import { el } from "../../web/dom.js";
import { megawattHours, number, priceUnit, t } from "../../web/language.js";
import { asTyped, columnsOf, readerOf, sectionsOf } from "./draft.js";
import { cellsOf, markOf, place, plainNumber } from "./paste.js";
import { desk } from "./store.js";
import { columnName, spans } from "./words.js";

/** @typedef {import("./draft.js").Draft} Draft */
/** @typedef {import("./shapes.js").Terms} Terms */

/** @param {string} column */
function titleOf(column) {
  const section = column.startsWith("price:") && column.slice("price:".length);
  return section ? `${columnName("price")} ${section}` : columnName(column);
}

/**
 * @param {Draft} draft
 * @param {Terms} terms
 */
export function grid(draft, terms) {
  const columns = columnsOf(draft);
  const heads = columns.map((column, at) => {
    const price = column.startsWith("price:") && priceUnit(terms.currency);
    const unit = column === "partial" ? t("yes or no", "да или нет") : price || megawattHours();
    const title = t("Fill the empty hours from above", "Заполнить пустые часы значением сверху");
    const onclick = () => fillDown(draft, column);
    const names = { id: `fill-${at}`, title, "aria-label": `${titleOf(column)}: ${title}` };
    const fill = el("button", { class: "fill", ...names, onclick }, "↓");
    return el(
      "th",
      { scope: "col" },
      el("div", {}, el("div", {}, titleOf(column), el("small", {}, unit)), fill),
    );
  });
  const total = el("td", { id: "total-volume", class: "number" }, totalVolume(draft));
  const rows = terms.hours.flatMap((hour, row) => {
    const label = el("th", { scope: "row" }, hourLabel(hour, row, terms.hours.length));
    const inputs = columns.map((_, column) => el("td", {}, cell(draft, terms, row, column)));
    const faults = columns.map((column, at) => {
      const [id, text] = [`fault-${row}-${at}`, draft.faults[row][column]];
      const note = () =>
        el("td", { id, colspan: columns.length + 1 }, `${titleOf(column)}: ${text}`);
      return text && el("tr", { class: "fault" }, note());
    });
    return [el("tr", {}, label, inputs), ...faults];
  });
  const oninput = () => (total.textContent = totalVolume(draft));
  return el(
    "table",
    { class: "bid-grid", "aria-label": t("The bid by hour", "Заявка по часам"), oninput },
    el("thead", {}, el("tr", {}, el("th", { scope: "col" }, t("Hour", "Час")), heads)),
    el("tbody", {}, rows),
    el("tfoot", {}, el("tr", {}, el("th", { scope: "row" }, t("Total", "Итого")), total)),
  );
}

/** @param {Draft} draft */
function totalVolume(draft) {
  const read = readerOf(draft);
  return number(totalOf(draft.cells.map((cells) => read(cells.volume) ?? "?")));
}

/**
 * A volume has six decimals at most, so a sum of millionths is exact.
 * @param {string[]} volumes
 */
export function totalOf(volumes) {
  const sum = volumes.reduce((sum, volume) => sum + Math.round(Number(volume) * 1e6), 0);
  return Number.isFinite(sum) ? sum / 1e6 : null;
}

/**
 * @param {Draft} draft
 * @param {string} column
 */
function fillDown(draft, column) {
  let above = "";
  for (const cells of draft.cells) above = cells[column] ||= above;
  desk.redraw();
}

/**
 * @param {Draft} draft
 * @param {Terms} terms
 * @param {number} row
 * @param {number} column
 */
function cell(draft, terms, row, column) {
  const name = columnsOf(draft)[column];
  const fault = draft.faults[row][name] && `fault-${row}-${column}`;
  const oninput = () => {
    draft.cells[row][name] = input.value;
    delete draft.faults[row][name];
    input.removeAttribute("aria-invalid");
    document.getElementById(fault)?.classList.add("mended");
  };
  const onpaste = (/** @type {ClipboardEvent} */ event) => {
    const block = cellsOf(event.clipboardData?.getData("text/plain") ?? "");
    if (block.flat().length < 2) return;
    event.preventDefault();
    paste(draft, terms, block, row, column);
    desk.redraw();
  };
  /** @type {HTMLInputElement} */
  const input = el("input", {
    id: `cell-${row}-${column}`,
    value: draft.cells[row][name],
    // A phone's decimal keypad has no minus.
    inputmode: name.endsWith("volume") && "decimal",
    autocomplete: "off",
    enterkeyhint: "next",
    "aria-label": `${titleOf(name)}, ${t("hour", "час")} ${terms.hours[row]}`,
    "aria-invalid": fault && "true",
    "aria-describedby": fault,
    onkeydown: (event) => move(event, input, row, column),
    oninput,
    onpaste,
  });
  return input;
}

/**
 * The arrows and Enter go from cell to cell. Ctrl+Enter goes to the button that sends the bid.
 * @param {KeyboardEvent} event
 * @param {HTMLInputElement} input
 * @param {number} row
 * @param {number} column
 */
function move(event, input, row, column) {
  /** @type {Record<string, string | false>} */
  const targets = {
    ArrowUp: `cell-${row - 1}-${column}`,
    ArrowDown: `cell-${row + 1}-${column}`,
    Enter: event.ctrlKey ? "send-bid" : `cell-${row + (event.shiftKey ? -1 : 1)}-${column}`,
    ArrowLeft: input.selectionStart === 0 && `cell-${row}-${column - 1}`,
    ArrowRight: input.selectionEnd === input.value.length && `cell-${row}-${column + 1}`,
  };
  const next = document.getElementById(targets[event.key] || "");
  if (!next || (event.shiftKey && event.key !== "Enter")) return;
  event.preventDefault();
  next.focus();
  if (next instanceof HTMLInputElement) next.select();
}

/**
 * @param {Draft} draft
 * @param {Terms} terms
 * @param {string[][]} block
 * @param {number} row
 * @param {number} column
 */
function paste(draft, terms, block, row, column) {
  const [{ hours }, sections] = [terms, sectionsOf(terms, draft.zone)];
  const placed = place(block, { hours, columns: columnsOf(draft), sections, row, column });
  draft.isNoteBad = "refusal" in placed;
  if ("refusal" in placed) {
    draft.note = t("Nothing was pasted. ", "Данные не вставлены. ") + whyNot(placed);
    return;
  }
  const mark = markOf(placed.cells.map(({ text }) => text));
  for (const { row, column, text } of placed.cells) {
    draft.cells[row][column] = asTyped(plainNumber(text, mark) ?? text);
    delete draft.faults[row][column];
  }
  const filled = [...new Set(placed.cells.map(({ column }) => column))];
  draft.sections = sections.filter(
    (id) => draft.sections.includes(id) || filled.includes(`price:${id}`),
  );
  if (filled.includes("partial")) draft.partial = null;
  const when = spans(hours.filter((_, at) => placed.cells.some(({ row }) => row === at)));
  const what = filled.map(titleOf).join(", ");
  draft.note = t(`Pasted into hours ${when}: ${what}.`, `Вставлено в часы ${when}: ${what}.`);
}

/** @param {{refusal: "title" | "hours" | "columns", title?: string}} refused */
function whyNot({ refusal, title }) {
  return {
    title: t(
      `“${title}” is not one column of the grid. Use the grid's titles and units, or copy the numbers alone.`,
      `Заголовок «${title}» не удалось сопоставить со столбцом. Используйте заголовки и единицы этой таблицы или скопируйте только числа.`,
    ),
    hours: t(
      "The copied hours do not fit this day from this cell on.",
      "Скопированные часы не помещаются в сутки, начиная с этой ячейки.",
    ),
    columns: t(
      "There are more columns than the grid has from this cell on. Tick more sections, or copy fewer columns.",
      "Столбцов больше, чем в таблице начиная с этой ячейки. Отметьте дополнительные сечения или скопируйте меньше столбцов.",
    ),
  }[refusal];
}
