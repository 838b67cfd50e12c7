// The messages that the engine has sent, on their way across the picture.

import { byId } from "../dom.js";
import { blank, colour, messageLook, stillness } from "../paint.js";
import { state } from "../state.js";

// A real message takes a fraction of a millisecond, which nobody could see.
const FLIGHT_MS = 550;
// Plain dots pass under the nodes' labels, and messages with a mark over them.
const layers = ["hum", "flights"].map((id) => /** @type {HTMLCanvasElement} */ (byId(id)));

/** @type {(Point & { message: Message })[]} */
let shown = [];

/** @param {Point} point */
export function messageAt({ x, y }) {
  // While they move, only a telling one is worth taking a click from the link under it.
  return shown.findLast((dot) => Math.hypot(dot.x - x, dot.y - y) < 10 && (!dot.message.routine || state.clock.paused))?.message;
}

/** @param {{ width: number, height: number, placement?: import("./placement.js").Placement }} stage */
export function drawFlights({ width, height, placement }) {
  if (!placement) return;
  const { clock } = state;
  const [under, over] = layers.map((canvas) => blank(canvas, width, height).pen);
  const now = clock.now_ms + (clock.paused ? 0 : Math.min(performance.now() - state.viewAt, 60) * clock.speed);
  shown = [];
  for (const message of state.messages) {
    const [from, to] = [placement.points.get(message.from), placement.points.get(message.to)];
    let done = (now - message.sent_ms) / Math.max(message.arrives_ms - message.sent_ms, FLIGHT_MS * clock.speed);
    if (!from || !to || done >= 1 || (stillness.matches && message.routine)) continue;
    done = stillness.matches ? 0.5 : message.arrives_ms ? done : Math.min(done, 0.45);
    const length = Math.hypot(to.x - from.x, to.y - from.y) || 1;
    const [dx, dy] = [(to.x - from.x) / length, (to.y - from.y) / length];
    const far = placement.radius * 1.3 + done * (length - placement.radius * 2.6);
    // Each keeps to its right, so that a ping and its pong do not meet.
    shown.push({ message, x: from.x + dx * far - dy * 3, y: from.y + dy * far + dx * 3 });
  }
  shown.sort((a, b) => Number(!a.message.routine) - Number(!b.message.routine));
  over.font = "bold 11px system-ui, sans-serif";
  for (const { message, x, y } of shown) {
    const [mark, tone] = messageLook(message.type);
    const pen = mark ? over : under;
    pen.fillStyle = pen.strokeStyle = colour(message.arrives_ms ? tone : "bad");
    pen.globalAlpha = mark ? 1 : 0.7;
    pen.beginPath();
    pen.arc(x, y, mark ? 8 : placement.labelled ? 2.6 : 1.8, 0, 2 * Math.PI);
    if (message.type === "pong" || message.type === "ack") pen.stroke();
    else pen.fill();
    pen.fillStyle = colour("card");
    if (mark) pen.fillText(mark, x, y + 0.5);
  }
}
