// The nodes, with the keys that rest in them and what they are waiting for.

import { button, byId, h, keepChildren, redraw, setAttribute, setText } from "../dom.js";
import { t } from "../language.js";
import { toggleNodeMenu } from "../menus.js";
import { hueStyle } from "../paint.js";
import { state } from "../state.js";
import { cardsOf } from "./layout.js";

const layer = byId("cards");
/** @type {Map<string, ReturnType<typeof makeCard>>} */
const shown = new Map();

/** A key with its hashed part set off. @param {KeyName} name */
export const keyParts = ({ before, hashed, after }) => [before, h("b", { class: before ? "tag" : undefined }, hashed), after];

/** @param {string} [mark] */
const meaningOf = (mark) =>
  ({ gone: t("moved away"), hidden: t("a hidden copy"), "at-risk": t("no replica has it"), lost: t("lost##key") })[mark ?? ""];

/** Chips that stay are left alone, so that only a new key is seen to land. @param {HTMLElement} list @param {Card["keys"]} keys */
function drawKeys(list, keys) {
  const old = new Map([...list.children].map((chip) => [chip.getAttribute("data-key"), chip]));
  const chips = keys.map((key) => {
    const name = key.before + key.hashed + key.after;
    const chip = old.get(name) ?? h("li", { "data-key": name }, keyParts(key));
    setAttribute(chip, "class", `key ${key.mark ?? ""}`);
    setAttribute(chip, "title", [t("slot %d", key.slot), meaningOf(key.mark)].filter(Boolean).join(", "));
    return chip;
  });
  keepChildren(list, chips);
}

/** @param {NonNullable<Card["tally"]>} tally */
function tallyOf({ label, tone, have, need }) {
  const pips = Array.from({ length: Math.max(need, have.length) }, (_, i) =>
    h("i", { class: have[i] ? "counted" : undefined }, need <= 3 && have[i]),
  );
  return h("p", { class: `tally ${tone} ${need > 3 ? "many" : ""}` }, h("span", { class: "pips" }, pips), " ", label);
}

/** The notes that there is room for, the most telling first. @param {Card} card @param {number} w @param {number} tall in units */
function linesOf({ notes, role, master, machine, keys, tally, timer }, w, tall) {
  /** Chinese is twice as wide. @param {string} text */
  const height = (text, indent = 0) => 1.03 * Math.ceil((text.replace(/[^ -~]/g, "..").length * 0.45 + indent) / (w - 1.2));
  let room = tall - 2.3 - (tally ? 0.4 + height(tally.label, 4) : 0) - (timer ? 0.5 + height(timer.label) : 0);
  const all = [
    ...notes,
    ...(machine ? [{ text: machine, tone: "machine" }] : []),
    ...(role === "sentinel" && master ? [{ text: t("watches %s", master), tone: "neutral" }] : []),
  ];
  return all.filter(({ text }, i) => {
    // Keys give way to the first note only.
    room -= height(text);
    return room >= (keys.length > 0 && (i > 0 || notes.length === 0) ? 1.6 : 0) || w < 7.2;
  });
}

/** @param {string} name */
function makeCard(name) {
  const handle = button(name, () => {}, { class: "name", "aria-haspopup": "true" });
  const [role, count, keys] = [h("span", { class: "role" }), h("span", { class: "count" }), h("ul")];
  const [facts, timer, server] = [h("div", { class: "facts" }), h("p", { class: "timer" }), h("small", { class: "server" })];
  /** @type {HTMLElement} */
  const element = h(
    "div",
    { "data-node": name, onclick: () => getSelection()?.isCollapsed !== false && toggleNodeMenu(name, element) },
    h("div", { class: "title" }, handle, " ", role, " ", count),
    h("div", { class: "keys" }, keys),
    facts,
    timer,
    server,
  );
  layer.append(element);
  let [placed, named] = ["", ""];

  return Object.assign(element, {
    /** @param {Card} card @param {Box} box @param {number} unit */
    update(card, { x, y, w, h: tall }, unit) {
      const place = `${hueStyle(card.hue)}; left: ${Math.round(x)}px; top: ${Math.round(y)}px; width: ${Math.round(w)}px; height: ${Math.round(tall)}px`;
      if (place !== placed) element.style.cssText = placed = place;
      const size = w < 2.7 * unit ? "slim sliver" : w < 7.2 * unit ? "slim" : w < 12.5 * unit ? "narrow" : "";
      const marks = [state.lit.includes(name) && "lit", card.tone === "bad" && "troubled", card.tone === "warning" && "standing"];
      setAttribute(element, "class", ["node", card.role, card.state, size, ...marks].filter(Boolean).join(" "));
      const label =
        card.role === "replica" && card.tone === "neutral" && card.master ? t("replica of %s", card.master) : card.label;
      setAttribute(handle, "aria-label", `${name}, ${label}`);
      setText(role, card.label);
      setText(server, card.server ?? "");
      setText(count, card.count);
      const listed = JSON.stringify(card.keys);
      if (listed !== named) drawKeys(keys, card.keys);
      named = listed;
      setAttribute(keys, "class", card.more && card.keys.length > 0 ? "sample" : "");
      const lines = linesOf(card, w / unit, tall / unit);
      redraw(facts, [card.tally, lines], () => [
        card.tally && tallyOf(card.tally),
        ...lines.map(({ text, tone }) => h("p", { class: `note ${tone}` }, text)),
      ]);
      setText(timer, card.timer?.label ?? "");
      if (card.timer) timer.style.setProperty("--left", card.timer.left.toFixed(3));
    },
  });
}

/** @param {Scene} scene @param {Layout} layout */
export function drawCards(scene, { boxes, unit }) {
  for (const [name, element] of shown) {
    if (!boxes.has(name) && shown.delete(name)) element.remove();
  }
  for (const card of cardsOf(scene)) {
    const [element, box] = [shown.get(card.name) ?? makeCard(card.name), boxes.get(card.name)];
    shown.set(card.name, element);
    if (box) element.update(card, box, unit);
  }
}
