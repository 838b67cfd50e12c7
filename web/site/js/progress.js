// The lessons that have been finished, in the format of the terminal's progress file.

import { ask } from "./engine.js";
import { t } from "./language.js";
import { causeOf, notify } from "./state.js";
import { keep, recall } from "./storage.js";

/** @param {string[]} finished */
export const progressText = (finished) => JSON.stringify({ version: 1, finished });

/** @returns {Promise<{ finished: string[], writable: boolean }>} */
export async function loadProgress() {
  const text = recall("progress");
  try {
    const read = text === null ? {} : await ask("read-progress", { text });
    if (read.too_new)
      notify(t("Your lesson progress is from a later Slotscope. It is left alone, and nothing is added to it here."));
    return { finished: read.finished ?? [], writable: !read.too_new };
  } catch (error) {
    const aside = `progress.damaged-${Date.now()}`;
    const writable = keep(aside, text ?? "") && keep("progress", progressText([]));
    notify(t("Your lesson progress was set aside in this browser's storage as slotscope.%s, since %s", aside, causeOf(error)));
    return { finished: [], writable };
  }
}

/** @param {string[]} ids */
export async function addProgress(ids) {
  const { finished, writable } = await loadProgress();
  if (writable && !keep("progress", progressText([...new Set([...finished, ...ids])].sort())))
    notify(t("This browser does not let the page keep your progress."));
}
