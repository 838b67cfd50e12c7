// The language of the lessons.

import { ask } from "./engine.js";
import { look } from "./state.js";

/** @type {Results["language"]} */
export const course = { language: "en", labels: {}, lessons: [] };

/** @param {string} english */
export const label = (english) => course.labels[english] ?? english;

/** @type {() => void} */
let loaded;
/** The lessons arrive after the first frame, and a quick hand can be ahead of them. @type {Promise<void>} */
export const courseLoaded = new Promise((resolve) => {
  loaded = resolve;
});

/** @param {string} locale */
export async function setLanguage(locale) {
  Object.assign(course, await ask("language", { text: locale }));
  loaded();
  look();
}
