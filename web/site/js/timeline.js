// The clock, and the ways to move it.

import { byId, h, inputById, redraw, seconds, setAttribute, setText } from "./dom.js";
import { caption } from "./stage.js";
import { act, state } from "./state.js";

const [scrub, speed] = [inputById("scrub"), inputById("speed")];
// A young run is not stretched over the whole track.
const SHORTEST_MS = 30000;
/** @type {number | undefined} Where to go once the seek under way has ended. */
let wanted;
let [seeking, holding] = [false, false];

/** @param {number} ms */
async function seek(ms) {
  wanted = ms;
  if (seeking) return;
  seeking = true;
  await act("pause", { number: 1 });
  caption("Play goes on with the same run. Any action starts a new one from here.");
  while (wanted !== undefined) {
    const to = wanted;
    wanted = undefined;
    await act("seek", { number: to });
  }
  seeking = false;
}

function togglePause() {
  const clock = state.view?.clock;
  act("pause", { number: Number(clock?.seeking || !clock?.paused) });
}

/** @type {Record<string, () => unknown>} */
export const timeKeys = {
  " ": togglePause,
  "[": () => seek((state.view?.clock.now_ms ?? 0) - 5000),
  ".": () => act("step-message"),
  n: () => act("step-event"),
};

byId("play").onclick = togglePause;
byId("rewind").onclick = timeKeys["["];
byId("step-message").onclick = timeKeys["."];
byId("step-event").onclick = timeKeys.n;
speed.oninput = () => act("speed", { number: 10 ** Number(speed.value) });
scrub.oninput = () => seek(Math.min(Number(scrub.value), state.view?.clock.end_ms ?? 0));
scrub.onkeydown = (event) => {
  const by = { ArrowLeft: -500, ArrowRight: 500 }[event.key];
  if (!by) return;
  event.preventDefault();
  seek((state.view?.clock.now_ms ?? 0) + by);
};
scrub.onpointerdown =
  scrub.onpointerup =
  scrub.onpointercancel =
    (event) => {
      holding = event.type === "pointerdown";
    };

/** @param {Clock} clock @param {Panels} [panels] */
export function drawTimeline(clock, panels) {
  document.querySelector("footer")?.classList.toggle("fixed", Boolean(clock.fixed));
  setText(byId("clock"), clock.fixed ? `${seconds(clock.now_ms)} · ${clock.fixed}` : seconds(clock.now_ms));
  setText(byId("play"), clock.seeking ? "Stop" : clock.paused ? "Play" : "Pause");
  if (!holding) scrub.value = String(clock.now_ms);
  if (!panels) return;
  setText(byId("speed-text"), `${Number(clock.speed.toPrecision(2))}×`);
  if (document.activeElement !== speed) speed.value = String(Math.log10(clock.speed));
  const length = Math.ceil((clock.end_ms + 1) / SHORTEST_MS) * SHORTEST_MS;
  setAttribute(scrub, "max", String(length));
  setAttribute(scrub, "aria-valuetext", `${Math.round(clock.now_ms / 1000)} seconds`);
  const marks = panels.marks.slice(-200);
  redraw(byId("marks"), [marks, length], () =>
    marks.map(({ t_ms, tone, text }) =>
      h(
        "span",
        {
          class: tone,
          "aria-hidden": "true",
          title: `${seconds(t_ms)} ${text}`,
          style: `left: ${(100 * t_ms) / length}%`,
          onclick: () => seek(t_ms + 1),
        },
        tone === "bad" ? "✕" : "◆",
      ),
    ),
  );
}
