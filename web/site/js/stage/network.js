// What joins and what parts the nodes: replication links, cuts and partitions.

import { byId, svg } from "../dom.js";
import { t } from "../language.js";
import { hueStyle } from "../paint.js";
import { submit } from "../state.js";
import { around } from "./labels.js";
import { cardsOf, grown, middle } from "./layout.js";
import { along, lengthOf, pathOf, route, sampled } from "./routes.js";

const NAMED_ISLANDS = 3;
const layer = byId("network");

/** @param {Card} card @param {Layout} layout */
function link({ name, master = "", role, linked, hue }, layout) {
  const [from, to] = [layout.boxes.get(master), layout.boxes.get(name)];
  if (role !== "replica" || !from || !to || from === to) return [];
  // Within a column it runs behind the replicas in between.
  const d = pathOf(from.x === to.x ? [middle(from), middle(to)] : route(layout, from, to, 0));
  return svg(
    "g",
    { class: `follows ${linked ? "" : "broken"}`, style: hueStyle(hue), "data-statement": `cut ${master} ${name}` },
    svg("title", {}, t("%s copies %s. Click to cut the link.", name, master)),
    svg("path", { d }),
    svg("path", { d, class: "grip" }),
  );
}

/** The edges of the area that some rectangles cover. @param {Rect[]} rects @returns {Point[][]} */
function outline(rects) {
  /** @param {number[]} values */
  const sorted = (values) => [...new Set(values.map(Math.round))].sort((a, b) => a - b);
  const [xs, ys] = [sorted(rects.flatMap((r) => [r.x, r.x + r.w])), sorted(rects.flatMap((r) => [r.y, r.y + r.h]))];
  /** @param {number} i @param {number} j */
  const inside = (i, j) => {
    const [x, y] = [(xs[i] + xs[i + 1]) / 2, (ys[j] + ys[j + 1]) / 2];
    return rects.some((r) => x > r.x && x < r.x + r.w && y > r.y && y < r.y + r.h);
  };
  return xs.flatMap((x, i) =>
    ys.flatMap((y, j) => [
      ...(inside(i, j) !== inside(i - 1, j)
        ? [
            [
              { x, y },
              { x, y: ys[j + 1] },
            ],
          ]
        : []),
      ...(inside(i, j) !== inside(i, j - 1)
        ? [
            [
              { x, y },
              { x: xs[i + 1], y },
            ],
          ]
        : []),
    ]),
  );
}

/** The ground that one side of a partition stands on. @param {string[]} side @param {Layout} layout */
function territory(side, { boxes, rows, unit }) {
  const members = side.flatMap((name) => boxes.get(name) ?? []);
  const margin = Math.min(0.6 * unit, ...members.map((box) => box.w * 0.045 + (box.row ? 0 : unit)));
  const bridges = members.flatMap((a) =>
    members.flatMap((b) => {
      if (b.row === a.row + 1 && b.x < a.x + a.w && a.x < b.x + b.w) return { x: b.x, y: a.y, w: b.w, h: rows[b.row].top - a.y };
      const next = [...boxes.values()].filter((box) => box.row === a.row && box.x > a.x && box.x < b.x).length === 0;
      return b.row === a.row && b.x > a.x && next ? { ...a, w: b.x - a.x } : [];
    }),
  );
  return [...members, ...bridges].map((rect) => grown(rect, margin));
}

/** @param {Rect} a @param {Rect} b */
const touch = (a, b) => a.x <= b.x + b.w && b.x <= a.x + a.w && a.y <= b.y + b.h && b.y <= a.y + a.h;

/** The pieces of a territory that do not touch. @param {Rect[]} ground */
function islands(ground) {
  /** @type {Rect[][]} */
  let parts = [];
  for (const rect of ground) {
    const near = parts.filter((part) => part.some((other) => touch(rect, other)));
    parts = [...parts.filter((part) => !near.includes(part)), [...near.flat(), rect]];
  }
  return parts;
}

