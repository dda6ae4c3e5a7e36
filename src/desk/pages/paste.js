// Reads cells that were copied from a spreadsheet. It knows nothing of the page.

/** @typedef {"," | "." | undefined} Mark */

/** A number such as 1,234, whose comma may be a decimal mark or may set off thousands. */
const AMBIGUOUS = /^-?[1-9]\d{0,2},\d{3}$/;

/** @param {string} cell */
const squeezed = (cell) =>
  cell
    .replace(/(?<=\d)[\s'](?=\d{3}(?!\d))/g, "")
    .replace("−", "-")
    .trim();

/**
 * The decimal mark of those cells that show theirs, if they all agree.
 * @param {string[]} cells
 * @returns {Mark}
 */
export function markOf(cells) {
  const shown = cells.map(squeezed).flatMap((cell) => {
    return AMBIGUOUS.test(cell) ? [] : (/^-?[\d.,]*?([.,])\d+$/.exec(cell)?.[1] ?? []);
  });
  return new Set(shown).size === 1 ? /** @type {Mark} */ (shown[0]) : undefined;
}

/**
 * A number with a decimal point and no groups. Text that is no number is left for the desk to judge.
 * @param {string} cell
 * @param {Mark} mark
 * @returns {string | null} Null where the number is ambiguous and there is no mark to go by.
 */
export function plainNumber(cell, mark) {
  const text = squeezed(cell);
  if (AMBIGUOUS.test(text)) return mark ? text.replace(",", mark === "," ? "." : "") : null;
  if (/^-?\d+([.,]\d+)?$/.test(text)) return text.replace(",", ".");
  if (/^-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/.test(text)) return text.replaceAll(",", "");
  if (/^-?[1-9]\d{0,2}(\.\d{3})+,\d+$/.test(text))
    return text.replaceAll(".", "").replace(",", ".");
  return cell.trim();
}

/** @param {string} text */
export function cellsOf(text) {
  const rows = [[""]];
  // Excel quotes a cell that holds a line break.
  const pieces = text
    .replace(/[\r\n]+$/, "")
    .matchAll(/"((?:[^"]|"")*)"|(\t)|(\r\n?|\n)|[^\t\r\n]+/g);
  for (const [piece, quoted, tab, end] of pieces) {
    const row = rows[rows.length - 1];
    if (end) rows.push([""]);
    else if (tab) row.push("");
    else row[row.length - 1] += (quoted ?? piece).trim();
  }
  const width = rows.reduce((most, row) => Math.max(most, row.length), 0);
  return rows.map((row) => Array.from({ length: width }, (_, index) => row[index] ?? ""));
}

/** @param {string[][]} rows */
const transposed = (rows) => (rows[0] ?? []).map((_, column) => rows.map((row) => row[column]));

/** @param {string} cell */
const isTitle = (cell) => /^\P{N}*\p{L}{2}/u.test(cell) && !/^(yes|no|да|нет)$/i.test(cell);

/**
 * @typedef {object} Target
 * @property {number[]} hours
 * @property {string[]} columns Those on the screen: `volume`, `min_volume`, `partial` and `price:SECTION`.
 * @property {string[]} sections All at which the bid may name a price.
 * @property {number} row Where the cursor is.
 * @property {number} column
 */

/**
 * @param {string} title
 * @param {Target} target
 */
function columnNamed(title, { columns, sections }) {
  const name = title.toLowerCase();
  const named = sections.filter((id) =>
    ` ${name.replace(/[,:;()]/g, " ")} `.includes(` ${id.toLowerCase()} `),
  );
  if (named.length === 1) return `price:${named[0]}`;
  if (/^(hour|time|час(?!т)|время|период)/.test(name)) return "hour";
  if (/^(partial|частичн)/.test(name)) return "partial";
  // A title that names another unit is not understood, rather than misread.
  if (/kw|квт|gw|гвт|тыс/.test(name)) return undefined;
  if (/price|цена/.test(name)) {
    const prices = columns.filter((column) => column.startsWith("price:"));
    return prices.length === 1 ? prices[0] : undefined;
  }
  if (/^(min|мин)/.test(name)) return "min_volume";
  return /volume|quantity|объ[её]м|mw|мвт/.test(name) ? "volume" : undefined;
}

/**
 * Whether a column counts a whole day's hours, from 0 or from 1, as numbers or as times.
 * @param {string[]} cells
 * @param {number} count
 */
function countsHours(cells, count) {
  const numbers = cells.map((cell) => Number(/^(\d+)(?:$|:00|\s*[-–(])/.exec(cell)?.[1]));
  return (
    cells.length === count && numbers[0] <= 1 && numbers.every((n, at) => n === numbers[0] + at)
  );
}

/**
 * Where each pasted cell goes. The hours may run down or across, with or without their numbers
 * and the columns' titles. What does not fit whole is refused whole.
 * @param {string[][]} block
 * @param {Target} target
 * @returns {{cells: {row: number, column: string, text: string}[]} | {refusal: "title" | "hours" | "columns", title?: string}}
 */
export function place(block, target) {
  const { hours, columns } = target;
  const [height, width] = [block.length, block[0].length];
  const hasTitles = (/** @type {string[]} */ row) =>
    row.some(isTitle) && row.every((cell, at) => isTitle(cell) || (at === 0 && cell === ""));
  const isAcross =
    !hasTitles(block[0]) &&
    (hasTitles(transposed(block)[0]) || (width > height && width > columns.length + 1));
  const rows = isAcross ? transposed(block) : block;
  const titles = rows.length > 1 && hasTitles(rows[0]) ? rows[0] : undefined;
  const data = transposed(titles ? rows.slice(1) : rows);
  const isNumbered = data.length > 1 && countsHours(data[0], hours.length);
  const names = data.map((_, at) => {
    if (at === 0 && isNumbered && !titles?.[0]) return "hour";
    if (titles) return columnNamed(titles[at], target);
    return columns[target.column + at - Number(isNumbered)];
  });
  const stray = names.findIndex((name, at) => !name || names.indexOf(name) < at);
  if (stray >= 0)
    return titles ? { refusal: "title", title: titles[stray] } : { refusal: "columns" };
  const [count, numbers] = [data[0].length, data[names.indexOf("hour")]];
  const places = data[0].map((_, at) => {
    if (numbers && !countsHours(numbers, hours.length))
      return hours.map(String).indexOf(numbers[at]);
    return at + (count === hours.length ? 0 : target.row);
  });
  if (places.some((row, at) => row < 0 || row >= hours.length || places.indexOf(row) < at)) {
    return { refusal: "hours" };
  }
  const cells = data.flatMap((texts, at) =>
    texts.map((text, index) => ({ row: places[index], column: String(names[at]), text })),
  );
  return { cells: cells.filter(({ column }) => column !== "hour") };
}
