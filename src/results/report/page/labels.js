// Finds room on the map for the sections' labels.

import { between, distance, nearest } from "./layout.js";

/** @typedef {import("./layout.js").Point} Point */
/** @typedef {{width: number, height: number}} Size */
/** @typedef {Point & Size} Box A box around its centre. */

/** Places along a section, the best first. */
const SHARES = [0.48, 0.4, 0.56, 0.33, 0.64, 0.25, 0.72, 0.18, 0.8];

/**
 * Gives each label in turn the place on its section where it covers least of the zones, of the
 * earlier labels and of other sections.
 * @param {Size & {points: Point[]}} layout
 * @param {import("./layout.js").Link[]} links
 * @param {Box[]} zones
 */
export function labelPlacer({ points, width, height }, links, zones) {
  const taken = zones.map((zone) => ({
    ...zone,
    width: zone.width + 24,
    height: zone.height + 24,
  }));
  const lines = links.map((link) => link.map((zone) => points[zone]));
  return (/** @type {Point} */ a, /** @type {Point} */ b, /** @type {Size} */ size) => {
    const others = lines.filter((ends) => !(ends.includes(a) && ends.includes(b)));
    const places = SHARES.map((share) => {
      const { x, y } = between(a, b, share);
      const box = { x: within(x, size.width, width), y: within(y, size.height, height), ...size };
      const covered = taken.reduce((sum, other) => sum + overlap(box, other), 0);
      const crossed = others.reduce(
        (sum, [from, to]) =>
          sum + Math.max(0, size.width / 2 - distance(box, nearest(box, from, to))),
        0,
      );
      return { box, cost: covered + 10 * crossed };
    });
    const { box } = places.reduce((best, place) => (place.cost < best.cost ? place : best));
    taken.push(box);
    return box;
  };
}

/**
 * Keeps the centre of something `own` long inside a length.
 * @param {number} centre
 * @param {number} own
 * @param {number} length
 */
function within(centre, own, length) {
  return Math.max(own / 2 + 1, Math.min(length - own / 2 - 1, centre));
}

/**
 * @param {Box} a
 * @param {Box} b
 */
function overlap(a, b) {
  const across = (a.width + b.width) / 2 + 4 - Math.abs(a.x - b.x);
  const down = (a.height + b.height) / 2 + 4 - Math.abs(a.y - b.y);
  return Math.max(0, across) * Math.max(0, down);
}
