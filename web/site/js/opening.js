// The ways to put something else on the stage: presets, links, lessons and files.

import { tell } from "./console.js";
import { closeDialog } from "./dialog.js";
import { ask } from "./engine.js";
import { course, setLanguage, t } from "./language.js";
import { causeOf, look, notify, state } from "./state.js";

/** @type {Results["hello"]} */
export const catalogue = { presets: [], statements: [], real: false };

const named = () => new URLSearchParams(location.hash.slice(1));

/** A lesson from a file has no address. */
export const inBuiltLesson = () => named().get("lesson") === state.lesson?.id;

/** @param {string} fragment @param {boolean} [onward] whether Back is to return to the present address */
export function setFragment(fragment, onward) {
  if (fragment === location.hash.slice(1)) return;
  history[onward ? "pushState" : "replaceState"](null, "", location.pathname + location.search + (fragment && `#${fragment}`));
}

const ON_CALL = "on-call";

/** A generated incident has its seed, and never a step: that link would solve it. @param {string} id @param {number} step @param {string} [seed] */
function lessonFragment(id, step, seed) {
  const place = seed ? `&seed=${seed}` : step > 1 ? `&step=${step}` : "";
  return `lesson=${id}${place}${course.language === "en" ? "" : `&lang=${course.language}`}`;
}

/** Keeps the address at the step on show. @param {LessonPage} page @param {boolean} moved whether the learner went there from another */
export function followStep({ id, step, seed }, moved) {
  if (named().get("lesson") === id)
    setFragment(lessonFragment(id, step, seed), moved && Number(named().get("step") ?? 1) !== step);
}

/**
 * What is on the stage stays if the new thing cannot be opened.
 * @param {string} op @param {Arguments} args
 * @param {{ what?: string, tip?: string, fragment?: string, quietly?: boolean }} [about] quietly leaves a notice and the address alone
 */
export async function open(op, args, { what = t("That"), tip = "", fragment = "", quietly = false } = {}) {
  closeDialog();
  try {
    await ask(op, args);
  } catch (error) {
    notify(t("%s cannot be opened: %s", what, causeOf(error)));
    return false;
  }
  if (!quietly) notify("");
  if (!quietly) setFragment(fragment, true);
  tell(tip);
  look({ as: "" });
  return true;
}

/** @param {Preset} preset */
export const openPreset = ({ text, summary }) => open("open", { text }, { tip: summary });

/** @param {boolean} [quietly] */
export const openPlayground = (quietly) =>
  catalogue.real
    ? open("open-real", {}, { tip: t("This is your real cluster."), quietly })
    : open("open", { text: catalogue.presets[0].text }, { quietly });

/** @param {string} seed */
const openSeed = (seed) => open("on-call", { text: seed }, { what: t("The lesson"), fragment: lessonFragment(ON_CALL, 1, seed) });

/** @param {number} level */
export const openIncident = async (level) => openSeed(await ask("on-call-seed", { number: level }));

/** @param {string} id */
export const openLesson = (id) =>
  id === ON_CALL ? openIncident(1) : open("lesson", { text: id }, { what: t("The lesson"), fragment: lessonFragment(id, 1) });

/** @param {string} file @param {string} what */
export const openLessonFile = (file, what) => open("lesson-file", { file }, { what });

/** @param {string} file @param {string} what */
export function openFile(file, what) {
  if (/\.lesson(\.txt)?$/i.test(what)) return openLessonFile(file, what);
  return open(/\.conf$/i.test(what) ? "open-pasted" : "open", { file }, { what });
}

/** Opens what the address names. */
export async function openAddress() {
  const [fragment, fields] = [location.hash.slice(1), named()];
  const [lesson, language] = [fields.get("lesson"), fields.get("lang")];
  if (language) await setLanguage(language);
  const seed = fields.get("seed");
  if (lesson === ON_CALL) return seed === null ? openIncident(1) : openSeed(seed);
  if (lesson) {
    const step = Math.min(Number.parseInt(fields.get("step") ?? "", 10) || 1, 1000);
    return open("lesson", { text: lesson, number: step }, { what: t("The lesson"), fragment });
  }
  const tip = fields.has("loop")
    ? t("This run plays in a loop, until you act on it.")
    : t("This run came from a link. Press Play, or drag the timeline back.");
  return open("open-link", { text: fragment, number: Number(fields.has("loop")) }, { what: t("This link"), fragment, tip });
}
