// The box for an error message: what it means, and a run that reproduces it.

import { openDialog } from "./dialog.js";
import { button, h } from "./dom.js";
import { ask } from "./engine.js";
import { t } from "./language.js";
import { open, openLesson } from "./opening.js";
import { causeOf } from "./state.js";

/** @param {Results["explain"][0]} advice */
const card = ({ title, line, means, causes, repair, run, lesson }) =>
  h(
    "div",
    { class: "callout hint stack" },
    h("h3", {}, title),
    h("code", { class: "dim" }, line),
    h("p", {}, means),
    h("b", {}, t("Likely causes, and how to tell them apart:")),
    h(
      "ol",
      {},
      causes.map(({ cause, tell }) => h("li", {}, cause, " ", h("span", { class: "dim" }, tell))),
    ),
    h("p", {}, h("b", {}, t("Repair:")), " ", repair),
    h(
      "p",
      { class: "row" },
      run && button(t("See it happen"), () => open("open", { text: run }, { tip: title }), { class: "primary" }),
      lesson && button(t("The lesson that explains it"), () => openLesson(lesson)),
    ),
  );

// These are made once, so that what was pasted is still there next time.
const box = h("textarea", { rows: 5, spellcheck: "false" });
const answer = h("div", { class: "stack", "aria-live": "polite" });

async function explain() {
  try {
    answer.replaceChildren(...(await ask("explain", { text: box.value })).map(card));
  } catch (error) {
    answer.replaceChildren(h("p", { class: "bad" }, causeOf(error)));
  }
}

export function showErrorBox() {
  openDialog(
    t("Explain an error"),
    Object.assign(box, {
      ariaLabel: t("The error"),
      placeholder: t("A reply such as CROSSSLOT, a client's stack trace, or lines of a server's log"),
    }),
    h("p", { class: "row" }, button(t("Explain"), explain, { class: "primary" })),
    answer,
  );
  box.focus();
}
