// A bid that is being written, and the table that is sent for it.

import { t } from "../../web/language.js";
import { markOf, plainNumber } from "./paste.js";

/** @typedef {import("./shapes.js").Terms} Terms */

/**
 * @typedef {object} Draft
 * @property {string} reference
 * @property {string} side Empty until it is chosen.
 * @property {string} zone
 * @property {boolean | null} partial Null where it differs by hour, and so has a column.
 * @property {string[]} sections Those at which it names a price.
 * @property {Record<string, string>[]} cells By hour and column, as typed.
 * @property {Record<string, string>[]} faults The same way.
 * @property {string} note What the last paste or copy did.
 * @property {boolean} isNoteBad
 * @property {string} [sent] Its `contentOf` when it was last sent.
 */

/**
 * @param {Terms} terms
 * @param {string} zone
 */
export const sectionsOf = (terms, zone) =>
  terms.zones.find(({ id }) => id === zone)?.sections ?? [];

/**
 * A section of the zone itself, if it has one on the border.
 * @param {Terms} terms
 * @param {string} zone
 */
export function usualSections(terms, zone) {
  const allowed = sectionsOf(terms, zone);
  const own = terms.sections.find(({ id, zones }) => allowed.includes(id) && zones.includes(zone));
  return own ? [own.id] : allowed.slice(0, 1);
}

/**
 * @param {Terms} terms
 * @param {string} zone
 * @param {string[]} taken The references that are in use.
 * @returns {Draft}
 */
export function blank(terms, zone, taken) {
  let reference = 1;
  while (taken.includes(String(reference))) reference += 1;
  return {
    ...{ reference: String(reference), side: "", zone, partial: true, note: "", isNoteBad: false },
    sections: usualSections(terms, zone),
    cells: terms.hours.map(() => ({})),
    faults: terms.hours.map(() => ({})),
  };
}

/** @param {string} plain */
export const asTyped = (plain) =>
  /^-?\d+\.\d+$/.test(plain) ? plain.replace(".", t(".", ",")) : plain;

/**
 * @param {Terms} terms
 * @param {import("./shapes.js").Bid} bid Of this day or another.
 * @returns {Draft}
 */
export function copyOf(terms, { reference, side, zone, rows }) {
  const draft = { ...blank(terms, zone, []), reference, side };
  const allowed = sectionsOf(terms, zone);
  const fitting = rows.filter(
    (row) => terms.hours.includes(row.hour) && allowed.includes(row.section),
  );
  for (const { hour, volume, min_volume, partial, section, price } of fitting) {
    Object.assign(draft.cells[terms.hours.indexOf(hour)], {
      volume: asTyped(volume),
      min_volume: Number(min_volume) === 0 ? "" : asTyped(min_volume),
      partial: partial ? t("yes", "да") : t("no", "нет"),
      [`price:${section}`]: asTyped(price),
    });
  }
  const consents = [...new Set(fitting.map((row) => row.partial))];
  draft.partial = consents.length > 1 ? null : (consents[0] ?? true);
  draft.sections = allowed.filter((id) => fitting.some((row) => row.section === id));
  draft.isNoteBad = fitting.length < rows.length;
  draft.note = draft.isNoteBad
    ? t(
        "The bid was copied without the hours and sections that this day does not have.",
        "Заявка скопирована без часов и сечений, которых нет в этих сутках.",
      )
    : t(
        "The bid is in the grid. Nothing is sent yet.",
        "Заявка перенесена в таблицу и ещё не подана.",
      );
  return draft;
}

/** @param {Draft} draft */
export function contentOf({ reference, side, zone, partial, sections, cells }) {
  return JSON.stringify([reference, side, zone, partial, sections, cells]);
}

/** @param {Draft} draft */
export function columnsOf({ sections, partial }) {
  const prices = sections.map((id) => `price:${id}`);
  return ["volume", ...prices, "min_volume", ...(partial === null ? ["partial"] : [])];
}

/**
 * Reads a draft's numbers. The comma of 1,234 is a decimal mark on the Russian page, or where the
 * other cells show it to be one. It is never taken to set off thousands.
 * @param {Draft} draft
 */
export function readerOf(draft) {
  const shown = markOf(draft.cells.flatMap((cells) => Object.values(cells)));
  const mark = document.documentElement.lang === "ru" || shown === "," ? "," : undefined;
  return (/** @type {string | undefined} */ cell) => plainNumber(cell ?? "", mark);
}

/**
 * The draft as a table of bids, and the hour and section of each line. A number that could be
 * misread is marked as a fault instead.
 * @param {Draft} draft
 * @param {Terms} terms
 */
export function tableOf(draft, terms) {
  const read = readerOf(draft);
  draft.faults = draft.cells.map((cells) => {
    const open = columnsOf(draft).filter((column) => read(cells[column]) === null);
    const advice = (/** @type {string} */ cell) =>
      `${cell}: write ${cell.replace(",", "")} or ${cell.replace(",", ".")}`;
    return Object.fromEntries(open.map((column) => [column, advice(cells[column])]));
  });
  const lines = draft.cells.flatMap((cells, row) => {
    const priced = draft.sections.filter((id) => read(cells[`price:${id}`]) !== "");
    const isBlank = [cells.volume, cells.min_volume].every((cell) => Number(read(cell)) === 0);
    // A volume with no price is sent too, so that it is refused and not dropped.
    const sections = priced.length > 0 || isBlank ? priced : draft.sections.slice(0, 1);
    return sections.map((section) => ({ row, section }));
  });
  const rows = lines.map(({ row, section }) => {
    const cells = draft.cells[row];
    const partial = draft.partial === null ? (cells.partial ?? "") : draft.partial ? "yes" : "no";
    const numbers = [cells.volume, cells.min_volume, cells[`price:${section}`]].map(read);
    const all = [
      draft.reference,
      draft.side,
      draft.zone,
      terms.hours[row],
      partial,
      section,
      ...numbers,
    ];
    return all.map((cell) => `"${String(cell).replaceAll('"', '""')}"`).join(",");
  });
  const header = "\ufeffbid,side,zone,hour,partial,section,volume,min_volume,price";
  return { text: [header, ...rows, ""].join("\n"), lines };
}

/**
 * Puts each fault at its cell.
 * @param {Draft} draft
 * @param {{row: number, section: string}[]} lines
 * @param {import("./shapes.js").Fault[]} faults
 * @returns {string[]} Those that belong to no cell.
 */
export function markFaults(draft, lines, faults) {
  return faults.flatMap(({ line, column, problem, remedy }) => {
    const [place, text] = [lines[(line ?? 0) - 2], `${problem}; ${remedy}`];
    const name = column === "price" ? `price:${place?.section}` : String(column);
    if (!place || !columnsOf(draft).includes(name)) return [text];
    draft.faults[place.row][name] ??= text;
    return [];
  });
}
