// The picture: shards, links, clients and partitions, under the nodes.

import { byId, h, redraw, setText, svg } from "./dom.js";
import { showMessage } from "./explain.js";
import { messageAt } from "./flights.js";
import { makeNode } from "./nodes.js";
import { hueStyle } from "./paint.js";
import { place } from "./placement.js";
import { look, state, submit } from "./state.js";

const [scene, picture] = [byId("scene"), byId("topology")];
const [backdrop, figures, blade] = [svg("g"), svg("g"), svg("path", { class: "blade" })];
picture.append(backdrop, figures, blade);

/** @type {Map<string, ReturnType<typeof makeNode>>} */
const nodes = new Map();
export const stage = {
  width: 0,
  height: 0,
  placement: /** @type {import("./placement.js").Placement | undefined} */ (undefined),
};
let placedFor = "";

new ResizeObserver(([{ contentRect }]) => {
  Object.assign(stage, { width: contentRect.width, height: contentRect.height });
  look();
}).observe(scene);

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
  const condition = apart || faults.some((l) => !l.delay_ms) ? "cut" : faults.length > 0 ? "slow" : "";
  const detail = faults
    .map((l) =>
      [l.delay_ms && `+${l.delay_ms} ms`, l.one_way && `${l.from} → ${l.to} only`, l.port && `${l.port} port`]
        .filter(Boolean)
        .join(" "),
    )
    .join(" ");
  return svg(
    "g",
    { class: `link ${condition}`, "data-statement": statement },
    svg("title", {}, `${a} – ${b} ${detail}\nClick: ${statement}`),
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
  /** @param {string[]} members @param {import("./dom.js").Attributes} attributes */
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
        svg("circle", { class: "wall", cx: at(name).x, cy: at(name).y, r: names.includes(name) ? radius * 1.3 + 5 : 30 }),
      ),
    ...view.clients
      .filter(({ name }) => points.has(name))
      .map(({ name, kind }) =>
        svg(
          "g",
          { class: "client", transform: `translate(${at(name).x} ${at(name).y})` },
          svg("title", {}, `${name}, a ${kind} client`),
          svg("rect", { x: -24, y: -12, width: 48, height: 24, rx: 12 }),
          svg("text", {}, name.slice(0, 6)),
        ),
      ),
  ];
}

/** @param {View} view */
export function drawStage(view) {
  const key = JSON.stringify([
    stage.width,
    stage.height,
    view.shards.map((s) => [s.hue, s.nodes]),
    view.nodes.map((n) => n.name),
    view.clients.map((c) => c.name),
    view.network.sides,
  ]);
  if (key !== placedFor || !stage.placement) [placedFor, stage.placement] = [key, place(view, stage.width, stage.height)];
  const { placement } = stage;
  redraw(backdrop, [key, view.network, placement.labelled || state.selected], () => drawBackdrop(view, placement));
  for (const [name, { element }] of nodes) {
    if (!placement.points.has(name) && nodes.delete(name)) element.remove();
  }
  for (const node of view.nodes) {
    const figure = nodes.get(node.name) ?? makeNode(node.name);
    figure.update(node, view, placement);
    if (!nodes.has(node.name)) figures.append(nodes.set(node.name, figure) && figure.element);
  }
  const bar = byId("slot-bar");
  bar.hidden = view.shape !== "cluster";
  redraw(bar, [view.slots, view.as], () =>
    view.slots.slice(0, 600).map((run) => {
      const unserved = !run.owner || (run.down && !view.as);
      const size = run.last - run.first + 1;
      const text = `${run.owner || "no owner"}${run.owner && unserved ? " is down" : ""}${run.wrong ? " (mistaken)" : ""}`;
      return h(
        "span",
        {
          class: `${unserved ? "unserved" : ""} ${run.wrong ? "mistaken" : ""}`,
          style: `${hueStyle(run.hue)}; flex-grow: ${size}`,
          title: `${run.first}–${run.last}: ${text}`,
        },
        size > 2700 && stage.width > 520 ? `${text} · ${run.first}–${run.last}` : size > 900 && text,
      );
    }),
  );
}

/** Shows one line over the picture. @param {string} text @param {string} [tone] */
export function caption(text, tone = "dim") {
  setText(byId("caption"), text);
  byId("caption").className = tone;
}

/** @param {PointerEvent} event */
function pointOf(event) {
  const { left, top } = picture.getBoundingClientRect();
  return { x: event.clientX - left, y: event.clientY - top };
}

/** @param {boolean} on */
function setCutting(on) {
  scene.classList.toggle("cutting", on);
  byId("knife").setAttribute("aria-pressed", String(on));
  if (on) caption("Drag a line across the picture. The two sides will not hear each other.", "warning");
}

/** @param {Point} from @param {Point} to */
function partitionAlong(from, to) {
  /** @type {string[][]} */
  const sides = [[], []];
  for (const [name, { x, y }] of stage.placement?.points ?? []) {
    sides[Number((to.x - from.x) * (y - from.y) > (to.y - from.y) * (x - from.x))].push(name);
  }
  if (sides.every((side) => side.length > 0)) submit(`partition ${sides[0].join(",")} | ${sides[1].join(",")}`);
}

/** @type {Point | undefined} */
let pressedAt;
const DRAG = 40;
byId("knife").onclick = () => setCutting(!scene.classList.contains("cutting"));
picture.onpointerdown = (event) => {
  if (event.button === 0) pressedAt = pointOf(event);
};
picture.onpointermove = (event) => {
  const { x, y } = pointOf(event);
  if (pressedAt && Math.hypot(x - pressedAt.x, y - pressedAt.y) > DRAG)
    blade.setAttribute("d", `M${pressedAt.x} ${pressedAt.y}L${x} ${y}`);
};
picture.onpointercancel = picture.onpointerleave = () => {
  pressedAt = undefined;
  blade.removeAttribute("d");
};
picture.onpointerup = (event) => {
  const [from, to, target] = [pressedAt, pointOf(event), /** @type {Element} */ (event.target)];
  const dragged = blade.hasAttribute("d");
  pressedAt = undefined;
  blade.removeAttribute("d");
  if (!from || (!dragged && target.closest(".node"))) return;
  const message = messageAt(to);
  const statement = target.closest(".link")?.getAttribute("data-statement");
  if (dragged) {
    setCutting(false);
    partitionAlong(from, to);
  } else if (message) showMessage(message.id);
  else if (statement) submit(statement);
};
