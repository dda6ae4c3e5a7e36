// Places the zones of any grid so that the map can be read.

/** @typedef {{x: number, y: number}} Point */
/** @typedef {[number, number]} Link */

const MARGIN = { x: 56, y: 34 };
const SHORTEST_LINK = 200;
const NEAREST_ZONE = 105;
const NEAREST_LINK = 70;

/**
 * Pixels for each zone, in a picture at least as wide as asked for.
 * @param {(Point | null)[]} given Used if every zone has one; y runs north.
 * @param {Link[]} links
 * @param {number} room The width on the page.
 */
export function layOut(given, links, room) {
  const count = given.length;
  const known = given.filter((point) => point !== null).map(({ x, y }) => ({ x, y: -y }));
  const isGiven =
    known.length === count && new Set(known.map(({ x, y }) => `${x} ${y}`)).size === count;
  const area = 26000 * Math.max(count + links.length / 2, 1.5 * links.length);
  const width = Math.max(
    room,
    Math.min(Math.sqrt(area) * 0.85, 400 + 10 * count),
    Math.sqrt(area / 3),
  );
  // A narrow picture is used less well.
  const height = Math.max(count > 2 ? 420 : 130, ((room < 600 ? 1.3 : 1) * area) / width);
  let points = isGiven ? known : byDistances(count, links);
  if (!isGiven && height > width) points = points.map(({ x, y }) => ({ x: y, y: x }));
  stretch(points, "x", width);
  stretch(points, "y", height);
  for (let round = 0; round < Math.min(150, 2e6 / count ** 2); round++) {
    makeRoom(points, links);
    for (const point of points) {
      point.x = Math.max(MARGIN.x, Math.min(width - MARGIN.x, point.x));
      point.y = Math.max(MARGIN.y, Math.min(height - MARGIN.y, point.y));
    }
  }
  // A grid that is a straight line needs little height.
  const top = Math.min(...points.map(({ y }) => y)) - MARGIN.y - 16;
  for (const point of points) point.y -= top;
  return { points, width, height: Math.max(0, ...points.map(({ y }) => y)) + MARGIN.y + 16 };
}

/**
 * The number of links between each two zones. Islands lie a little beyond the farthest zones.
 * @param {number} count
 * @param {Link[]} links
 */
function distances(count, links) {
  const neighbours = Array.from({ length: count }, () => /** @type {number[]} */ ([]));
  for (const [a, b] of links) {
    neighbours[a].push(b);
    neighbours[b].push(a);
  }
  let farthest = 0;
  const rows = neighbours.map((_, start) => {
    const reached = new Map([[start, 0]]);
    for (const [zone, steps] of reached) {
      farthest = Math.max(farthest, steps);
      for (const next of neighbours[zone]) if (!reached.has(next)) reached.set(next, steps + 1);
    }
    return reached;
  });
  return rows.map((reached) => neighbours.map((_, zone) => reached.get(zone) ?? 1 + farthest / 2));
}

/**
 * Points whose distances follow those in the grid, with the long side lying flat. Of a few
 * starts, the one that strains them least wins.
 * @param {number} count
 * @param {Link[]} links
 */
function byDistances(count, links) {
  const wanted = distances(count, links);
  const starts = Array.from({ length: count > 60 ? 1 : 8 }, (_, start) => {
    const points = wanted.map((_, zone) => {
      const angle = zone * (2.4 + start * 0.7);
      return { x: Math.sqrt(zone + 1) * Math.cos(angle), y: Math.sqrt(zone + 1) * Math.sin(angle) };
    });
    const rounds = Math.max(15, Math.min(200, 5e6 / count ** 2));
    let strain = 0;
    for (let round = 0; round < rounds; round++)
      strain = relax(points, wanted, 200 ** (1 - (1.7 * round) / rounds));
    return { points, strain };
  });
  return flattened(
    starts.reduce((best, start) => (start.strain < best.strain ? start : best)).points,
  );
}

/**
 * Moves each pair towards its wanted distance, near pairs most. Gives the strain that it found.
 * @param {Point[]} points
 * @param {number[][]} wanted
 * @param {number} force
 */
