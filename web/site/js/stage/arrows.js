// Messages, each drawn as far as it has come.

import { byId, setAttribute, svg } from "../dom.js";
import { showMessage } from "../explain.js";
import { stillness } from "../paint.js";
import { labelElement } from "./labels.js";
import { along, lengthOf, pathOf, route, sampled } from "./routes.js";

/** @type {Record<string, number>} A question and its answer go side by side. */
const TRACKS = { request: -0.62, reply: 0.62, redirect: 0.62, copy: 0, migrate: 0.4, canvass: 0.6, vote: -0.6 };

const CROWD = 14;
const layer = byId("arrows");
/** @type {Map<string, ReturnType<typeof makeArrow>>} */
const shown = new Map();

function makeArrow() {
  const [way, aim, trail, head] = ["way", "aim", "trail", "head"].map((part) => svg("path", { class: part }));
  const element = layer.appendChild(svg("g", {}, way, aim, trail, head));
  return { element, way, aim, trail, head, line: /** @type {Point[]} */ ([]), length: 0, unit: 0, rides: false };
}

/** @param {number} size */
const headOf = (size) => `M-1 0L${-2 * size} ${-size}V${size}Z`;

/** @param {Arrow} arrow @param {number} unit */
const headSize = (arrow, unit) => unit * (arrow.minor ? 0.3 : 0.42);

/** A head's foot stays on the line, so that it points true in a bend. @param {Point[]} line @param {number} far @param {number} size */
function pointing(line, far, size) {
  const tip = along(line, far);
  const { heading } = along([along(line, far - 2 * size), tip], 0);
  return `translate(${tip.x.toFixed(1)} ${tip.y.toFixed(1)}) rotate(${heading.toFixed(0)})`;
}

/** @param {Arrow} arrow @param {Arrow[]} earlier */
function trackOf(arrow, earlier) {
  const track = TRACKS[arrow.kind] ?? (arrow.from < arrow.to ? 0.35 : -0.35);
  const visits = earlier.filter((other) => other.from === arrow.from && other.to === arrow.to && other.number).length;
  return track * (arrow.minor && !arrow.id.startsWith("m") ? 1.4 : 1 - 0.4 * visits);
}

/** @param {Arrow} arrow @param {Point[]} line @param {Layout} layout @returns {Label["places"]} */
function placesOn(arrow, line, { boxes, unit, ruler, rows }) {
  const [from, to] = [arrow.from, arrow.to].map((name) => /** @type {Box} */ (boxes.get(name)));
  const hop = from.row === 0 || to.row === 0;
  // A client's hops are told apart at the nodes. Between nodes, words stand by the one that says them.
  const own = from.row > 0 ? line[0] : line[line.length - 1];
  const ideal = hop
    ? {
        x: own.x,
        y: ruler && Math.max(from.row, to.row) === 1 ? (ruler.y + ruler.h + rows[1].top) / 2 - 0.3 * unit : own.y - 2 * unit,
      }
    : along(
        line,
        arrow.kind === "migrate" || arrow.kind === "copy"
          ? lengthOf(line) / 2
          : Math.min((arrow.kind === "vote" ? 4.5 : 6) * unit, lengthOf(line) / 2),
      );
  if (arrow.kind === "migrate") return () => [{ ...ideal, cost: 0 }];
  const short = lengthOf(line) < 5 * unit;
  return (w) =>
    sampled(line, unit / 3).flatMap(({ x, y, heading }) => {
      const cost = Math.hypot(x - ideal.x, y - ideal.y) / unit / 2;
      const upright = Math.abs(Math.abs(heading) - 90) < 20;
      const beside = upright ? [w / 2 + 0.7 * unit, -w / 2 - 0.7 * unit, w / 2 - unit, unit - w / 2] : [];
      return [
        { x, y, cost: cost + (short ? 9 : 0) },
        ...beside.map((by, i) => ({ x: x + by, y, cost: cost + [4, 4.1, 1.5, 1.5][i] + (short && i > 1 ? 9 : 0) })),
      ];
    });
}

