// Links to a run, or to a step of a lesson.

import { openDialog } from "./dialog.js";
import { button, h, setText } from "./dom.js";
import { ask } from "./engine.js";
import { download } from "./files.js";
import { t } from "./language.js";
import { inBuiltLesson, setFragment } from "./opening.js";
import { causeOf, notify, state } from "./state.js";

/** @param {string} name @param {string} value */
function copyable(name, value) {
  const field = h("input", { value, readonly: true, "aria-label": name });
  field.onfocus = () => field.select();
  const copy = button(t("Copy##verb"), () =>
    navigator.clipboard.writeText(value).then(
      () => setText(copy, t("Copied")),
      () => field.focus(),
    ),
  );
  return h("p", { class: "copyable" }, h("b", {}, name), field, copy);
}

export async function share() {
  try {
    const text = await ask("save");
    const page = location.origin + location.pathname;
    const step = inBuiltLesson() && copyable(t("This step of the lesson"), page + location.hash);
    // While on call the run holds the answer, and the engine gives none of it.
    if (state.lesson?.kind === "incident" && !state.lesson.passed)
      return openDialog(
        t("Share##verb"),
        step,
        h("p", { class: "dim" }, t("The run holds the answer, so it can be saved once the incident is over.")),
      );
    const links = await ask("share").then(
      (fragment) => {
        if (!step) setFragment(fragment);
        return [
          copyable(t("This moment"), `${page}#${fragment}`),
          copyable(t("A loop, from just before the first fault"), `${page}#${fragment}&loop`),
          copyable(
            t("That loop, for your own page"),
            `<iframe src="${page}?embed#${fragment}&amp;loop" width="720" height="560" title="Slotscope"></iframe>`,
          ),
        ];
      },
      (error) => h("p", { class: "warning" }, causeOf(error)),
    );
    openDialog(
      t("Share##verb"),
      step,
      links,
      h("p", { class: "dim" }, t("A link to a run holds all of it. It also opens in a terminal: slotscope 'LINK'")),
      h(
        "p",
        {},
        button(t("Download as a .lab file"), () => download("run.lab", text)),
      ),
      h("pre", { class: "dim" }, text.slice(0, 4000)),
    );
  } catch (error) {
    notify(causeOf(error));
  }
}
