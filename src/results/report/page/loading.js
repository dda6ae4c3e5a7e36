// A heat map of how fully each direction is loaded, hour by hour.

import { el } from "../../../web/dom.js";
import { megawatts, number, t } from "../../../web/language.js";
import { nothing, part, scrolling } from "../../../web/page.js";
import { legend } from "../../../web/plot.js";
import { arrow, day, directions, limitName } from "./day.js";

// From pale to dark, so that the order shows without colour too.
const SHADES = ["#e8f1f8", "#c6def0", "#97c4e4", "#66a7d4"];
const LIMITED = { capacity: "#a84300", counterflow: "#8c3a6b" };
const MARKS = { capacity: "●", counterflow: "◆" };

export function loading() {
  const title = t("Section loading", "Загрузка сечений");
  const used = directions.filter((way) =>
    day.hours
      .map((hour) => hour.directions[way])
      .some(({ net, limit }) => limit || Number(net) > 0),
  );
  if (used.length === 0) {
    const none = t("No section has a net flow.", "Ни одно сечение не загружено.");
    return part("loading", title, "", nothing(none));
  }
  const lead = t(
    "Net flow as a percentage of free capacity, rounded down, by hour. A direction with no net flow all day is left out.",
    "Сальдо перетоков в процентах от свободной пропускной способности по часам, с округлением в меньшую сторону. Направления без загрузки в течение суток не показаны.",
  );
  const hours = day.hours.map((hour) => el("th", { scope: "col" }, String(hour.number)));
  const head = el("tr", {}, el("th", { scope: "col" }, t("Hour", "Час")), hours);
  const rows = used.map((direction) => {
    const cells = day.hours.map((hour) => cell(hour.directions[direction]));
    return el("tr", {}, el("th", { scope: "row" }, arrow(direction)), cells);
  });
  const grid = el("table", { class: "heat" }, el("thead", {}, head), el("tbody", {}, rows));
  return part("loading", title, lead, el("figure", {}, keys(), scrolling(title, grid)));
}

function keys() {
  const shades = SHADES.map((colour, index) => ({
    name: `${25 * index}–${25 * index + 24}%`,
    colour,
  }));
  const limits = /** @type {const} */ (["capacity", "counterflow"]).map((limit) => ({
    name: `${MARKS[limit]} ${limitName(limit)}`,
    colour: LIMITED[limit],
  }));
  return legend([...shades, ...limits].map((key) => ({ ...key, thickness: 12 })));
}

/** @param {import("./day.js").Way} way */
function cell({ flow, net, capacity, limit }) {
  const amounts = `${number(net)} / ${number(capacity)} ${megawatts()}`;
  if (limit) {
    const held = limit === "capacity" ? amounts : `${number(flow)} ${megawatts()}`;
    const title = `${held}: ${limitName(limit)}`;
    const look = { class: "full", style: `background: ${LIMITED[limit]}` };
    return el("td", { ...look, title, "aria-label": title }, MARKS[limit]);
  }
  if (Number(net) <= 0) return el("td", { title: amounts });
  // The small term keeps a float from turning 29 into 28.
  const percent = Math.min(99, Math.floor((100 * Number(net)) / Number(capacity) + 1e-9));
  const style = `background: ${SHADES[Math.floor(percent / 25)]}`;
  return el("td", { style, title: amounts }, percent > 0 ? String(percent) : "<1");
}
