// Words that float over the picture. Each takes the place where it hides the least.

import { byId, h, redraw } from "../dom.js";
import { hueStyle } from "../paint.js";
import { clamp, grown } from "./layout.js";
import { sampled } from "./routes.js";

const layer = byId("labels");
/** @type {Map<string, { element: HTMLElement, at?: Point }>} */
const shown = new Map();

/** @param {Rect} a @param {Rect} b */
const overlap = (a, b) =>
  Math.max(Math.min(a.x + a.w, b.x + b.w) - Math.max(a.x, b.x), 0) *
  Math.max(Math.min(a.y + a.h, b.y + b.h) - Math.max(a.y, b.y), 0);

/** @param {string} id */
export const labelElement = (id) => shown.get(id)?.element;

/** Places beside a box, those under it first. @param {Rect} box @param {number} unit @returns {Label["places"]} */
export const around = (box, unit) => (w, h) => {
  const [x, y, space] = [box.x + box.w / 2, box.y + box.h / 2, 0.3 * unit];
  const places = [0, 1].flatMap((tier) => {
    const out = space + h / 2 + tier * (h + space);
    const row = (/** @type {number} */ at) => [0, -0.5, 0.5, -1, 1].map((by) => ({ x: x + (by * (box.w + w)) / 2, y: at }));
    const sides = [-1, 1].map((by) => ({ x: x + by * (box.w / 2 + space + w / 2), y: y + tier * (h + space) }));
    return [...row(box.y + box.h + out), ...sides, ...row(box.y - out)];
  });
  // Far to one side, it would seem to be about a neighbour.
  return places.map((place, i) => ({ ...place, cost: i * 0.5 + (Math.abs(place.x - x) > box.w / 2 ? 8 : 0) }));
};

/** @param {Label} label */
function fill({ id, look, hue, content, click }) {
  const entry = shown.get(id) ?? { element: layer.appendChild(h("span")) };
  shown.set(id, entry);
  entry.element.onclick = click ?? null;
  redraw(entry.element, [look, hue, content, Boolean(click)], () => {
    entry.element.className = `label ${look} ${click ? "live" : ""}`;
    entry.element.style.cssText += `;${hueStyle(hue ?? -1)}`;
    return content.map((part) => (typeof part === "string" ? part : h("b", { class: part[0] }, part[1])));
  });
  return entry;
}

/** The earlier in the list, the freer its choice. @param {Label[]} labels @param {Point[][]} lines @param {Layout} layout */
export function drawLabels(labels, lines, { boxes, ruler, unit, width, height }) {
  for (const [id, { element }] of shown) {
    if (!labels.some((label) => label.id === id) && shown.delete(id)) element.remove();
  }
  if (labels.length === 0) return;
  const entries = labels.map(fill);
  const sizes = entries.map(({ element }) => ({ w: element.offsetWidth, h: element.offsetHeight }));
  const titles = [...byId("titles").querySelectorAll("span")].map(
    ({ offsetLeft: x, offsetTop, offsetWidth: w, offsetHeight: h }) => ({ x, y: offsetTop - h / 2, w, h }),
  );
  /** @type {Rect[]} */
  const taken = [...boxes.values(), ...titles, ...(ruler ? [ruler] : [])];
  const dots = lines.flatMap((line) => sampled(line, unit / 2).map(({ x, y }) => ({ x, y, line })));
  const ends = lines.map((line) => grown({ ...line[line.length - 1], w: 0, h: 0 }, 0.7 * unit));
  labels.forEach((label, i) => {
    const [entry, { w, h }] = [entries[i], sizes[i]];
    const foreign = dots.filter(({ line }) => !label.lines?.includes(line));
    let best = { x: 0, y: 0, cost: Number.POSITIVE_INFINITY };
    for (const place of label.places(w, h).sort((a, b) => a.cost - b.cost)) {
      if (place.cost - 1 > best.cost) break;
      const [x, y] = [clamp(place.x - w / 2, 2, width - w - 2), clamp(place.y - h / 2, 0, height - h)];
      const rect = grown({ x, y, w, h }, 0.1 * unit);
      /** @param {Rect[]} others */
      const hidden = (others) => others.reduce((sum, other) => sum + overlap(rect, other), 0) / unit ** 2;
      const crossed = foreign.filter((d) => d.x > x && d.x < x + w && d.y > y && d.y < y + h).length;
      const stays = entry.at && Math.hypot(entry.at.x - x, entry.at.y - y) < 1;
      const cost =
        place.cost +
        (hidden(taken) && 100 + 100 * hidden(taken)) +
        12 * hidden(ends) +
        2 * Math.min(crossed, 5) -
        Number(stays ?? 0);
      if (cost < best.cost) best = { x, y, cost };
    }
    entry.element.classList.toggle("settled", Boolean(entry.at));
    entry.at = best;
    entry.element.style.translate = `${Math.round(best.x)}px ${Math.round(best.y)}px`;
    taken.push({ ...best, w, h });
  });
}
