// Starts the engine, and asks it for frames.

import { drawActions } from "./actions.js";
import { typeIn } from "./console.js";
import { button, byId, setText } from "./dom.js";
import { ask, connect, engine } from "./engine.js";
import { readFile } from "./files.js";
import { drawFlights } from "./flights.js";
import { drawHeader } from "./header.js";
import { setLanguage } from "./language.js";
import { drawLesson } from "./lesson.js";
import { addEvents } from "./log.js";
import { catalogue, openAddress, openFile, openPlayground, setFragment } from "./opening.js";
import { drawPanes } from "./panes.js";
import { caption, drawStage, stage } from "./stage.js";
import { causeOf, look, nodeNamed, notify, state } from "./state.js";
import { recall } from "./storage.js";
import { drawTimeline, timeKeys } from "./timeline.js";

const FRAME_MS = 30;
const PANELS_MS = 150;
const PATIENCE_MS = 3000;
const KEPT_MESSAGES = 400;

/** What the page has of the run, and when it last asked for more. */
const seen = { run: [-1, -1], last_event: 0, last_message: 0 };
const asked = { at: 0, panelsAt: 0, waiting: true, warned: false };

/** @param {Frame} frame */
function draw({ run, view, events, messages, panels }) {
  const afresh = String(run) !== String(seen.run);
  if (seen.run[0] < 0) performance.mark("first frame");
  if (afresh) Object.assign(seen, { run, last_event: 0, last_message: 0 });
  seen.last_event = events.at(-1)?.id ?? seen.last_event;
  seen.last_message = messages.at(-1)?.id ?? seen.last_message;
  const kept = afresh ? [] : state.messages.filter((m, i, all) => !m.routine || i >= all.length - KEPT_MESSAGES / 2);
  Object.assign(state, { view, viewAt: performance.now(), messages: [...kept, ...messages].slice(-KEPT_MESSAGES) });
  if (!nodeNamed(state.selected) && view.nodes.length > 0) look({ selected: view.nodes[0].name });
  if (panels) {
    drawLesson(panels.lesson);
    drawPanes(view, panels);
    drawActions(view, panels);
  }
  drawHeader(view);
  drawStage(view);
  drawTimeline(view.clock, panels);
  addEvents(events, afresh);
  const news = events.findLast((event) => (event.notable && event.kind !== "started") || event.kind === "error");
  if (news && !afresh) caption(news.text, news.tone);
}

/** @param {number} now */
async function fetchFrame(now) {
  const panels = state.stale || now - asked.panelsAt > PANELS_MS;
  const elapsed = state.view?.clock.paused ? 0 : Math.min(now - asked.at, 250);
  Object.assign(asked, { at: now, waiting: true, panelsAt: panels ? now : asked.panelsAt });
  state.stale = false;
  const frame = await ask("frame", {
    number: elapsed,
    frame: { ...seen, as: state.as, selected: state.selected, pane: state.pane, panels },
  });
  if (asked.warned) notify("");
  // A jump that ends while paused must not leave the panels behind.
  if (state.view?.clock.seeking && !panels) look();
  Object.assign(asked, { waiting: false, warned: false });
  draw(frame);
  drawFlights(stage);
}

/** @param {number} now */
function animate(now) {
  requestAnimationFrame(animate);
  const clock = state.view?.clock;
  const moving = !clock?.paused || clock.seeking;
  if (moving) drawFlights(stage);
  if (!asked.waiting && (state.stale || (moving && now - asked.at >= FRAME_MS))) fetchFrame(now);
  else if (asked.waiting && !asked.warned && asked.at > 0 && now - asked.at > PATIENCE_MS) {
    asked.warned = true;
    notify("The engine is busy with this scenario.", button("Stop it, and start over", startOver));
  }
}

function startOver() {
  setFragment("");
  engine.ready = connect();
  start();
}

async function start() {
  Object.assign(asked, { at: 0, waiting: true, warned: false });
  seen.run = [-1, -1];
  byId("loading").hidden = false;
  try {
    await engine.ready;
    Object.assign(catalogue, await ask("hello"));
    // The playground comes first, so that a bad link leaves something that works.
    const address = location.hash;
    await openPlayground();
    setFragment(address.slice(1));
    asked.at = performance.now();
    byId("loading").hidden = true;
    // The lessons take a moment to read, so the first frame does not wait for them.
    if (!address) await fetchFrame(asked.at);
    await setLanguage(recall("language") ?? navigator.language);
    if (address) {
      await openAddress();
      asked.waiting = false;
    }
  } catch (error) {
    byId("loading-bar").hidden = true;
    setText(byId("loading-text"), `Slotscope could not start: ${causeOf(error)}`);
  }
}

engine.onLoss = (cause) => {
  asked.at = 0;
  notify(`The engine has stopped: ${cause}`, button("Start over", startOver));
};
document.body.classList.toggle("embed", new URLSearchParams(location.search).has("embed"));
byId("full").setAttribute("href", location.pathname + location.hash);
addEventListener("hashchange", openAddress);
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  readFile(event.dataTransfer.files[0], openFile);
});
addEventListener("keydown", (event) => {
  const owned =
    event.key === " " ? "input, textarea, select, button, dialog" : "input:not([type=range]), textarea, select, dialog";
  const action = event.key === ":" ? () => typeIn("") : timeKeys[event.key];
  if (!action || event.ctrlKey || event.metaKey || /** @type {Element} */ (event.target).closest(owned)) return;
  event.preventDefault();
  action();
});
requestAnimationFrame(animate);
start();
