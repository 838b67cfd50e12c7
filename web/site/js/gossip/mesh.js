// The Gossip view: shards, links, clients and partitions, under the nodes.

import { byId, redraw, svg } from "../dom.js";
import { t } from "../language.js";
import { hueStyle } from "../paint.js";
import { state } from "../state.js";
import { makeNode } from "./nodes.js";
import { place } from "./placement.js";

const [backdrop, figures] = [svg("g"), svg("g")];
byId("topology").append(backdrop, figures);

/** @type {Map<string, ReturnType<typeof makeNode>>} */
const nodes = new Map();
export const mesh = {
  width: 0,
  height: 0,
  placement: /** @type {import("./placement.js").Placement | undefined} */ (undefined),
};
let placedFor = "";

/** @param {View} view @param {string} name */
const sideOf = (view, name) => view.network.sides.findIndex((side) => side.includes(name));

/** @param {View} view @param {string} a @param {string} b @param {Map<string, Point>} points */
function link(view, a, b, points) {
  /** @param {Link} l @param {string} from @param {string} to */
  const joins = (l, from, to) => [from, ""].includes(l.from) && [to, ""].includes(l.to);
  const faults = view.network.links.filter((l) => joins(l, a, b) || joins(l, b, a));
  const [sideA, sideB] = [sideOf(view, a), sideOf(view, b)];
  const apart = sideA >= 0 && sideB >= 0 && sideA !== sideB;
  const [p, q] = [points.get(a), points.get(b)];
  const ends = { x1: p?.x, y1: p?.y, x2: q?.x, y2: q?.y };
  const exact = faults.length > 0 && faults.every((l) => l.from && l.to);
  const statement = apart || (faults.length > 0 && !exact) ? "heal" : `${exact ? "heal" : "cut"} ${a} ${b}`;
  const condition = apart || faults.some((l) => !l.delay_ms && !l.bytes_per_second) ? "cut" : faults.length > 0 ? "slow" : "";
  const detail = faults
    .map((l) => {
      const rate = l.bytes_per_second && `${Number((l.bytes_per_second / 1024).toPrecision(4))}kb/s`;
      return [l.delay_ms && `+${l.delay_ms} ms`, rate, l.one_way && `${l.from} → ${l.to}`, l.port].filter(Boolean).join(" ");
    })
    .join(" ");
  return svg(
    "g",
    { class: `wiring ${condition}`, "data-statement": statement },
    svg("title", {}, `${a} – ${b} ${detail}\n${t("Click: %s", statement)}`),
    svg("line", { class: "wire", ...ends }),
    svg("line", { class: "grip", ...ends }),
  );
}

/** @param {View} view @param {import("./placement.js").Placement} placement */
function drawBackdrop(view, { points, radius, labelled }) {
  const names = view.nodes.map((node) => node.name);
  /** @param {string} name */
  const at = (name) => points.get(name) ?? { x: 0, y: 0 };
  // A large cluster shows only the selected node's links.
  const pairs = names.flatMap((a, i) =>
    names
      .slice(i + 1)
      .filter((b) => labelled || (names.length <= 200 && [a, b].includes(state.selected)))
      .map((b) => [a, b]),
  );
  const { sides } = view.network;
  const largest = sides.findIndex((side) => sides.every((other) => other === side || other.length < side.length));
  const cutOff = sides.filter((_, i) => i !== Math.max(largest, 0)).map((side) => side.filter((name) => points.has(name)));
  /** @param {string[]} members @param {import("../dom.js").Attributes} attributes */
  const band = (members, attributes) =>
    svg("path", { ...attributes, d: `M${[...members, members.at(-1) ?? ""].map((n) => `${at(n).x} ${at(n).y}`).join("L")}` });
  return [
    ...view.shards.map((shard) =>
      band(shard.nodes, { class: "shard", style: hueStyle(shard.hue), "stroke-width": radius * 2.7 }),
    ),
    ...pairs.map(([a, b]) => link(view, a, b, points)),
    ...cutOff.map((side) =>
      band(side, { class: "shard", style: "--hue: var(--bad); pointer-events: none", "stroke-width": radius * 1.1 }),
    ),
    ...cutOff
      .flat()
      .map((name) =>
        svg("circle", { class: "ring", cx: at(name).x, cy: at(name).y, r: names.includes(name) ? radius * 1.3 + 5 : 30 }),
      ),
    ...view.clients
      .filter(({ name }) => points.has(name))
      .map(({ name, kind }) =>
        svg(
          "g",
          { class: "caller", transform: `translate(${at(name).x} ${at(name).y})` },
          svg("title", {}, `${name}, ${kind}`),
          svg("rect", { x: -24, y: -12, width: 48, height: 24, rx: 12 }),
          svg("text", {}, name.slice(0, 6)),
        ),
      ),
  ];
}

/** @param {View} view @param {{ width: number, height: number }} size */
export function drawMesh(view, size) {
  Object.assign(mesh, size);
  const key = JSON.stringify([
    mesh.width,
    mesh.height,
    view.shards.map((s) => [s.hue, s.nodes]),
    view.nodes.map((n) => n.name),
    view.clients.map((c) => c.name),
    view.network.sides,
  ]);
  if (key !== placedFor || !mesh.placement) [placedFor, mesh.placement] = [key, place(view, mesh.width, mesh.height)];
  const { placement } = mesh;
  redraw(backdrop, [key, view.network, placement.labelled || state.selected], () => drawBackdrop(view, placement));
  for (const [name, { element }] of nodes) {
    if (!placement.points.has(name) && nodes.delete(name)) element.remove();
  }
  for (const node of view.nodes) {
    const figure = nodes.get(node.name) ?? makeNode(node.name);
    figure.update(node, view, placement);
    if (!nodes.has(node.name)) figures.append(nodes.set(node.name, figure) && figure.element);
  }
}
