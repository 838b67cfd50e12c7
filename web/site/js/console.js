// The line where statements and Redis commands are typed.

import { byId, inputById, setText } from "./dom.js";
import { ask } from "./engine.js";
import { act, state, submit } from "./state.js";

const [line, offers] = [inputById("line"), byId("offers")];
/** @type {string[]} */
const history = [];
let back = 0;
let completion = { stem: "", words: /** @type {string[]} */ ([]) };

/** @param {string} text */
export function typeIn(text) {
  line.value = text;
  line.focus();
  suggest();
}

/** @param {string} statement */
export function run(statement) {
  if (history.at(-1) !== statement) history.push(statement);
  back = 0;
  setText(offers, state.view?.clock.paused ? "Time is paused: press Play to see what follows." : "");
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
  else return;
  event.preventDefault();
};
line.onpaste = (event) => {
  const text = event.clipboardData?.getData("text").trim() ?? "";
  if (!text.includes("\n")) return;
  event.preventDefault();
  act("submit-lines", { text });
};
byId("console").onsubmit = (event) => {
  event.preventDefault();
  if (line.value.trim()) run(line.value.trim());
  [line.value, completion] = ["", { stem: "", words: [] }];
};
