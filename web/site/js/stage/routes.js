// The ways that lines take. They keep to the lanes between rows and the gaps between cards, so none crosses a card.

import { clamp, middle } from "./layout.js";

/** @param {Point} a @param {Point} b */
const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

/** @param {Point} a @param {Point} b @param {number} share */
export const between = (a, b, share) => ({ x: a.x + (b.x - a.x) * share, y: a.y + (b.y - a.y) * share });

/** @param {Point[]} controls @param {number} share @returns {Point} */
const bezier = (controls, share) =>
  controls.length === 1
    ? controls[0]
    : bezier(
        controls.slice(1).map((point, i) => between(controls[i], point, share)),
        share,
      );

/** @param {Point[]} controls @param {number} steps */
const curve = (controls, steps) => Array.from({ length: steps + 1 }, (_, i) => bezier(controls, i / steps));

/** A curve that leaves and arrives upright. @param {Point} a @param {Point} b */
export const swerve = (a, b) => curve([a, { x: a.x, y: (a.y + b.y) / 2 }, { x: b.x, y: (a.y + b.y) / 2 }, b], 24);

/** @param {Point[]} corners @param {number} radius */
function rounded(corners, radius) {
  const points = corners.filter((point, i) => i === 0 || distance(point, corners[i - 1]) > 0.5);
  return points.flatMap((point, i) => {
    if (i === 0 || i === points.length - 1) return [point];
    const [before, after] = [points[i - 1], points[i + 1]].map((next) =>
      between(point, next, Math.min(radius / distance(point, next), 0.5)),
    );
    return curve([before, point, after], 5);
  });
}

/** @param {Point[]} line */
export const pathOf = (line) => `M${line.map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}`;

/** @param {Point[]} line */
export const lengthOf = (line) => line.reduce((sum, point, i) => sum + (i && distance(point, line[i - 1])), 0);

/** The point at a distance along a line, and the heading there in degrees. @param {Point[]} line @param {number} far */
export function along(line, far) {
  let i = 1;
  for (; i < line.length - 1 && far > distance(line[i - 1], line[i]); i++) far -= distance(line[i - 1], line[i]);
  const [a, b] = [line[i - 1], line[i] ?? line[0]];
  return { ...between(a, b, far / (distance(a, b) || 1)), heading: (Math.atan2(b.y - a.y, b.x - a.x) * 180) / Math.PI };
}

/** @param {Point[]} line @param {number} step */
export const sampled = (line, step) =>
  Array.from({ length: Math.floor(lengthOf(line) / step) + 1 }, (_, i) => along(line, i * step));

/** The nearest way down past the cards between two rows. @param {Layout} layout @param {Box} upper @param {Box} lower @param {number} x */
function gap({ boxes, unit, width }, upper, lower, x) {
  const walls = [...boxes.values()].filter((box) => box.row > upper.row && box.row < lower.row);
  const sides = walls.flatMap((box) => [0.9, 0.25].flatMap((by) => [box.x - by * unit, box.x + box.w + by * unit]));
  /** @param {number} at */
  const cost = (at) => {
    const room = Math.min(at, width - at, ...walls.map((box) => Math.max(box.x - at, at - box.x - box.w)));
    return Math.abs(at - x) + (room < 0 ? width : Math.max(0.8 * unit - room, 0) * 3);
  };
  return [x, ...sides].map((at) => [cost(at), at]).reduce((best, next) => (next[0] < best[0] ? next : best))[1];
}

/**
 * The corners from a client to above x. The further a line has to go, the higher it turns, so that none cross.
 * @param {Layout} layout @param {Box} client @param {number} x @returns {Point[]}
 */
function departure({ boxes, rows, unit, width }, client, x) {
  const [left, right, bottom] = [client.x, client.x + client.w, client.y + client.h];
  if (x > left + unit && x < right - unit) return [{ x, y: bottom }];
  const [edge, way] = x < middle(client).x ? [left, -1] : [right, 1];
  const far = clamp(((x - edge) * way) / (way < 0 ? left : width - right), 0, 1);
  const blocked = [...boxes.values()].some(
    (box) => box.row === 0 && box !== client && box.x < Math.max(x, edge) + unit && box.x + box.w > Math.min(x, edge) - unit,
  );
  if (!blocked && (x - edge) * way > 1.8 * unit) {
    const y = bottom - 0.8 * unit - far * (client.h - 1.6 * unit);
    return [
      { x: edge, y },
      { x, y },
    ];
  }
  const exit = edge - way * (unit + (1 - far) * Math.min(client.w / 2 - 1.3 * unit, 2.5 * unit));
  const y = Math.max(rows[0].bottom, bottom + 0.3 * unit) + (0.7 + (1 - far) * 1.3) * unit;
  return Math.abs(x - exit) < 4 * unit
    ? swerve({ x: exit, y: bottom }, { x, y: y + 0.5 * unit })
    : [
        { x: exit, y: bottom },
        { x: exit, y },
        { x, y },
      ];
}

/**
 * Lines with different tracks, from -1 to 1, keep apart. Those with the same one join, as a broadcast should.
 * @param {Layout} layout @param {Box} from @param {Box} to @param {number} track @returns {Point[]}
 */
export function route(layout, from, to, track) {
  if (from.row > to.row) return route(layout, to, from, track).reverse();
  const { rows, unit } = layout;
  /** @param {Box} box */
  const port = (box) => middle(box).x + track * box.w * 0.42;
  // Going right, the line that starts further right has to turn first.
  const lean = from.row === to.row || to.x < from.x ? track : -track;
  /** The height of the line in the lane under a row. @param {number} row */
  const lane = (row) => {
    const [top, bottom] = [rows[row].bottom, rows[row + 1]?.top ?? rows[row].bottom + 2 * unit];
    return (top + bottom) / 2 + lean * (bottom - top) * 0.26;
  };
  const [start, end] = [
    { x: port(from), y: from.y + from.h },
    { x: port(to), y: to.y },
  ];
  if (from.row === to.row) {
    const under = from.row <= 1;
    const [edge, y] = under ? [start.y, lane(from.row)] : [end.y, lane(from.row - 1)];
    return rounded(
      [
        { x: start.x, y: edge },
        { x: start.x, y },
        { x: end.x, y },
        { x: end.x, y: edge },
      ],
      unit,
    );
  }
  const x = to.row - from.row > 1 ? gap(layout, from, to, end.x) + (from.row === 0 ? track * unit * 0.5 : 0) : end.x;
  const last = to.row - from.row > 1 ? [x, end.x].map((at) => ({ x: at, y: lane(to.row - 1) })) : [];
  if (from.row > 0) return rounded([start, { x: start.x, y: lane(from.row) }, { x, y: lane(from.row) }, ...last, end], unit);
  return rounded([...departure(layout, from, x), ...last, end], 1.4 * unit);
}
