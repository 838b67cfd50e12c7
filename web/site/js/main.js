// Starts the engine, and asks it for frames.

import { drawActions } from "./actions.js";
import { drawReply } from "./console.js";
import { button, byId, setText } from "./dom.js";
import { ask, connect, engine } from "./engine.js";
import { readFile } from "./files.js";
import { drawHeader } from "./header.js";
import "./keys.js";
import { setLanguage, t } from "./language.js";
import { drawLesson } from "./lesson.js";
import { drawMenu, menuWanted } from "./menus.js";
import { catalogue, openAddress, openFile, openPlayground, setFragment } from "./opening.js";
import { drawPanes } from "./panes.js";
import { drawStage, moveStage } from "./stage/stage.js";
import { causeOf, notify, state } from "./state.js";
import { recall } from "./storage.js";
import { drawTimeline } from "./timeline.js";

// What travels is moved on every frame of the screen, between two of the engine's.
const FRAME_MS = 30;
const PANELS_MS = 200;
const PATIENCE_MS = 3000;
const KEPT_MESSAGES = 400;

/** What the page has of the run, and when it last asked for more. */
const seen = { run: [-1, -1], last_message: 0 };
const asked = { at: 0, panelsAt: 0, waiting: true, warned: false, looping: false };

/** @param {Frame} frame @param {boolean} menu whether it was asked for with a menu's needs */
function draw(frame, menu) {
  const { run, clock, scene, view = state.view, messages = [], panels } = frame;
  Object.assign(state, { clock, viewAt: performance.now() });
  drawTimeline(frame);
  document.body.classList.remove("starting");
  if (!scene) return;
  const afresh = String(run) !== String(seen.run);
  if (seen.run[0] < 0) performance.mark("first frame");
  if (afresh) Object.assign(seen, { run, last_message: 0 });
  seen.last_message = messages.at(-1)?.id ?? seen.last_message;
  const kept = afresh ? [] : state.messages.filter((m, i, all) => !m.routine || i >= all.length - KEPT_MESSAGES / 2);
  Object.assign(state, { scene, view, messages: [...kept, ...messages].slice(-KEPT_MESSAGES) });
  if (panels) {
    const entered = drawLesson(panels.lesson);
    drawReply(panels.exchange, afresh || entered);
    drawPanes(frame.view, panels);
    drawActions(scene, panels);
    if (menu) drawMenu(panels);
  }
  drawHeader(scene);
  drawStage(scene);
}

/** @param {number} now */
async function fetchFrame(now) {
  const panels = state.stale || now - asked.panelsAt > PANELS_MS;
  const elapsed = state.clock.paused ? 0 : Math.min(now - asked.at, 250);
  Object.assign(asked, { at: now, waiting: true, panelsAt: panels ? now : asked.panelsAt });
  state.stale = false;
  const { as, selected, pane, log, gossip } = state;
  const menu = menuWanted();
  const frame = await ask("frame", { number: elapsed, frame: { ...seen, as, selected, pane, log, gossip, menu, panels } });
  if (asked.warned) notify("");
  // A jump that ends while paused must not leave the panels behind.
  if (state.clock.seeking && !frame.panels) state.stale = true;
  Object.assign(asked, { waiting: false, warned: false });
  draw(frame, menu);
  // A jump does not wait for the screen, and nor does an engine that is already late for its next frame.
  const late = !state.clock.paused && !document.hidden && performance.now() - now >= FRAME_MS;
  if (frame.target_ms || late) fetchFrame(performance.now());
  state.wake();
}

/** @param {number} now */
function animate(now) {
  const moving = !state.clock.paused || state.clock.seeking;
  asked.looping = asked.at > 0 && (moving || state.stale || asked.waiting);
  if (!asked.looping) return;
  requestAnimationFrame(animate);
  if (moving) moveStage();
  if (!asked.waiting && (state.stale || now - asked.at >= FRAME_MS)) fetchFrame(now);
  else if (asked.waiting && !asked.warned && now - asked.at > PATIENCE_MS) {
    asked.warned = true;
    notify(t("The engine is busy with this scenario."), button(t("Stop it, and start over"), startOver));
  }
}

state.wake = () => {
  if (!asked.looping) requestAnimationFrame(animate);
  asked.looping = true;
};

function startOver() {
  setFragment("");
  engine.ready = connect();
  start();
}

async function start() {
  Object.assign(asked, { at: 0, waiting: true, warned: false });
  seen.run = [-1, -1];
  document.body.classList.add("starting");
  try {
    await engine.ready;
    await setLanguage(recall("language") ?? navigator.language);
    Object.assign(catalogue, await ask("hello"));
    if (recall("paced") === "off") await ask("pace", { number: 0 });
    asked.at = performance.now();
    state.wake();
    // A bad link leaves something that works.
    const address = location.hash.slice(1);
    if (!address || !(await openAddress())) await openPlayground(true);
    await fetchFrame(performance.now());
  } catch (error) {
    console.error(error);
    asked.at = 0;
    byId("loading-bar").hidden = true;
    setText(byId("loading-text"), t("Slotscope could not start: %s", causeOf(error)));
  }
}

engine.onLoss = (cause) => {
  asked.at = 0;
  notify(t("The engine has stopped: %s", cause), button(t("Start over"), startOver));
};
for (const mode of ["embed", "present"]) document.body.classList.toggle(mode, new URLSearchParams(location.search).has(mode));
byId("full").setAttribute("href", location.pathname + location.hash);
addEventListener("hashchange", () => (location.hash ? openAddress() : openPlayground()));
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  readFile(event.dataTransfer.files[0], openFile);
});
start();
