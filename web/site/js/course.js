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
    const { finished, best, too_new } = await ask("read-progress", { file });
    if (too_new) throw new Error(t("a later Slotscope wrote it"));
    await addProgress({ finished: finished ?? [], best: best ?? {} });
    listLessons();
  } catch (error) {
    closeDialog();
    notify(t("That file was not imported: %s", causeOf(error)));
  }
}

export async function listLessons() {
  const [lessons, { finished, best }] = await Promise.all([ask("lessons"), loadProgress()]);
  /** @param {Results["lessons"][0]} entry */
  const entryTile = ({ id, title, summary, minutes }) => {
    const facts = id in best ? t("%d min, best score %d", minutes, best[id]) : t("%d min", minutes);
    return tile(`${finished.includes(id) ? "✓ " : ""}${title}`, `${summary} · ${facts}`, () => openLesson(id));
  };
  const path = lessons.filter(({ recommended }) => recommended);
  const tracks = [...new Set(lessons.map(({ track }) => track))];
  openDialog(
    t("Lessons"),
    h("p", { class: "dim" }, t("%d of %d finished", lessons.filter(({ id }) => finished.includes(id)).length, lessons.length)),
    h(
      "h3",
      {},
      t(
        "The recommended path: %d min",
        path.reduce((sum, { minutes }) => sum + minutes, 0),
      ),
    ),
    h(
      "p",
      { class: "row" },
      path.map(({ id, title }, i) => button(`${finished.includes(id) ? "✓" : i + 1} ${title}`, () => openLesson(id))),
    ),
    tracks.flatMap((track) => [
      h("h3", {}, track),
      h("div", { class: "tiles" }, lessons.filter((entry) => entry.track === track).map(entryTile)),
    ]),
    h(
      "p",
      { class: "row" },
      button(t("Export progress"), () => download("progress.json", progressText({ finished, best }))),
      fileButton(t("Import progress"), importProgress),
      fileButton(t("Open a lesson file"), openLessonFile),
    ),
  );
}