function relax(points, wanted, force) {
  let strain = 0;
  for (const [i, a] of points.entries()) {
    for (let j = 0; j < i; j++) {
      const weight = 1 / (wanted[i][j] * wanted[i][j]);
      strain += weight * (distance(a, points[j]) - wanted[i][j]) ** 2;
      space(a, points[j], wanted[i][j], Math.min(1, force * weight));
    }
  }
  return strain;
}

/**
 * @param {Point} a
 * @param {Point} b
 */
export function distance(a, b) {
  return Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);
}

/**
 * Moves two points a share of the way to lying `length` apart.
 * @param {Point} a
 * @param {Point} b
 * @param {number} length
 * @param {number} share
 */
function space(a, b, length, share) {
  if (distance(a, b) < 1e-6) Object.assign(a, { x: a.x + 1e-3, y: a.y + 1e-3 });
  const move = (share * (length / distance(a, b) - 1)) / 2;
  const [dx, dy] = [(a.x - b.x) * move, (a.y - b.y) * move];
  a.x += dx;
  a.y += dy;
  b.x -= dx;
  b.y -= dy;
}

/**
 * Turns the points so that they spread most along x.
 * @param {Point[]} points
 */
function flattened(points) {
  const mean = (/** @type {(point: Point) => number} */ of) =>
    points.reduce((sum, point) => sum + of(point), 0) / points.length;
  const [cx, cy] = [mean(({ x }) => x), mean(({ y }) => y)];
  const skew = mean(({ x, y }) => (x - cx) * (y - cy));
  const spread = mean(({ x, y }) => (x - cx) ** 2 - (y - cy) ** 2);
  const angle = Math.atan2(2 * skew, spread) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const turned = points.map(({ x, y }) => ({ x: x * cos + y * sin, y: y * cos - x * sin }));
  const heights = turned.map(({ y }) => y);
  const isLine = Math.max(...heights) - Math.min(...heights) < 0.5;
  // A long line zigzags, to leave room for its labels.
  const zigzag = (/** @type {number} */ x) => turned.filter((other) => other.x < x).length % 2;
  return isLine ? turned.map(({ x }) => ({ x, y: points.length > 4 ? zigzag(x) : 0 })) : turned;
}

/**
 * @param {Point[]} points
 * @param {"x" | "y"} axis
 * @param {number} size
 */
function stretch(points, axis, size) {
  const values = points.map((point) => point[axis]);
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const span = Math.min(size - 2 * MARGIN[axis], 260 * points.length);
  for (const point of points) {
    point[axis] = size / 2 + (high > low ? span * ((point[axis] - low) / (high - low) - 0.5) : 0);
  }
}

/**
 * Pushes zones apart, and away from the links of others.
 * @param {Point[]} points
 * @param {Link[]} links
 */
function makeRoom(points, links) {
  const keep = (/** @type {Point} */ a, /** @type {Point} */ b, /** @type {number} */ least) => {
    if (distance(a, b) < least) space(a, b, least, 0.4);
  };
  points.forEach((a, i) => points.slice(0, i).forEach((b) => keep(a, b, NEAREST_ZONE)));
  for (const [a, b] of links.map((link) => link.map((zone) => points[zone]))) {
    keep(a, b, SHORTEST_LINK);
    for (const point of points) {
      if (point !== a && point !== b) keep(point, nearest(point, a, b), NEAREST_LINK);
    }
  }
}

/**
 * @param {Point} a
 * @param {Point} b
 * @param {number} share
 */
export function between(a, b, share) {
  return { x: a.x + (b.x - a.x) * share, y: a.y + (b.y - a.y) * share };
}

/**
 * The point of the line from `a` to `b` that is nearest to another.
 * @param {Point} point
 * @param {Point} a
 * @param {Point} b
 */
export function nearest(point, a, b) {
  const along =
    ((point.x - a.x) * (b.x - a.x) + (point.y - a.y) * (b.y - a.y)) / distance(a, b) ** 2;
  return between(a, b, Math.max(0, Math.min(1, along || 0)));
}
