// The desk's clock. The browser's own may be wrong, or in another time zone.

import { t } from "../../web/language.js";

const clock = { ahead: 0, today: "" };

/** @param {string} time What the desk has just said that it is, in market time. */
export function setClock(time) {
  Object.assign(clock, { ahead: Date.parse(time) - Date.now(), today: time.slice(0, 10) });
}

export const now = () => Date.now() + clock.ahead;
export const today = () => clock.today;

/** @param {string} time */
export const isPast = (time) => Date.parse(time) < now();

/**
 * A time as the desk wrote it, which is in market time: "14.01 08:29:59".
 * @param {string | null} time
 */
export function shortTime(time) {
  if (!time) return "—";
  const day = new Date(`${time.slice(0, 10)}T00:00Z`);
  const options = /** @type {const} */ ({ day: "numeric", month: "short", timeZone: "UTC" });
  return `${day.toLocaleDateString(t("en-GB", "ru-RU"), options)}, ${time.slice(11, 19)}`;
}

/** @param {string} time */
export function timeLeft(time) {
  const seconds = Math.max(0, Math.floor((Date.parse(time) - now()) / 1000));
  const days = Math.floor(seconds / 86_400);
  const rest = new Date(seconds * 1000).toISOString().slice(11, 19);
  return days > 0 ? `${days} ${t("d", "дн.")} ${rest}` : rest;
}
