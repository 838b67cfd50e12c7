// The list of the lessons, and the way from one to the next.

import { closeDialog, openDialog, tile } from "./dialog.js";
import { button, h } from "./dom.js";
import { ask } from "./engine.js";
import { download, fileButton } from "./files.js";
import { t } from "./language.js";
import { openLesson, openLessonFile } from "./opening.js";
import { addProgress, loadProgress, progressText } from "./progress.js";
import { causeOf, notify } from "./state.js";

/** @param {string} finished a lesson's id */
export async function openLessonAfter(finished) {
  const lessons = await ask("lessons");
  const following = lessons[lessons.findIndex(({ id }) => id === finished) + 1];
  return following ? openLesson(following.id) : listLessons();
}

/** @param {string} file */
async function importProgress(file) {
  try {
    const { finished, too_new } = await ask("read-progress", { file });
    if (too_new) throw new Error(t("a later Slotscope wrote it"));
    await addProgress(finished ?? []);
    listLessons();
  } catch (error) {
    closeDialog();
    notify(t("That file was not imported: %s", causeOf(error)));
  }
}

export async function listLessons() {
  const [lessons, { finished }] = await Promise.all([ask("lessons"), loadProgress()]);
  const tracks = [...new Set(lessons.map(({ track }) => track))];
  openDialog(
    t("Lessons"),
    h("p", { class: "dim" }, t("%d of %d finished", lessons.filter(({ id }) => finished.includes(id)).length, lessons.length)),
    tracks.flatMap((track) => [
      h("h3", {}, track),
      h(
        "div",
        { class: "tiles" },
        lessons
          .filter((entry) => entry.track === track)
          .map(({ id, title, summary }) => tile(`${finished.includes(id) ? "✓ " : ""}${title}`, summary, () => openLesson(id))),
      ),
    ]),
    h(
      "p",
      { class: "row" },
      button(t("Export progress"), () => download("progress.json", progressText(finished))),
      fileButton(t("Import progress"), importProgress),
      fileButton(t("Open a lesson file"), openLessonFile),
    ),
  );
}
