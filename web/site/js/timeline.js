// The clock, and the ways to move it.

import { tell } from "./console.js";
import { byId, h, inputById, redraw, seconds, setAttribute, setText } from "./dom.js";
import { t } from "./language.js";
import { item, toggleMenu } from "./menus.js";
import { act, state } from "./state.js";
import { keep } from "./storage.js";

const [scrub, play, paced] = [inputById("scrub"), byId("play"), byId("paced")];
// A young run is not stretched over the whole track.
const SHORTEST_MS = 30000;
const SPEEDS = [0.01, 0.1, 0.5, 1, 2, 10, 100];
/** @type {number | undefined} Where to go once the seek under way has ended. */
let wanted;
let [seeking, holding] = [false, false];

/** @param {number} ms */
export async function seek(ms) {
  wanted = ms;
  if (seeking || state.clock.fixed) return;
  seeking = true;
  await act("pause", { number: 1 });
  tell(t("Play goes on with the same run. Any action starts a new one from here."));
  while (wanted !== undefined) {
    const to = wanted;
    wanted = undefined;
    await act("seek", { number: to });
  }
  seeking = false;
}

const togglePause = () => act("pause", { number: Number(state.clock.seeking || !state.clock.paused) });

/** @type {Record<string, () => unknown>} */
export const timeKeys = {
  " ": togglePause,
  "[": () => seek(state.clock.now_ms - 5000),
  ".": () => act("step-message"),
  n: () => act("step-event"),
};

play.onclick = togglePause;
byId("rewind").onclick = timeKeys["["];
paced.onclick = () => {
  const on = paced.ariaPressed !== "true";
  keep("paced", on ? "on" : "off");
  act("pace", { number: Number(on) });
};
byId("speed").onclick = () =>
  toggleMenu(byId("speed"), () => [
    state.clock.speed,
    () => [
      ...SPEEDS.map((number) =>
        item(`${number}×`, () => act("speed", { number }), { aside: number === state.clock.speed ? "✓" : "" }),
      ),
      h("hr"),
      item(t("Next message"), timeKeys["."], { aside: "." }),
      item(t("Next event"), timeKeys.n, { aside: "n" }),
    ],
  ]);
scrub.oninput = () => seek(Math.min(Number(scrub.value), state.clock.end_ms));
scrub.onkeydown = (event) => {
  const by = { ArrowLeft: -500, ArrowRight: 500 }[event.key];
  if (!by) return;
  event.preventDefault();
  seek(state.clock.now_ms + by);
};
scrub.onpointerdown =
  scrub.onpointerup =
  scrub.onpointercancel =
    (event) => {
      holding = event.type === "pointerdown";
    };

/** @param {Panels["marks"]} marks @param {number} length */
const markElements = (marks, length) =>
  marks.map(({ t_ms, tone, text }) =>
    h("span", {
      class: tone,
      "aria-hidden": "true",
      title: `${seconds(t_ms)} ${text}`,
      style: `left: ${(100 * t_ms) / length}%`,
      onclick: () => seek(t_ms + 1),
    }),
  );

/** @param {Frame} frame */
export function drawTimeline({ clock, target_ms, task, panels, ...frame }) {
  document.body.classList.toggle("fixed", Boolean(clock.fixed));
  setText(byId("clock"), clock.fixed ? `${seconds(clock.now_ms)} · ${clock.fixed}` : seconds(clock.now_ms));
  setText(play, clock.seeking ? t("Stop##jump") : clock.paused ? t("Play") : t("Pause"));
  setAttribute(play, "class", clock.paused && !clock.seeking ? "primary" : "");
  setAttribute(paced, "aria-pressed", String(frame.paced));
  byId("seeking").hidden = !target_ms;
  setText(byId("task"), task ? `${task.statement}: ${task.percent}%` : "");
  if (target_ms) {
    setText(byId("seeking-text"), t("Replaying the run as far as %s", seconds(target_ms)));
    setAttribute(byId("seeking-bar"), "value", (clock.now_ms / target_ms).toFixed(2));
  }
  if (!panels) return;
  const length = Math.ceil((clock.end_ms + 1) / SHORTEST_MS) * SHORTEST_MS;
  setText(byId("speed"), `${Number(clock.speed.toPrecision(2))}×`);
  setAttribute(scrub, "max", String(length));
  setAttribute(scrub, "aria-valuetext", seconds(Math.round(clock.now_ms / 1000) * 1000));
  if (!holding) scrub.value = String(clock.now_ms);
  const marks = panels.marks.slice(-200);
  redraw(byId("marks"), [marks, length], () => markElements(marks, length));
}
