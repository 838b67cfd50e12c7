// The mouse on the picture: a drag draws a partition, and a click cuts a link or decodes a message.

import { tell } from "../console.js";
import { byId } from "../dom.js";
import { showMessage } from "../explain.js";
import { messageAt } from "../gossip/flights.js";
import { t } from "../language.js";
import { state, submit } from "../state.js";

const DRAG = 40;
const [scene, blade] = [byId("scene"), byId("blade")];

/** A finger has to ask for the knife, since its drag would scroll. */
export function takeKnife() {
  scene.classList.add("cutting");
  tell(t("Drag a line across the picture. The two sides will not hear each other."));
}

/** @param {PointerEvent} event */
function pointOf(event) {
  const { left, top } = scene.getBoundingClientRect();
  return { x: event.clientX - left, y: event.clientY - top };
}

/** @param {Point} from @param {Point} to @param {Map<string, Point>} points */
function partitionAlong(from, to, points) {
  /** @type {string[][]} */
  const sides = [[], []];
  for (const [name, { x, y }] of points)
    sides[Number((to.x - from.x) * (y - from.y) > (to.y - from.y) * (x - from.x))].push(name);
  if (sides.every((side) => side.length > 0)) submit(`partition ${sides[0].join(",")} | ${sides[1].join(",")}`);
}

/** @param {() => Map<string, Point>} points where the nodes and clients stand */
export function enableKnife(points) {
  /** @type {Point | undefined} */
  let pressedAt;
  const drop = () => {
    pressedAt = undefined;
    blade.removeAttribute("d");
  };
  scene.onpointercancel = scene.onpointerleave = drop;
  scene.onpointerdown = (event) => {
    // A drag that starts on text selects it.
    const onText = /** @type {Element} */ (event.target).closest(".node, .client, .label, #ruler");
    if (event.button !== 0 || (onText && !scene.classList.contains("cutting"))) return;
    event.preventDefault();
    pressedAt = pointOf(event);
  };
  scene.onpointermove = (event) => {
    const { x, y } = pointOf(event);
    if (pressedAt && Math.hypot(x - pressedAt.x, y - pressedAt.y) > DRAG)
      blade.setAttribute("d", `M${pressedAt.x} ${pressedAt.y}L${x} ${y}`);
  };
  scene.onpointerup = (event) => {
    const [from, to, dragged] = [pressedAt, pointOf(event), blade.hasAttribute("d")];
    drop();
    if (!from) return;
    scene.classList.remove("cutting");
    const message = state.gossip && messageAt(to);
    const statement = /** @type {Element} */ (event.target).closest("[data-statement]")?.getAttribute("data-statement");
    if (dragged) partitionAlong(from, to, points());
    else if (message) showMessage(message.id);
    else if (statement) submit(statement);
  };
}
