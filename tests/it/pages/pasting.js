// Pastes of every shape, with no browser.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

// Node would take a file outside `tests/` for CommonJS.
const source = readFileSync(new URL("../../../src/desk/pages/paste.js", import.meta.url));
/** @type {typeof import("../../../src/desk/pages/paste.js")} */
const { cellsOf, markOf, place, plainNumber } = await import(
  `data:text/javascript;base64,${source.toString("base64")}`
);

const hours = Array.from({ length: 24 }, (_, index) => index + 1);
const columns = ["volume", "price:AB", "min_volume"];

/**
 * @param {(string | number)[][]} rows
 * @param {{row?: number, column?: number}} [cursor]
 */
function pasted(rows, { row = 0, column = 0 } = {}) {
  const text = rows.map((cells) => `${cells.join("\t")}\r\n`).join("");
  const placed = place(cellsOf(text), { hours, columns, sections: ["AB", "AC"], row, column });
  if ("refusal" in placed) return placed.refusal;
  return placed.cells.map(({ row, column, text }) => `${row + 1} ${column} ${text}`).sort();
}

/** @param {(string | number)[][]} rows */
const across = (rows) => rows[0].map((_, column) => rows.map((row) => row[column]));

const day = hours.map((hour) => [`${hour + 50},5`, `2 0${hour + 10},25`]);
const whole = day
  .flatMap(([volume, price], at) => [`${at + 1} volume ${volume}`, `${at + 1} price:AB ${price}`])
  .sort();
const numbered = (/** @type {(index: number) => string | number} */ label) =>
  day.map((row, at) => [label(at), ...row]);
for (const rows of [
  day,
  numbered((at) => at + 1),
  numbered((at) => at),
  numbered((at) => `${at}:00–${at + 1}:00`),
  [["Объём, МВт·ч", '"Цена,\nруб./МВт·ч"'], ...day],
  [["Price", "Volume (MWh)"], ...day.map(([volume, price]) => [price, volume])],
  [["Час", "Объем", "AB"], ...numbered((at) => at + 1)],
  [["", "Volume", "Price"], ...numbered((at) => at + 1)],
]) {
  assert.deepEqual(pasted(rows), whole, `down: ${rows[0]}`);
  assert.deepEqual(pasted(across(rows), { row: 7 }), whole, `across: ${rows[0]}`);
}

assert.deepEqual(pasted([[1], [""], [3]], { row: 4, column: 1 }), [
  "5 price:AB 1",
  "6 price:AB ",
  "7 price:AB 3",
]);
assert.deepEqual(pasted([[10, 20]], { row: 2 }), ["3 price:AB 20", "3 volume 10"]);
assert.deepEqual(
  pasted([
    ["hour", "Цена AC", "Минимальный объём"],
    [19, 5, 2],
  ]),
  ["19 min_volume 2", "19 price:AC 5"],
);
assert.deepEqual(pasted([["Частичное исполнение"], ["да"]]), ["1 partial да"]);

assert.deepEqual(pasted([["да"], ["нет"]], { column: 2 }), ["1 min_volume да", "2 min_volume нет"]);

assert.equal(pasted([...day, [1, 2]]), "hours");
assert.equal(pasted([[1], [2]], { row: 23 }), "hours");
assert.equal(
  pasted([
    ["hour", "volume"],
    [3, 1],
    [3, 2],
  ]),
  "hours",
);
assert.equal(pasted(day, { column: 2 }), "columns");
assert.equal(pasted([["Объём, кВт·ч", "Цена"], ...day]), "title");
assert.equal(pasted([["Цена", "Цена"], ...day]), "title");

const numbers = {
  "1\u00a0234,5": "1234.5",
  "1,234.5": "1234.5",
  "1.234,5": "1234.5",
  "−0,125": "-0.125",
  "1,234,567": "1234567",
  "1 2": "1 2",
  "12,3,4": "12,3,4",
};
for (const [cell, plain] of Object.entries(numbers))
  assert.equal(plainNumber(cell, undefined), plain);
assert.equal(plainNumber("1,234", markOf(["1,234", "12,5"])), "1.234");
assert.equal(plainNumber("1,234", markOf(["1,234", "2,000.50"])), "1234");
assert.equal(plainNumber("1,234", markOf(["1,234", "7"])), null);
assert.equal(plainNumber("1,234", markOf(["12,5", "12.5"])), null);
assert.equal(plainNumber("1 234,567", undefined), "1234.567");

console.log('"done"');
