// English and Russian, and each one's way of writing numbers.

/**
 * An exact number is a plain decimal in a string, and never passes through a float on its way
 * to the reader. A JavaScript number is a count, or a tick on an axis.
 * @typedef {string | number} Amount
 */

const isRussian = () => document.documentElement.lang === "ru";
const locale = () => (isRussian() ? "ru-RU" : "en-GB");

/**
 * Picks the reader's language.
 * @param {string} english
 * @param {string} russian
 */
export function t(english, russian) {
  return isRussian() ? russian : english;
}

/** @param {Amount} value */
function digitsOf(value) {
  const plain =
    typeof value === "string"
      ? value
      : value.toLocaleString("en", { useGrouping: false, maximumSignificantDigits: 15 });
  const [whole, fraction = ""] = plain.replace("-", "").split(".");
  return { isNegative: plain.startsWith("-") && /[1-9]/.test(plain), whole, fraction };
}

/**
 * Writes every digit of a number, and at least `decimals` decimals. No number gives a dash.
 * @param {Amount | null | undefined} value
 * @param {number} [decimals]
 */
export function number(value, decimals = 0) {
  if (value === null || value === undefined || value === "") return "—";
  const { isNegative, whole, fraction } = digitsOf(value);
  const grouped = whole.replace(/\B(?=(\d{3})+$)/g, t(",", "\u00a0"));
  const padded = fraction.padEnd(decimals, "0");
  return `${isNegative ? "−" : ""}${grouped}${padded && t(".", ",")}${padded}`;
}

/**
 * As `number`, with a plus before a gain.
 * @param {Amount} value
 * @param {number} [decimals]
 */
export function signed(value, decimals = 0) {
  return (Number(value) > 0 ? "+" : "") + number(value, decimals);
}

/**
 * A tick on an axis: millions and above are shortened.
 * @param {number} value
 */
export function tick(value) {
  if (Math.abs(value) < 1e6) return number(value);
  const options = /** @type {const} */ ({ notation: "compact", maximumSignificantDigits: 12 });
  return value.toLocaleString(locale(), options).replace("-", "−");
}

/**
 * How many decimals a number has.
 * @param {Amount} value
 */
export function decimalsOf(value) {
  return digitsOf(value).fraction.length;
}

/**
 * Orders two numbers, by their digits where floats cannot tell them apart.
 * @param {Amount} a
 * @param {Amount} b
 */
export function compareAmounts(a, b) {
  const difference = Number(a) - Number(b);
  if (difference !== 0 || a === b) return difference;
  const scale = Math.max(decimalsOf(a), decimalsOf(b));
  const [x, y] = [a, b].map(digitsOf).map(({ isNegative, whole, fraction }) => {
    return BigInt(`${isNegative ? "-" : ""}${whole}${fraction.padEnd(scale, "0")}`);
  });
  return Number(x - y);
}

/**
 * Writes out a date given as 2026-01-31.
 * @param {string} date
 */
export function longDate(date) {
  const day = new Date(`${date}T00:00Z`);
  if (Number.isNaN(day.getTime())) return date;
  return day.toLocaleDateString(locale(), { dateStyle: "long", timeZone: "UTC" });
}

export const megawatts = () => t("MW", "МВт");
export const megawattHours = () => t("MWh", "МВт·ч");

/** @param {string} currency */
export function priceUnit(currency) {
  return `${currency}/${megawattHours()}`;
}
