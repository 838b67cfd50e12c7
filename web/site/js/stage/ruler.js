// All the slots in a line, the funnels from there to their masters, and the slots that are pointed at.

import { byId, h, redraw, svg } from "../dom.js";
import { t } from "../language.js";
import { hueStyle } from "../paint.js";
import { middle, slotX } from "./layout.js";
import { pathOf, swerve } from "./routes.js";

const SLOTS = 16384;
const PLACED = 3;
const PILE = 3.2;
const [bar, funnels, piles, pins] = ["ruler", "funnels", "piles", "pins"].map(byId);

/** A coarse ruler comes in equal stretches, and neighbours that are alike are drawn as one. @param {Span[]} spans */
function joined(spans) {
  /** @type {Span[]} */
  const runs = [];
  for (const span of spans) {
    const run = runs.at(-1);
    if (run?.owner === span.owner && run.down === span.down && run.stale === span.stale && run.mixed === span.mixed)
      run.last = span.last;
    else runs.push({ ...span });
  }
  return runs;
}

/** @param {Span[]} spans @param {number} [units] the width of the whole, if there is room for numbers */
export const spanElements = (spans, units = 0) =>
  joined(spans).map(({ first, last, owner, hue, down, stale, mixed }) => {
    const share = (last - first + 1) / SLOTS;
    const word = stale ? t("stale") : !owner ? t("no owner") : down ? t("not served") : "";
    const room = share * units - (word ? 6 : 0);
    return h(
      "span",
      {
        class: ["span", down && "down", stale && "stale", mixed && "mixed", share < (units ? 0.025 : 0.1) && "thin"]
          .filter(Boolean)
          .join(" "),
        style: `${hueStyle(hue)}; left: ${(100 * first) / SLOTS}%; width: ${100 * share}%`,
        title: `${first}–${last} ${owner} ${word}`,
      },
      room > 3.4 && h("i", {}, first),
      word && room > 0 && h("b", {}, ` ${word} `),
      room > 7 && h("i", {}, " ", last),
    );
  });

/** @param {Span} span @param {Layout} layout @param {Rect} ruler */
function funnel({ first, last, owner, hue, down }, { boxes, unit }, ruler) {
  const box = boxes.get(owner);
  if (box?.row !== 1) return undefined;
  const [top, inset] = [ruler.y + ruler.h, Math.min(0.5 * unit, box.w / 5)];
  const left = swerve({ x: slotX(ruler, first) + 1, y: top }, { x: box.x + inset, y: box.y });
  const right = swerve({ x: box.x + box.w - inset, y: box.y }, { x: slotX(ruler, last + 1) - 1, y: top });
  return svg("path", { class: down ? "down" : undefined, style: hueStyle(hue), d: `${pathOf([...left, ...right])}Z` });
}

/** @param {Ruler} slots @param {Rect} ruler @param {number} unit */
function pileElements({ spans, piles }, ruler, unit) {
  const w = ruler.w / piles.length;
  // A few specks would look like dirt.
  if (Math.max(...piles) < 0.2) return [];
  const bars = piles.map((share, i) => {
    const hue = spans.find((span) => span.last >= ((i + 0.5) * SLOTS) / piles.length)?.hue ?? -1;
    const height = share * PILE * unit;
    const place = { x: ruler.x + i * w, y: ruler.y - height - 1, width: w * 0.7, height };
    return share > 0 && svg("rect", { ...place, style: hueStyle(hue), class: share > 0.6 ? "high" : undefined });
  });
  // The title stands in the margin with those of the rows, or else over the first piles.
  const under = Math.max(...piles.slice(0, Math.ceil((3 * unit) / w))) * PILE;
  const place =
    ruler.x >= 5.5 * unit
      ? { x: ruler.x - 0.8 * unit, y: ruler.y - 0.4 * unit, "text-anchor": "end" }
      : { x: ruler.x, y: ruler.y - (under + 0.4) * unit };
  return [...bars, svg("text", place, t("keys##row"))];
}

/** @param {Scene} scene @param {Layout} layout @param {string} placed changes with the layout */
export function drawRuler({ ruler: slots, shards }, layout, placed) {
  const { ruler, unit } = layout;
  const spans = joined(slots?.spans ?? []);
  bar.hidden = !ruler;
  redraw(bar, [spans, placed], () => {
    if (!ruler) return [];
    bar.style.cssText = `left: ${ruler.x}px; top: ${ruler.y}px; width: ${ruler.w}px; height: ${ruler.h}px`;
    return spanElements(spans, ruler.w / unit);
  });
  // A funnel for each of many scattered runs would be a fog.
  const widest = spans.toSorted((a, b) => b.last - b.first - (a.last - a.first)).slice(0, shards.length + 4);
  redraw(funnels, [widest, placed], () => widest.map((span) => ruler && funnel(span, layout, ruler)));
  redraw(piles, [slots?.piles, widest, placed], () => (slots && ruler ? pileElements(slots, ruler, unit) : []));
}

/** Draws the ticks, and returns their labels. @param {Scene} scene @param {Layout} layout @returns {Label[]} */
export function drawTicks({ ruler: slots, command, arrows }, { ruler, unit, boxes }) {
  pins.replaceChildren();
  if (!slots || !ruler) return [];
  // A key that falls on an open slot shares its label.
  const ticks = slots.ticks.filter(
    ({ slot, kind }) => kind !== "key" || !slots.ticks.some((other) => other.slot === slot && other.kind === "open"),
  );
  return ticks.map(({ slot, kind, label, count }, i) => {
    const key = kind === "hot" ? undefined : command?.keys.find((hash) => hash.slot === slot && command.step === PLACED);
    const [x, owner] = [slotX(ruler, slot + 0.5), boxes.get(key?.owner ?? "")];
    const look = `tick ${kind}-tick ${kind === "key" && command?.past ? "past" : ""}`;
    const [foot, size] = [ruler.y + 0.25 * unit, 0.36 * unit];
    const pile = kind === "hot" && (slots.piles[Math.floor((slot * slots.piles.length) / SLOTS)] ?? 0) > 0.6;
    const unvisited = owner?.row === 1 && !arrows.some((arrow) => arrow.number && arrow.to === key?.owner);
    pins.append(
      svg(
        "g",
        { class: look, style: hueStyle(key?.hue ?? -1) },
        !pile && svg("path", { class: "point", d: `M${x} ${foot}l${-size} ${-2.6 * size}h${2 * size}Z` }),
        unvisited &&
          svg("path", { class: "drop", d: pathOf(swerve({ x, y: ruler.y + ruler.h }, { x: middle(owner).x, y: owner.y })) }),
      ),
    );
    return {
      id: `${kind} ${kind === "key" ? slot : ticks.slice(0, i).filter((tick) => tick.kind === kind).length}`,
      look,
      hue: key?.hue,
      content: key ? [count > 1 ? t("%d keys", count) : key.hashed, " → ", ["", label]] : [label],
      places: (w, h) =>
        [0, 1, 2].flatMap((tier) =>
          // A pile is labelled from the side, so that it can be seen.
          (pile ? [-1, 1] : [0, -0.5, 0.5, -1, 1]).map((by) => ({
            x: x + by * (w / 2 + (pile ? 0.7 : -0.6) * unit),
            y: ruler.y - (pile ? 1.6 : 0.65) * unit - h / 2 - tier * (h + 0.25 * unit),
            cost: 12 * tier + Math.abs(by),
          })),
        ),
    };
  });
}
