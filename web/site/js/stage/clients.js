// The clients, their cached maps, and the command whose keys are being hashed.

import { byId, h, redraw, setAttribute } from "../dom.js";
import { t } from "../language.js";
import { toggleClientMenu } from "../menus.js";
import { hueStyle, stillness } from "../paint.js";
import { keyParts } from "./cards.js";
import { around } from "./labels.js";
import { middle, slotX } from "./layout.js";
import { between } from "./routes.js";
import { spanElements } from "./ruler.js";

const FALLING = 2;
const [layer, air] = [byId("clients"), byId("falling")];
/** @type {Map<string, HTMLElement>} */
const shown = new Map();
/** @type {{ chip: HTMLElement, from: Point, to: Point }[]} */
let falls = [];

/** @param {Command} command @param {boolean} answered whether an arrow shows the reply */
function working({ text, keys, more, reply, failed }, answered) {
  /** @param {Command["keys"][0]} key */
  const hash = (key) =>
    h(
      "li",
      { style: hueStyle(key.hue) },
      h("span", { class: "hashed" }, keyParts(key)),
      keys.length <= 2 && h("span", { class: "sum" }, " → CRC16 ", key.crc16, h("span", { class: "modulo" }, " mod 16384")),
      h("span", { class: "sum slot" }, " → ", h("b", {}, keys.length <= 2 ? t("slot %d", key.slot) : key.slot)),
    );
  return h(
    "div",
    { class: "command" },
    h("p", {}, text, reply && !answered && h("span", { class: failed ? "bad" : "good" }, ` → ${reply}`)),
    keys.length > 0 &&
      h("ul", { class: keys.length > 2 ? "many" : undefined }, keys.map(hash), more ? h("li", {}, `+${more}`) : undefined),
  );
}

/** @param {SceneClient} client @param {Scene} scene */
function fill({ name, label, map, notes }, { command, arrows }) {
  const element = shown.get(name) ?? layer.appendChild(h("div", { "data-client": name }));
  shown.set(name, element);
  const own = command?.client === name ? command : undefined;
  const answered = arrows.some((arrow) => arrow.number && arrow.to === name);
  const quiet = notes.filter((note) => note.tone === "neutral");
  setAttribute(element, "class", `client ${own ? `asking step-${own.step}` : ""} ${own?.past ? "past" : ""}`);
  redraw(element, [label, map, quiet, own && [own.id, own.text, own.keys, own.more, !answered && own.reply]], () => [
    h(
      "div",
      { class: "who" },
      h("button", { type: "button", class: "name", "data-id": name, onclick: () => toggleClientMenu(name, element) }, label),
      map.length > 0 &&
        h(
          "div",
          { class: "cache", title: t("Its cached map of the slots") },
          h("small", {}, t("slot map")),
          h("div", { class: "map" }, spanElements(map)),
        ),
      quiet.map((note) => h("small", {}, note.text)),
    ),
    own && working(own, answered),
  ]);
  return element;
}

/** Behind a partition, a client stands over the nodes that it can still reach. @param {string} name @param {Scene} scene @param {Layout} layout */
function homeOf(name, { sides }, { boxes, width }) {
  const side = sides.findIndex((names) => names.includes(name));
  /** @param {string[]} names */
  const centre = (names) => {
    const xs = names.flatMap((other) => boxes.get(other) ?? []).flatMap((box) => (box.row > 0 ? [middle(box).x] : []));
    return xs.length > 0 ? xs.reduce((a, b) => a + b) / xs.length : width / 2;
  };
  if (side >= 0 || sides.length === 0) return centre(sides[side] ?? []);
  return centre(sides[sides.length - 1]);
}

/** Adds the clients to the layout, since only their text says how wide they are. @param {Scene} scene @param {Layout} layout */
export function drawClients(scene, layout) {
  const { boxes, unit, width, rows } = layout;
  for (const [name, element] of shown) {
    if (!scene.clients.some((client) => client.name === name) && shown.delete(name)) element.remove();
  }
  const elements = scene.clients.map((client) => fill(client, scene));
  let space = 2 * unit;
  const needed = () => elements.reduce((sum, element) => sum + element.offsetWidth + space, -space);
  for (const squeeze of ["", "tight", "tight tighter"]) {
    setAttribute(layer, "class", squeeze);
    if (needed() < width - 1.2 * unit) break;
    space = 0.5 * unit;
  }
  const row = scene.clients
    .map(({ name }, i) => ({
      name,
      element: elements[i],
      home: homeOf(name, scene, layout),
      x: 0,
      w: elements[i].offsetWidth,
      h: elements[i].offsetHeight,
    }))
    .sort((a, b) => a.home - b.home);
  let edge = unit / 2;
  for (const client of row) {
    const company = row.filter((other) => other.home === client.home).reduce((sum, other) => sum + other.w + space, -space);
    client.x = Math.max(client.home - company / 2, edge);
    edge = client.x + client.w + space;
  }
  edge = width - unit / 2;
  for (const { name, element, x, w, h } of row.reverse()) {
    const box = { x: Math.min(x, edge - w), y: Math.max(rows[0].bottom - Math.max(h, (h + 4.4 * unit) / 2), 0), w, h, row: 0 };
    edge = box.x - space;
    boxes.set(name, box);
    element.style.translate = `${Math.round(box.x)}px ${Math.round(box.y)}px`;
  }
  prepareFall(scene.command, layout);
}

/** What is wrong with each client. @param {Scene} scene @param {Layout} layout @returns {Label[]} */
export const clientLabels = ({ clients }, { boxes, unit }) =>
  clients.flatMap(({ name, notes }) =>
    notes
      .filter((note) => note.tone !== "neutral")
      .map(({ text, tone }) => ({
        id: `${name} ${tone}`,
        look: `remark ${tone}`,
        content: [text],
        places: around(/** @type {Box} */ (boxes.get(name)), unit),
      })),
  );

/** @param {Command | undefined} command @param {Layout} layout */
function prepareFall(command, { ruler, boxes, unit }) {
  const [element, box] = [shown.get(command?.client ?? ""), boxes.get(command?.client ?? "")];
  falls = [];
  if (command?.step === FALLING && ruler && element && box && !stillness.matches) {
    const origin = element.getBoundingClientRect();
    falls = [...element.querySelectorAll(".hashed")].map((name, i) => {
      const [{ x, width }, key] = [name.getBoundingClientRect(), command.keys[i]];
      return {
        chip: h("span", { class: "key asked", style: hueStyle(key.hue) }, keyParts(key)),
        from: { x: box.x + x - origin.x + width / 2, y: box.y + box.h + 0.3 * unit },
        to: { x: slotX(ruler, key.slot + 0.5), y: ruler.y - 1.4 * unit },
      };
    });
  }
  air.replaceChildren(...falls.map(({ chip }) => chip));
}

/** A key is thrown sideways, and drops. @param {number} progress */
export function moveFall(progress) {
  for (const { chip, from, to } of falls) {
    const [x, y] = [between(from, to, 1 - (1 - progress) ** 2).x, between(from, to, progress ** 2).y];
    chip.style.translate = `calc(${x}px - 50%) calc(${y}px - 50%)`;
  }
}
