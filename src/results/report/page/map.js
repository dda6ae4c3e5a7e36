// The zones and sections in one hour, with their flows and prices.

import { clipped, el, fitted, svg } from "../../../web/dom.js";
import { megawatts, number, priceUnit, t } from "../../../web/language.js";
import { controls, part } from "../../../web/page.js";
import { CHARACTER, canvas, legend, stroke } from "../../../web/plot.js";
import { day, directions, ends, fullName, hourView, isMarket, limitName } from "./day.js";
import { flowTable } from "./flows.js";
import { labelPlacer } from "./labels.js";
import { between, distance, layOut } from "./layout.js";

/** @typedef {import("./layout.js").Point} Point */
/** @typedef {import("./labels.js").Box} Box */
/** @typedef {import("./day.js").Hour} Hour */

const FLOWING = stroke(0).colour;
const LIMITED = { capacity: stroke(1).colour, counterflow: stroke(3).colour };
const [IDLE, SAME_STATE] = ["#aab5c2", "#e3ebf4"];
const LINE = 16;
/** Below this scale the labels cannot be read, so the map scrolls instead. */
const SMALLEST_SCALE = 0.68;

const links = day.sections.map(({ zones }) => zones);
const greatestFlow = day.hours
  .flatMap((hour) => hour.directions)
  .reduce((most, way) => Math.max(most, Number(way.net)), 0);

export function gridMap() {
  const { control, view } = hourView("map-hour", (index) => {
    const hour = day.hours[index];
    const picture = fitted((room) => drawMap(hour, room));
    return [el("figure", { class: "map" }, picture, zoneNames()), ...flowTable(hour)];
  });
  const limits = /** @type {const} */ (["capacity", "counterflow"]).filter((limit) =>
    day.hours.some((hour) => hour.directions.some((way) => way.limit === limit)),
  );
  const keys = legend([
    { name: t("net flow", "сальдо перетоков"), colour: FLOWING, thickness: 4 },
    ...limits.map((limit) => ({
      name: `${limitName(limit)}`,
      colour: LIMITED[limit],
      thickness: 4,
    })),
    { name: t("no net flow", "нулевое сальдо"), colour: IDLE, thickness: 2, dash: "4 3" },
    ...(directions.every(isMarket)
      ? []
      : [{ name: t("internal section", "внутреннее сечение"), colour: SAME_STATE, thickness: 12 }]),
  ]);
  const unit = priceUnit(day.currency);
  const lead = t(
    `A section's label gives its net flow and, beside an arrow, the price of each direction that traded, in ${unit}.`,
    `На сечении указано сальдо перетоков, а рядом со стрелками — равновесные цены по направлениям со сделками, ${unit}.`,
  );
  return part("map", t("Flows", "Перетоки"), lead, controls(control, keys), view);
}

/** @type {Map<number, ReturnType<typeof layOut>>} */
const layouts = new Map();

/** @param {number} room */
function layoutFor(room) {
  const given = day.zones.map(
    ({ position }) => position && { x: Number(position[0]), y: Number(position[1]) },
  );
  const layout = layouts.get(room) ?? layOut(given, links, room);
  layouts.set(room, layout);
  return layout;
}

/**
 * @param {Hour} hour
 * @param {number} room
 */
function drawMap(hour, room) {
  const { points, width, height } = layoutFor(room);
  const title = t(`The grid in hour ${hour.number}`, `Схема сети, час ${hour.number}`);
  const picture = canvas(title, width, height);
  picture.style.setProperty("--least-width", `${Math.floor(width * SMALLEST_SCALE)}px`);
  const names = day.zones.map((zone) => clipped(zone.id, 12));
  const boxes = points.map((point, zone) => ({
    ...point,
    width: Math.max(48, 9 * names[zone].length + 20),
    height: 34,
  }));
  // Each section is drawn in the direction of its net flow.
  const forward = day.sections.map(
    (_, index) => 2 * index + Number(Number(hour.directions[2 * index].net) < 0),
  );
  for (const direction of forward.filter((direction) => !isMarket(direction))) {
    const [a, b] = ends(direction).map((zone) => points[zone]);
    picture.append(
      svg("path", { class: "band", stroke: SAME_STATE, d: `M${a.x},${a.y}L${b.x},${b.y}` }),
    );
  }
  const place = labelPlacer(layoutFor(room), links, boxes);
  picture.append(
    ...forward.map((direction) => link(hour, direction, boxes)),
    ...forward.flatMap((direction) => label(hour, direction, points, place)),
    ...boxes.map((box, zone) =>
      svg(
        "g",
        { class: "zone" },
        svg("title", {}, `${fullName(day.zones[zone])} (${day.zones[zone].state})`),
        rectangle(box, 17),
        svg("text", { x: box.x, y: box.y + 5 }, names[zone]),
      ),
    ),
  );
  return el("div", { class: "scroll" }, picture);
}

/**
 * @param {Box} box
 * @param {number} rx
 */
function rectangle({ x, y, width, height }, rx) {
  return svg("rect", { x: x - width / 2, y: y - height / 2, width, height, rx });
}

