// The ways to put something else on the stage: presets, links, lessons and files.

import { closeDialog } from "./dialog.js";
import { ask } from "./engine.js";
import { course, setLanguage } from "./language.js";
import { caption } from "./stage.js";
import { causeOf, look, notify } from "./state.js";

/** @type {Results["hello"]} */
export const catalogue = { presets: [], statements: [], real: false };

/** @param {string} fragment */
export const setFragment = (fragment) =>
  history.replaceState(null, "", location.pathname + location.search + (fragment && `#${fragment}`));

/**
 * What is on the stage stays if the new thing cannot be opened.
 * @param {string} op @param {Arguments} args @param {{ what?: string, tip?: string, fragment?: string }} [about]
 */
export async function open(op, args, { what = "That", tip = "", fragment = "" } = {}) {
  closeDialog();
  try {
    await ask(op, args);
  } catch (error) {
    notify(`${what} cannot be opened: ${causeOf(error)}`);
    return false;
  }
  notify("");
  setFragment(fragment);
  caption(tip);
  look({ as: "" });
  return true;
}

/** @param {Preset} preset */
export const openPreset = ({ text, summary }, tip = summary) => open("open", { text }, { tip });

export const openPlayground = () =>
  catalogue.real
    ? open("open-real", {}, { tip: "This is your real cluster." })
    : openPreset(
        catalogue.presets[0],
        "Try it: press Kill, and watch n4 take over. Click a link to cut it, or drag a line to split the network.",
      );

/** @param {string} id */
export const openLesson = (id) =>
  open(
    "lesson",
    { text: id },
    { what: "The lesson", fragment: `lesson=${id}${course.language === "en" ? "" : `&lang=${course.language}`}` },
  );

/** @param {string} file @param {string} what */
export const openLessonFile = (file, what) => open("lesson-file", { file }, { what });

/** @param {string} file @param {string} what */
export function openFile(file, what) {
  if (/\.lesson(\.txt)?$/i.test(what)) return openLessonFile(file, what);
  return open(/\.conf$/i.test(what) ? "open-pasted" : "open", { file }, { what });
}

/** Opens what the address names, if it names anything. */
export async function openAddress() {
  const fragment = location.hash.slice(1);
  const named = new URLSearchParams(fragment);
  const [lesson, language] = [named.get("lesson"), named.get("lang")];
  if (language) await setLanguage(language);
  if (lesson) return openLesson(lesson);
  return (
    fragment !== "" &&
    open(
      "open-link",
      { text: fragment },
      { what: "This link", fragment, tip: "This run came from a link. Press Play, or drag the timeline back." },
    )
  );
}
