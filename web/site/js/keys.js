// The keys that work all over the page.

import { typeIn } from "./console.js";
import { present } from "./header.js";
import { act, look, state } from "./state.js";
import { timeKeys } from "./timeline.js";

/** @type {Record<string, () => unknown>} */
const KEYS = {
  ...timeKeys,
  ":": () => typeIn(""),
  g: () => look({ gossip: !state.gossip }),
  p: () => present(!document.body.classList.contains("present")),
  // A presenter's clicker sends these.
  PageDown: () => state.lesson && act(state.lesson.passed ? "next" : "solve"),
  PageUp: () => state.lesson && act("back"),
};

/** Space pauses wherever it would not be typed. No command starts with one. @param {KeyboardEvent} event */
function ours({ key, target, ctrlKey, metaKey, altKey }) {
  if (ctrlKey || metaKey || altKey || !(target instanceof Element)) return false;
  if (key.startsWith("Page")) return document.body.classList.contains("present");
  if (key === " " && target instanceof HTMLInputElement && target.id === "line") return target.value === "";
  return !target.closest(`input:not([type=range]), textarea, select${key === " " ? "" : ", dialog"}`);
}

addEventListener("keydown", (event) => {
  if (event.key === "Escape" && !document.querySelector("dialog[open], :popover-open")) present(false);
  if (!Object.hasOwn(KEYS, event.key) || !ours(event)) return;
  event.preventDefault();
  if (!event.repeat || event.key !== " ") KEYS[event.key]();
});
// A button is pressed when the space bar comes up.
addEventListener("keyup", (event) => event.key === " " && ours(event) && event.preventDefault());