/** Pieces of one side still hear each other, so a way runs between them. @param {string[]} side @param {Rect[][]} parts @param {Layout} layout */
function corridors(side, parts, layout) {
  const members = side.flatMap((name) => layout.boxes.get(name) ?? []);
  const gates = parts.flatMap((part) => members.find((box) => part.some((rect) => touch(box, rect))) ?? []);
  return gates
    .slice(1)
    .flatMap((to, i) =>
      to.row + gates[i].row === 0 ? [] : svg("path", { class: "corridor", d: pathOf(route(layout, gates[i], to, -0.9)) }),
    );
}

/** @param {string} id @param {string[]} side @param {Rect[]} part @param {number} unit @returns {Label} */
function sideLabel(id, side, part, unit) {
  const lowest = Math.max(...part.map((rect) => rect.y + rect.h));
  return {
    id,
    look: "remark bad",
    content: [t("partition##noun"), [side.length > 3 ? "unseen" : "", `: ${side.join(", ")}`]],
    click: () => submit("heal"),
    places: (w, h) =>
      outline(part)
        .flatMap((edge) => sampled(edge, unit))
        .flatMap(({ x, y }) =>
          [
            [0, 0],
            [0, h / 2],
            [0, -h / 2],
            [w / 2, 0],
            [-w / 2, 0],
          ].map(([right, down]) => ({
            x: x + right,
            y: y + down,
            cost: (lowest - y + Math.abs(right) + Math.abs(down)) / unit / 4,
          })),
        ),
  };
}

/** A cross on each side of a cut's label. @param {Point[]} line @param {number} unit */
function snips(line, unit) {
  const arm = 0.36 * unit;
  const crosses = [0.17, 0.83].map((share) => {
    const { x, y } = along(line, share * lengthOf(line));
    return `M${x - arm} ${y - arm}L${x + arm} ${y + arm}M${x - arm} ${y + arm}L${x + arm} ${y - arm}`;
  });
  return svg("path", { class: "snip", d: crosses.join("") });
}

/** @param {Scene} scene @param {Layout} layout @returns {{ labels: Label[], lines: Point[][] }} */
export function drawNetwork(scene, layout) {
  const { boxes, unit } = layout;
  /** @type {ReturnType<typeof drawNetwork>} */
  const { labels, lines } = { labels: [], lines: [] };
  layer.replaceChildren(...cardsOf(scene).flatMap((card) => link(card, layout)));
  scene.sides.slice(0, -1).forEach((side, i) => {
    const ground = territory(side, layout);
    if (ground.length === 0) return;
    const edges = outline(ground);
    const area = ground.map(({ x, y, w, h }) => `M${x} ${y}h${w}v${h}h${-w}Z`).join("");
    layer.append(svg("path", { class: "ground", d: area }), svg("path", { class: "wall", d: edges.map(pathOf).join("") }));
    const parts = islands(ground).slice(0, NAMED_ISLANDS);
    layer.prepend(...corridors(side, parts, layout));
    labels.push(...parts.map((part, j) => sideLabel(`side ${i} ${j}`, side, part, unit)));
  });
  for (const { from, to, one_way, slow, label } of scene.cuts) {
    const [a, b] = [boxes.get(from), boxes.get(to)];
    const line = a && b && route(layout, a, b, a.x === b.x ? 0 : -0.25);
    const end = a ?? b ?? layout.ruler ?? { x: 0, y: 0, w: layout.width, h: 0 };
    const centre = line ? along(line, lengthOf(line) / 2) : end;
    if (line) {
      layer.append(svg("path", { class: `severed ${slow ? "warning" : "bad"}`, d: pathOf(line) }));
      if (!slow) layer.append(snips(line, unit));
      lines.push(line);
    }
    labels.push({
      id: `cut ${from} ${to} ${label}`,
      look: `remark ${slow ? "warning" : "bad"}`,
      content: [`${from || t("all##nodes")} ${one_way ? "→" : "↔"} ${to || t("all##nodes")} ${label}`],
      click: () => submit(from && to ? `heal ${from} ${to}` : "heal"),
      lines: line && [line],
      places: line
        ? () => sampled(line, unit / 2).map(({ x, y }) => ({ x, y, cost: Math.hypot(x - centre.x, y - centre.y) / unit / 2 }))
        : around(end, unit),
    });
  }
  return { labels, lines };
}
