// Unpacks the tables that `packing.rs` wrote.

import { t } from "../../../web/language.js";
import { word } from "./day.js";

/**
 * @typedef {object} PackedColumn
 * @property {string} name
 * @property {import("./day.js").Bilingual} title
 * @property {import("./day.js").Bilingual | null} unit
 * @property {boolean} isWord
 * @property {boolean} isNumber
 * @property {number} decimals
 * @property {string[]} values
 * @property {string} cells
 */

/** @typedef {PackedColumn[]} Packed */

const FILTERS = ["hour", "reason"];
const PROSE = ["detail", "seller", "buyer", "participant"];

/** @param {PackedColumn} column */
function cellsOf({ values, cells, isWord }) {
  const known = [null, ...(isWord ? values.map(word) : values)];
  let last = 0;
  return cells
    .split(",")
    .slice(0, -1)
    .map((cell) => {
      if (cell !== "") last = parseInt(cell, 36);
      return known[last];
    });
}

/**
 * The columns and rows of a table, in the reader's language.
 * @param {Packed} packed
 */
export function unpack(packed) {
  const cells = packed.map(cellsOf);
  const columns = packed.map(({ name, title, unit, isNumber, decimals }) => ({
    title: t(...title),
    unit: unit ? t(...unit) : undefined,
    isNumber,
    decimals,
    isFilter: FILTERS.includes(name),
    wraps: PROSE.includes(name),
  }));
  return { columns, rows: cells[0].map((_, row) => cells.map((column) => column[row])) };
}
