// The belief matrix and the traffic chart.

import { h, seconds, setAttribute, setText } from "./dom.js";
import { t } from "./language.js";
import { blank, colour } from "./paint.js";
import { look, nodeNamed } from "./state.js";

/** @type {Record<string, [mark: string, colour: string]>} */
const BELIEFS = {
  ok: ["ok", "good"],
  pfail: ["PFAIL", "warning"],
  fail: ["FAIL", "bad"],
  sdown: ["SDOWN", "warning"],
  odown: ["ODOWN", "bad"],
  handshake: ["MEET", "accent"],
  unknown: ["–", "line"],
};

/** @param {HTMLElement} parent @param {import("./dom.js").Child} footer */
function drawing(parent, footer) {
  const canvas = h("canvas", { role: "img" });
  parent.append(h("div", { class: "fill" }, h("div", { class: "drawing" }, canvas), footer));
  return canvas;
}

/** @type {Pane} */
export function beliefsPane(parent) {
  const readout = h("p", { class: "readout dim" });
  const canvas = drawing(parent, readout);
  const [left, top] = [38, 18];
  let pointer = { x: -1, y: -1 };
  canvas.onpointermove = canvas.onpointerleave = (event) => {
    pointer = event.type === "pointermove" ? { x: event.offsetX, y: event.offsetY } : { x: -1, y: -1 };
    look();
  };
  return (_, { beliefs }) => {
    if (!beliefs) return;
    const { nodes, rows, wrong } = beliefs;
    const { pen, width, height } = blank(canvas);
    const [w, tall] = [Math.min((width - left) / nodes.length, 84), Math.min((height - top) / nodes.length, 40)];
    const gap = tall > 6 ? 2 : 0;
    /** @type {string[]} */
    const doubts = [];
    nodes.forEach((name, i) => {
      pen.fillStyle = colour(nodeNamed(name)?.hue ?? -1);
      if (i % Math.ceil(30 / w) === 0) pen.fillText(name, left + (i + 0.5) * w, 8);
      if (i % Math.ceil(13 / tall) === 0) pen.fillText(name, 16, top + (i + 0.5) * tall);
      // Runs of one belief are one rectangle once the cells are too small to tell apart.
      for (let j = 0, next = 1; j < rows[i].length; j = next++) {
        const belief = rows[i][j];
        while (!gap && rows[i][next] === belief) next++;
        const [mark, tone] = BELIEFS[belief];
        pen.fillStyle = colour(tone);
        pen.globalAlpha = belief === "ok" ? 0.16 : 1;
        pen.fillRect(left + j * w, top + i * tall, (next - j) * w - gap, tall - gap);
        pen.globalAlpha = 1;
        pen.fillStyle = colour(belief === "ok" ? "good" : belief === "unknown" ? "dim" : "card");
        if (tall > 13 && w > 12) pen.fillText(w > 46 ? mark : mark[0], left + (j + 0.5) * w - 1, top + (i + 0.5) * tall);
        if (belief !== "ok" && doubts.length < 12) doubts.push(t("%s sees %s as %s", name, nodes[j], belief));
      }
    });
    pen.strokeStyle = colour("text");
    pen.setLineDash([3, 2]);
    for (const [i, j] of gap ? wrong : []) pen.strokeRect(left + j * w + 0.5, top + i * tall + 0.5, w - gap - 1, tall - gap - 1);
    pen.setLineDash([]);
    const [i, j] = [Math.floor((pointer.y - top) / tall), Math.floor((pointer.x - left) / w)];
    const judged = rows.some((row) => row.length > 0);
    const legend = judged
      ? t("Each row is what one node believes of the others. A dashed cell is not the truth.")
      : t("No node here judges another.");
    setText(readout, rows[i]?.[j] ? t("%s sees %s as %s", nodes[i], nodes[j], rows[i][j]) : legend);
    setAttribute(canvas, "aria-label", doubts.join("; ") || t("Nobody suspects anybody."));
  };
}

/** @type {[keyof Tally, (count: number) => string, string][]} */
const SERIES = [
  ["ok", (count) => t("%d ok", count), "good"],
  ["redirects", (count) => t("%d redirected", count), "warning"],
  ["errors", (count) => t("%d failed##requests", count), "bad"],
  ["lost", (count) => t("lost writes: %d", count), "hue-3"],
];

/** @type {Pane} */
export function trafficPane(parent) {
  const sums = SERIES.map(([, , tone]) => h("b", { style: `color: var(--${tone})` }));
  const canvas = drawing(parent, h("p", { class: "row", style: "gap: 0 1.2rem" }, sums));
  canvas.setAttribute("aria-label", t("Requests over time"));
  return (view, { traffic }) => {
    if (!traffic) return;
    SERIES.forEach(([field, name], i) => {
      setText(sums[i], `■ ${name(view.totals[field])}`);
    });
    const { pen, width, height } = blank(canvas);
    const buckets = traffic.buckets.slice(-Math.floor(width / 7));
    const [pitch, floor] = [Math.min(width / Math.max(buckets.length, 40), 28), height - 16];
    const most = Math.max(1, ...buckets.map((b) => b.ok + b.redirects + b.errors + b.lost));
    buckets.forEach((bucket, i) => {
      let y = floor;
      for (const [field, , tone] of SERIES) {
        const size = bucket[field] && Math.max((bucket[field] / most) * (floor - 16), 2);
        y -= size;
        pen.fillStyle = colour(tone);
        pen.fillRect(i * pitch, y, pitch - 1.5, size);
      }
      if (bucket.lost || bucket.errors) {
        pen.fillStyle = colour(bucket.lost ? "hue-3" : "bad");
        pen.fillText(bucket.lost ? "L" : "×", (i + 0.4) * pitch, y - 7);
      }
      const at = traffic.from_ms + (traffic.buckets.length - buckets.length + i) * traffic.bucket_ms;
      pen.fillStyle = colour("dim");
      if (at % (pitch > 12 ? 5000 : 10000) === 0 && i > 1) pen.fillText(seconds(at).replace(".00", ""), i * pitch, height - 6);
    });
    pen.fillStyle = colour("dim");
    if (most === 1)
      pen.fillText(
        view.mode === "attached" ? t("Traffic cannot be seen from outside.") : t("No background traffic is running."),
        width / 2,
        floor / 2,
      );
  };
}