/**
 * The limit that holds a section, in this direction if any does.
 * @param {Hour} hour
 * @param {number} direction
 */
function limitOf(hour, direction) {
  return hour.directions[direction].limit ?? hour.directions[direction ^ 1].limit;
}

/**
 * Moves a shape to a point and turns it along the line from `a` to `b`.
 * @param {Point} at
 * @param {Point} a
 * @param {Point} b
 */
function pointing(at, a, b) {
  return `translate(${at.x} ${at.y}) rotate(${(Math.atan2(b.y - a.y, b.x - a.x) * 180) / Math.PI})`;
}

/**
 * @param {Hour} hour
 * @param {number} direction
 * @param {Box[]} boxes
 */
function link(hour, direction, boxes) {
  const [a, b] = ends(direction).map((zone) => boxes[zone]);
  const net = Number(hour.directions[direction].net);
  const limit = limitOf(hour, direction);
  const colour = limit ? LIMITED[limit] : net > 0 ? FLOWING : IDLE;
  const line = (/** @type {Point} */ end, /** @type {number} */ thickness, dash = "none") => {
    const look = { stroke: colour, "stroke-width": thickness, "stroke-dasharray": dash };
    return svg("line", { x1: a.x, y1: a.y, x2: end.x, y2: end.y, ...look });
  };
  if (net === 0) return line(b, 2, "5 4");
  const thickness = 2 + 7 * Math.sqrt(net / greatestFlow);
  const size = 8 + thickness;
  const rim = Math.min(
    (b.width / 2 + 3) / Math.abs(b.x - a.x),
    (b.height / 2 + 3) / Math.abs(b.y - a.y),
  );
  const head = { d: `M0,0L${-size},${size * 0.6}v${-size * 1.2}z`, fill: colour };
  const shaft = line(between(b, a, rim + (size - 1) / distance(a, b)), thickness);
  return svg(
    "g",
    {},
    shaft,
    svg("path", { ...head, transform: pointing(between(b, a, rim), a, b) }),
  );
}

/**
 * @param {Hour} hour
 * @param {number} direction
 * @param {Point[]} points
 * @param {ReturnType<typeof labelPlacer>} place
 */
function label(hour, direction, points, place) {
  const both = [direction, direction ^ 1];
  if (both.every((way) => hour.directions[way].flow === "0")) return [];
  const lines = [
    { text: `${number(hour.directions[direction].net)} ${megawatts()}`, kind: "flow", way: -1 },
    ...limitLines(hour, direction),
    ...both.flatMap((way) => {
      const price = hour.directions[way].market?.price;
      return price ? [{ text: number(price, 2), kind: "price", way }] : [];
    }),
  ];
  const widths = lines.map(({ text, way }) => CHARACTER * text.length + (way < 0 ? 24 : 32));
  const size = { width: Math.max(...widths), height: LINE * lines.length + 8 };
  const [a, b] = ends(direction).map((zone) => points[zone]);
  const box = place(a, b, size);
  const rows = lines.flatMap(({ text, kind, way }, row) => {
    const y = box.y - box.height / 2 + LINE * row + 12;
    const words = svg("text", { class: kind, x: box.x + (way < 0 ? 0 : 8), y: y + 4 }, text);
    if (way < 0) return [words];
    const [from, to] = way === direction ? [a, b] : [b, a];
    const transform = pointing({ x: box.x - box.width / 2 + 13, y }, from, to);
    return [words, svg("path", { class: "way", d: "M-5,0H5M1,-3.5L5,0L1,3.5", transform })];
  });
  const title = svg("title", {}, fullName(day.sections[direction >> 1]));
  const look = { class: `label ${limitOf(hour, direction) ?? ""}` };
  return [svg("g", look, title, rectangle(box, 5), rows)];
}

/**
 * Says which limit holds a section. The counter-flow cap holds a direction's own flow, which can
 * be far from the net flow, so that flow is given too.
 * @param {Hour} hour
 * @param {number} direction That of the net flow.
 */
function limitLines(hour, direction) {
  const [full, capped] = ["capacity", "counterflow"].map((limit) =>
    [direction, direction ^ 1].filter((way) => hour.directions[way].limit === limit),
  );
  const cap = [t("counter-flow", "предел встречных"), t("cap", "поставок")];
  return [
    // An arrow says which direction is full, where that is not the one of the net flow.
    ...full.slice(0, 1).map((way) => {
      return { text: t("full", "заперто"), kind: "limit", way: way === direction ? -1 : way };
    }),
    ...(capped.length > 0 ? cap : []).map((text) => ({ text, kind: "limit cap", way: -1 })),
    ...capped.map((way) => {
      const text = `${number(hour.directions[way].flow)} ${megawatts()}`;
      return { text, kind: "cap", way };
    }),
  ];
}

function zoneNames() {
  const named = day.zones.filter((zone) => zone.name);
  const items = named.map((zone) => el("span", {}, el("b", {}, zone.id), ` ${zone.name}`));
  return items.length > 0 && el("figcaption", {}, items);
}
