// The events, with the console's conversation among them.

import { button, byId, h, inputById, seconds } from "./dom.js";
import { showWhy } from "./explain.js";

const KEPT = 3000;
const SHOWN = 150;
// The details without which the story has gaps.
const STORY = [
  "pfail",
  "vote",
  "vote-denied",
  "election-planned",
  "manual-failover",
  "sdown",
  "switch-master",
  "request-failed",
  "traffic-recovered",
  "progress",
  "full-sync",
  "partial-sync",
];

const [log, filter, details] = [byId("log"), inputById("filter"), inputById("details-on")];
/** @type {LabEvent[]} */
let events = [];
let following = true;

/** @param {LabEvent} event */
function shows(event) {
  if (filter.value) return `${event.kind} ${event.text}`.toLowerCase().includes(filter.value.toLowerCase());
  return details.checked || event.notable || event.console || STORY.includes(event.kind);
}

/** @param {LabEvent} event */
function row(event) {
  const statement = event.kind === "statement";
  const classes = ["event", event.tone, event.notable && "notable", event.console && "console", statement && "statement"]
    .filter(Boolean)
    .join(" ");
  const content = [h("time", {}, seconds(event.t_ms)), h("span", {}, statement && "▸ ", event.text.slice(0, 20000))];
  // A reply stays plain, so that it can be selected and copied.
  return event.console
    ? h("div", { class: classes }, content)
    : button(content, () => showWhy(event), { class: classes, title: "Why?", tabindex: -1 });
}

/** @param {LabEvent[]} more */
function append(more) {
  log.append(...more.filter(shows).slice(-SHOWN).map(row));
  while (log.childElementCount > (following ? SHOWN : 4 * SHOWN)) log.firstElementChild?.remove();
  if (following) log.scrollTop = log.scrollHeight;
}

/** @param {LabEvent[]} more @param {boolean} afresh */
export function addEvents(more, afresh) {
  if (afresh) {
    [events, following] = [[], true];
    log.replaceChildren();
  }
  if (more.length === 0) return;
  events.push(...more);
  if (events.length > 2 * KEPT)
    events = events.filter((event, i) => event.notable || event.console || i > 1.5 * KEPT).slice(-KEPT);
  if (more.some((event) => event.kind === "statement")) following = true;
  append(more);
}

filter.oninput = details.onchange = () => addEvents(events, true);
log.onwheel =
  log.ontouchmove =
  log.onpointerup =
    () => {
      requestAnimationFrame(() => {
        following = log.scrollTop + log.clientHeight > log.scrollHeight - 30;
      });
    };
// The log is one stop for the tab key; the arrows move within it.
log.onkeydown = (event) => {
  const by = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  if (!by) return;
  event.preventDefault();
  const rows = [...log.querySelectorAll("button")];
  const at = rows.indexOf(/** @type {HTMLButtonElement} */ (document.activeElement));
  following = false;
  (at < 0 ? rows.at(-1) : rows[at + by])?.focus();
};
