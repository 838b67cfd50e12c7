// The map of all 16,384 slots.

import { button, h, setText } from "./dom.js";
import { ask } from "./engine.js";
import { t } from "./language.js";
import { blank, colour, hueStyle } from "./paint.js";
import { look } from "./state.js";

const SLOTS = 16384;
const slotMap = { shade: "owner" };

/** @type {Pane} */
export function slotsPane(parent) {
  const canvas = h("canvas", { role: "img", "aria-label": t("Map of the slots, by owner") });
  const readout = h("p", { class: "readout dim" });
  const key = h("input", {
    "aria-label": t("Find a key's slot"),
    placeholder: t("Type a key, such as {user:1}:cart"),
    spellcheck: "false",
    style: "flex: 1",
  });
  const shade = h(
    "select",
    {
      "aria-label": t("Shade by"),
      onchange: () => {
        slotMap.shade = shade.value;
        look();
      },
    },
    Object.entries({ owner: t("by owner"), keys: t("by keys"), traffic: t("by traffic") }).map(([value, name]) =>
      h("option", { value }, name),
    ),
  );
  // The window is the slots on show, and the grid how they were last laid out.
  let [first, span, located, hovered, columns, cell] = [0, SLOTS, -1, -1, 1, { w: 1, h: 1 }];

  /** @param {number} factor @param {number} about */
  function zoom(factor, about = located >= 0 ? located : first + span / 2) {
    span = Math.min(Math.max(span * factor, 64), SLOTS);
    first = Math.min(Math.max(Math.round(about - span / 2), 0), SLOTS - span);
    look();
  }
  /** @param {MouseEvent} event */
  const slotAt = (event) =>
    Math.min(first + Math.floor(event.offsetY / cell.h) * columns + Math.floor(event.offsetX / cell.w), first + span - 1);
  canvas.onclick = (event) => zoom(1 / 4, slotAt(event));
  canvas.onpointermove = canvas.onpointerleave = (event) => {
    hovered = event.type === "pointermove" ? slotAt(event) : -1;
    look();
  };
  /** @type {(Node | string)[]} */
  let working = [];
  let asked = "";
  const locate = async () => {
    const { at, parts } = await ask("locate", { text: key.value });
    located = key.value ? at.slot : -1;
    working = [
      h("code", {}, parts[0], h("mark", {}, parts[1]), parts[2]),
      ` → CRC16 ${at.crc16} → `,
      h("b", {}, t("slot %d", at.slot)),
      " → ",
      h("b", { class: "hued", style: hueStyle(at.hue) }, at.owner || t("no owner")),
      h("span", { class: "warning" }, ` ${at.caveat ?? ""}`),
    ];
    zoom(1);
  };
  key.oninput = locate;
  parent.append(
    h(
      "div",
      { class: "fill" },
      h(
        "div",
        { class: "row" },
        key,
        shade,
        button("+", () => zoom(1 / 4), { "aria-label": t("Zoom in") }),
        button("−", () => zoom(4), { "aria-label": t("Zoom out") }),
      ),
      h("div", { class: "drawing" }, canvas),
      readout,
    ),
  );

  return (view, { loads = [] }) => {
    shade.value = slotMap.shade;
    if ((view.asked ?? "") !== asked) {
      key.value = asked = view.asked ?? "";
      locate();
    }
    const { pen, width, height } = blank(canvas);
    if (view.shape !== "cluster")
      return setText(readout, t("Outside cluster mode there are no slots: the master has every key."));
    columns = Math.min(2 ** Math.round(Math.log2(Math.sqrt((span * width) / Math.max(height, 1)) || 1)), span);
    cell = { w: width / columns, h: height / (span / columns) };
    /** @param {number} slot @returns {[number, number]} */
    const corner = (slot) => [((slot - first) % columns) * cell.w, Math.floor((slot - first) / columns) * cell.h];
    /** @param {number} slot */
    const runOf = (slot) => view.slots.find((run) => slot <= run.last) ?? view.slots[0];

    for (const run of view.slots) {
      const unserved = !run.owner || (run.down && !view.as);
      pen.fillStyle = colour(unserved ? "bad" : run.wrong ? "warning" : run.hue);
      pen.globalAlpha = slotMap.shade === "owner" ? (unserved ? 0.3 : 0.8) : 0.14;
      for (let s = Math.max(run.first, first), end = Math.min(run.last + 1, first + span); s < end; ) {
        const length = Math.min(end - s, columns - ((s - first) % columns));
        const [x, y] = corner(s);
        pen.fillRect(x, Math.round(y), length * cell.w, Math.round(y + cell.h) - Math.round(y));
        s += length;
      }
    }
    /** @param {(typeof loads)[0]} load */
    const weight = (load) => (slotMap.shade === "traffic" ? load.requests : load.keys);
    const most = loads.reduce((a, load) => Math.max(a, weight(load)), 0);
    for (const load of loads) {
      if (!weight(load) || load.slot < first || load.slot >= first + span) continue;
      const grown = slotMap.shade !== "owner" && loads.length < 20 ? 3 : 0;
      const [x, y] = corner(load.slot);
      pen.fillStyle = colour(slotMap.shade === "owner" ? "card" : runOf(load.slot).hue);
      pen.globalAlpha = 0.4 + (0.6 * weight(load)) / most;
      pen.fillRect(x - grown, y - grown, cell.w + 2 * grown, cell.h + 2 * grown);
    }
    pen.globalAlpha = 1;
    pen.fillStyle = pen.strokeStyle = colour("text");
    if (cell.w > 34 && cell.h > 14) {
      for (let s = first; s < first + span; s++) pen.fillText(String(s), corner(s)[0] + cell.w / 2, corner(s)[1] + cell.h / 2);
    }
    pen.lineWidth = 2;
    // Neighbours in a row share one outline.
    const marked = new Set(
      [...view.open.map((open) => open.slot), located, hovered].filter((s) => s >= first && s < first + span),
    );
    const continues = (/** @type {number} */ slot) => marked.has(slot) && marked.has(slot - 1) && (slot - first) % columns > 0;
    for (const slot of marked) {
      let length = 1;
      if (continues(slot)) continue;
      while (continues(slot + length)) length++;
      pen.strokeRect(corner(slot)[0] - 3, corner(slot)[1] - 3, length * cell.w + 6, cell.h + 6);
    }

    const open = view.open.find((o) => hovered < 0 || o.slot === hovered);
    const moving = open ? t("Slot %d is moving from %s to %s.", open.slot, open.from, open.to) : "";
    const load = loads.find((l) => l.slot === hovered);
    if (hovered >= 0)
      setText(
        readout,
        `${t("slot %d · %s · keys: %d · recent requests: %d", hovered, runOf(hovered).owner || t("no owner"), load?.keys ?? 0, Math.round(load?.requests ?? 0))} ${moving}`,
      );
    else if (located >= 0) readout.replaceChildren(...working);
    else setText(readout, moving || t("Slots %d–%d. A speck is a slot in use. Click to zoom.", first, first + span - 1));
  };
}