/** Lays the arrows out. @param {Scene} scene @param {Layout} layout @returns {{ labels: Label[], lines: Point[][] }} */
export function drawArrows({ arrows, command }, layout) {
  for (const [id, { element }] of shown) {
    if (!arrows.some((arrow) => arrow.id === id) && shown.delete(id)) element.remove();
  }
  /** @type {ReturnType<typeof drawArrows>} */
  const { labels, lines } = { labels: [], lines: [] };
  arrows.forEach((arrow, i) => {
    const [from, to] = [layout.boxes.get(arrow.from), layout.boxes.get(arrow.to)];
    if (!from || !to || from === to) return;
    const drawn = shown.get(arrow.id) ?? makeArrow();
    const line = route(layout, from, to, trackOf(arrow, arrows.slice(0, i)));
    const past = command?.past && (arrow.number || arrow.kind === "copy");
    const look = `${arrow.kind} ${past ? "past" : arrow.tone} ${arrow.minor ? "minor" : ""}`;
    shown.set(
      arrow.id,
      Object.assign(drawn, { line, length: lengthOf(line), unit: layout.unit, rides: arrow.kind === "migrate" }),
    );
    drawn.element.setAttribute("class", `arrow ${look}`);
    for (const path of [drawn.way, drawn.trail]) path.setAttribute("d", pathOf(line));
    const size = headSize(arrow, layout.unit);
    drawn.aim.setAttribute("d", headOf(size));
    drawn.aim.setAttribute("transform", pointing(line, drawn.length, size));
    // The fetching of a map is an aside, but it is alone, and would be a riddle without its words.
    if (arrow.minor && from.row > 0 && to.row > 0) return;
    lines.push(line);
    // A broadcast has one label for all of its lines.
    const spoken = from.row > 0 && to.row > 0 && !arrow.number && arrow.kind !== "copy" && arrow.kind !== "migrate";
    const id = spoken ? `${arrow.from} says ${arrow.label}` : arrow.id;
    const said = labels.find((other) => other.id === id);
    if (said) {
      said.lines?.push(line);
      return;
    }
    // In a crowd, one label speaks for all that are alike.
    if (
      layout.boxes.size > CROWD &&
      !arrow.number &&
      arrows.slice(0, i).some((other) => !other.minor && other.label === arrow.label)
    )
      return;
    const { number, label, message } = arrow;
    labels.push({
      id,
      lines: [line],
      look: `message ${look}`,
      content: [["unseen", `${arrow.from} → ${arrow.to}: `], number ? ["number", `${number} `] : "", label],
      places: placesOn(arrow, line, layout),
      click: message ? () => showMessage(message) : undefined,
    });
  });
  return { labels, lines };
}

/** @param {Arrow} arrow @param {number} progress */
export function moveArrow(arrow, progress) {
  const drawn = shown.get(arrow.id);
  if (!drawn) return;
  const { line, length, unit } = drawn;
  const flying = arrow.progress < 1 && !arrow.blocked;
  const size = headSize(arrow, unit);
  // As a still, a message on its way is halfway there. One that has only just left shows its head clear of the card.
  const far = Math.max((flying && stillness.matches ? 0.5 : progress) * length, Math.min(2.3 * size, length));
  const stopped = arrow.blocked && (arrow.progress === 1 || arrow.progress === 0.5);
  const reach = stopped ? Math.min(far, length - 1.5 * size) : far;
  setAttribute(drawn.element, "data-state", stopped ? "stopped" : flying ? "flying" : "arrived");
  setAttribute(drawn.trail, "stroke-dasharray", `${Math.max(far - 1.5 * size, 0).toFixed(1)} ${Math.ceil(length + 9)}`);
  setAttribute(drawn.head, "transform", pointing(line, reach, size));
  const cross = `M${-size} ${-size}L${size} ${size}M${-size} ${size}L${size} ${-size}`;
  setAttribute(drawn.head, "d", stopped ? cross : headOf(size));
  // Keys that cross to another master ride on their message.
  const rider = drawn.rides && labelElement(arrow.id);
  if (!rider) return;
  const [first, last] = [line[0].x, line[line.length - 1].x];
  rider.style.transform = stillness.matches ? "" : `translateX(${along(line, reach).x - (first + last) / 2}px)`;
}
