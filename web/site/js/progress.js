// The lessons that have been finished, in the format of the terminal's progress file.

import { ask } from "./engine.js";
import { t } from "./language.js";
import { causeOf, notify } from "./state.js";
import { keep, recall } from "./storage.js";

/** @typedef {{ finished: string[], best: Record<string, number> }} Progress */

/** Without scores it stays in format 1, which earlier releases read. @param {Progress} progress */
export const progressText = ({ finished, best }) =>
  JSON.stringify(Object.keys(best).length > 0 ? { version: 2, finished, best } : { version: 1, finished });

/** @returns {Promise<Progress & { writable: boolean }>} */
export async function loadProgress() {
  const text = recall("progress");
  try {
    const read = text === null ? {} : await ask("read-progress", { text });
    if (read.too_new)
      notify(t("Your lesson progress is from a later Slotscope. It is left alone, and nothing is added to it here."));
    return { finished: read.finished ?? [], best: read.best ?? {}, writable: !read.too_new };
  } catch (error) {
    const aside = `progress.damaged-${Date.now()}`;
    const writable = keep(aside, text ?? "") && keep("progress", progressText({ finished: [], best: {} }));
    notify(t("Your lesson progress was set aside in this browser's storage as slotscope.%s, since %s", aside, causeOf(error)));
    return { finished: [], best: {}, writable };
  }
}

/** @param {Partial<Progress>} more */
export async function addProgress(more) {
  const { finished, best, writable } = await loadProgress();
  for (const [id, points] of Object.entries(more.best ?? {})) best[id] = Math.max(best[id] ?? 0, points);
  if (
    writable &&
    !keep("progress", progressText({ finished: [...new Set([...finished, ...(more.finished ?? [])])].sort(), best }))
  )
    notify(t("This browser does not let the page keep your progress."));
}
