// The language of the lessons.

import { ask } from "./engine.js";
import { look } from "./state.js";

/** @type {Results["language"]} */
export const course = { language: "en", labels: {}, lessons: [] };

/** @param {string} english */
export const label = (english) => course.labels[english] ?? english;

/** @param {string} locale */
export async function setLanguage(locale) {
  Object.assign(course, await ask("language", { text: locale }));
  look();
}
