// Paints a scene. What stands still is laid out when it changes, and what travels is moved on every frame.

import { byId, h, redraw } from "../dom.js";
import { course, t } from "../language.js";
import { drawArrows, moveArrow } from "./arrows.js";
import { drawCards } from "./cards.js";
import { clientLabels, drawClients, moveFall } from "./clients.js";
import { drawLabels } from "./labels.js";
import { arrange, cardsOf, focusOf, middle } from "./layout.js";
import { drawNetwork } from "./network.js";
import { drawRuler, drawTicks } from "./ruler.js";

const picture = byId("picture");
/** @type {Layout | undefined} */
let layout;
/** What each part was last drawn from. */
const drawn = { nodes: "", clients: "", lines: "" };
/** The last two scenes, and when they came. Motion runs from one to the other, and so is never ahead of the engine. */
let recent = /** @type {{ scene: Scene, at: number }[]} */ ([]);

/** @param {keyof typeof drawn} part @param {unknown} data */
function changed(part, data) {
  const before = drawn[part];
  drawn[part] = JSON.stringify(data);
  return drawn[part] !== before;
}

/** The legend that matters most stands in the margin, beside what it names. @param {Scene} scene @param {Layout} layout */
function rowTitles(scene, { rows, ruler, left, unit }) {
  /** @param {string} text @param {number} y */
  const title = (text, y) => h("span", { style: `top: ${y}px; right: calc(100% - ${left - 0.8 * unit}px)` }, text);
  const names = [t("clients##row"), t("masters##row"), t("replicas##row")];
  if (scene.sentinels.length > 0) names[rows.length - 1] = t("sentinels##row");
  // After a split, the old master stands among the replicas.
  if (scene.shards.some((shard) => shard.cards[1]?.role === "master" && shard.cards[1].state === "running")) names[2] = "";
  if (left < 5.5 * unit) return [];
  return [
    ...rows.map(({ top, bottom }, i) => names[i] && (i > 0 || scene.clients.length > 0) && title(names[i], (top + bottom) / 2)),
    ruler && title(t("slots##row"), middle(ruler).y),
  ];
}

/** @param {Scene} scene @param {number} width @param {number} height */
export function drawPicture(scene, width, height) {
  const { shards, sentinels, clients, command, arrows, ruler } = scene;
  const columns = [focusOf(scene), shards.map((shard) => shard.cards.map((card) => card.name))];
  if (changed("nodes", [width, height, columns, sentinels.length, Boolean(ruler), course.language]) || !layout) {
    layout = arrange(scene, width, height);
    picture.style.fontSize = `${layout.unit}px`;
  }
  const placed = layout;
  const answered = arrows.some((arrow) => arrow.number && arrow.kind !== "request");
  if (changed("clients", [drawn.nodes, clients, scene.sides, command && { ...command, progress: 0 }, answered]))
    drawClients(scene, layout);
  redraw(byId("titles"), [drawn.nodes, shards.map((shard) => [shard.cards[1]?.role, shard.cards[1]?.state])], () =>
    rowTitles(scene, placed),
  );
  drawCards(scene, layout);
  drawRuler(scene, layout, drawn.nodes);
  const links = cardsOf(scene).map((card) => [card.master, card.linked, card.hue]);
  const ways = arrows.map((arrow) => ({ ...arrow, progress: 0 }));
  if (changed("lines", [drawn.clients, links, ways, ruler?.ticks, scene.cuts])) {
    const [network, messages] = [drawNetwork(scene, layout), drawArrows(scene, layout)];
    const labels = [...drawTicks(scene, layout), ...messages.labels, ...network.labels, ...clientLabels(scene, layout)];
    drawLabels(labels, [...messages.lines, ...network.lines], layout);
  }
  recent = [...recent.slice(-1), { scene, at: performance.now() }];
}

/** @param {boolean} paused */
export function movePicture(paused) {
  const [before, last] = [recent[0], recent.at(-1)];
  if (!last) return;
  const share = paused ? 1 : Math.min((performance.now() - last.at) / Math.min(last.at - before.at || 1, 100), 1);
  /** An arrival is shown at once, since its effect is. @param {number} to */
  const eased = (to, from = 0) => (to === 1 || from > to ? to : from + (to - from) * share);
  for (const arrow of last.scene.arrows)
    moveArrow(arrow, eased(arrow.progress, before.scene.arrows.find(({ id }) => id === arrow.id)?.progress));
  const [was, is] = [before.scene.command, last.scene.command];
  if (is) moveFall(eased(is.progress, was?.step === is.step ? was.progress : 0));
}

/** The centre of each node and client. */
export const picturePoints = () => new Map([...(layout?.boxes ?? [])].map(([name, box]) => [name, middle(box)]));
