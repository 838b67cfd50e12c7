// The line where statements and Redis commands are typed, and their replies.

import { byId, h, inputById, redraw, setText } from "./dom.js";
import { ask } from "./engine.js";
import { t } from "./language.js";
import { act, look, state, submit } from "./state.js";

const [line, offers, reply] = [inputById("line"), byId("offers"), byId("reply")];
/** @type {string[]} */
const history = [];
let [back, typed] = [0, false];
let completion = { stem: "", words: /** @type {string[]} */ ([]) };

/** The id of the last statement that the learner did not make, or has been told something after. */
let [passed, latest, tip] = [0, 0, ""];

/** Shows a line where replies go, until the next one. @param {string} text */
export function tell(text) {
  [passed, tip] = [latest, text];
  look();
}

/** @param {LabEvent[]} exchange statements and their answers @param {boolean} afresh whether the run or the step is new */
export function drawReply(exchange, afresh) {
  if (!state.clock.paused && line.value === "") setText(offers, "");
  const starts = exchange.filter(({ kind }, i) => i === 0 || kind === "statement").map(({ id }) => id);
  latest = starts.at(-1) ?? 0;
  if (afresh) passed = latest;
  const first = starts.find((id) => id > passed) ?? Number.POSITIVE_INFINITY;
  const shown = exchange.filter(({ id }) => id >= first);
  redraw(reply, [shown, tip], () => {
    requestAnimationFrame(showLatest);
    // Beside the stage there is one line for it, and the log has room for more.
    if (!state.lesson && typed && (shown.length > 2 || shown.some(({ text }) => text.includes("\n")))) look({ pane: "log" });
    typed &&= shown.length < 2;
    const lines = shown.map(({ kind, text, tone }) => h("span", { class: kind === "statement" ? "asked" : tone }, text));
    return shown.length > 0 ? lines : [tip && h("span", { class: "tip" }, tip)];
  });
}

/** A long reply is read from its start. */
function showLatest() {
  const asked = [...reply.querySelectorAll(".asked")].at(-1);
  reply.scrollBy(0, asked ? asked.getBoundingClientRect().top - reply.getBoundingClientRect().top - 6 : 0);
}

/** @param {string} text */
export function typeIn(text) {
  line.value = text;
  line.focus({ preventScroll: true });
  suggest();
}

/** @param {string} statement */
export function run(statement) {
  if (history.at(-1) !== statement && !statement.includes("\n")) history.push(statement);
  [back, typed, tip] = [0, true, ""];
  setText(offers, state.clock.paused ? t("Time is paused: press Play to see what follows.") : "");
  return submit(statement);
}

async function suggest() {
  const text = line.value;
  const found = await ask("complete", { text });
  if (text !== line.value) return;
  completion = text.trim() ? found.completion : { stem: "", words: [] };
  const choosing = completion.words.length > 0 && completion.stem !== text;
  setText(offers, choosing || !found.hint.usage ? completion.words.slice(0, 24).join("  ") : found.hint.usage);
}

function commonStart() {
  let common = completion.words[0] ?? "";
  for (const word of completion.words) {
    while (!word.toLowerCase().startsWith(common.toLowerCase())) common = common.slice(0, -1);
  }
  return completion.stem + common + (completion.words.length === 1 && !common.endsWith("=") ? " " : "");
}

line.oninput = suggest;
line.onkeydown = (event) => {
  // With nothing to add, the tab key moves on as usual.
  if (event.key === "Tab" && !event.shiftKey && commonStart().length > line.value.length) typeIn(commonStart());
  else if (event.key === "ArrowUp" || event.key === "ArrowDown") {
    back = Math.min(Math.max(back + (event.key === "ArrowUp" ? 1 : -1), 0), history.length);
    typeIn(history[history.length - back] ?? "");
  } else if (event.key === "Escape") line.blur();
  else if (event.key === "c" && event.ctrlKey && line.value === "") act("interrupt");
  else return;
  event.preventDefault();
};
line.onpaste = (event) => {
  const text = event.clipboardData?.getData("text").trim() ?? "";
  if (!text.includes("\n")) return;
  event.preventDefault();
  run(text);
};
byId("console").onsubmit = (event) => {
  event.preventDefault();
  if (line.value.trim()) run(line.value.trim());
  [line.value, completion] = ["", { stem: "", words: [] }];
};
