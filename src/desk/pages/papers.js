// The tables of bids, of a statement or of the Registrar's file.

import { megawattHours, megawatts, priceUnit } from "../../web/language.js";
import { table } from "../../web/table.js";
import { columnName, word } from "./words.js";

const TEXTS = [
  "side",
  "bid",
  "counterparty",
  "seller",
  "buyer",
  "route",
  "from",
  "to",
  "section",
  "partial",
];
const WORDS = ["side", "partial"];

/**
 * @param {string} id
 * @param {string} title
 * @param {import("./shapes.js").Paper["tables"][string]} rows
 * @param {string[]} names The columns to show.
 * @param {string} currency
 */
export function paperTable(id, title, rows, names, currency) {
  const columns = names.map((name) => {
    const isNumber = !TEXTS.includes(name);
    const column = { title: columnName(name), isNumber, isFilter: name === "hour" };
    if (!isNumber || name === "hour" || name === "deal") return column;
    if (name.endsWith("flow")) return { ...column, unit: megawatts() };
    if (name.endsWith("volume")) return { ...column, unit: megawattHours() };
    return { ...column, decimals: 2, unit: name === "price" ? priceUnit(currency) : currency };
  });
  const cells = rows.map((row) =>
    names.map((name) => (WORDS.includes(name) ? word(row[name]) : row[name])),
  );
  return table({ id, title, columns, rows: cells });
}
