// The page's words. They come from the engine's catalogue, by their English.

import { forgetDrawn } from "./dom.js";
import { ask } from "./engine.js";

/** @type {Results["language"]} */
export const course = { language: "en", words: {}, names: [] };

/** @param {string} id */
const lookUp = (id) => (Object.hasOwn(course.words, id) ? course.words[id] : id.split("##")[0]);

/**
 * The id has to be a literal, for the catalogue's test to find it.
 * @param {string} id a format as in Go, and perhaps "##" and its sense @param {(string | number)[]} values
 */
export function t(id, ...values) {
  let next = 0;
  return lookUp(id).replace(/%(?:\[(\d+)\])?([sdv%])/g, (_, place, verb) => {
    if (verb === "%") return verb;
    next = place ? Number(place) : next + 1;
    return String(values[next - 1]);
  });
}

/** Each element with data-t gives its opening text and its labels. */
const marked = [...document.querySelectorAll("[data-t]")].flatMap((element) => {
  const [first, sense] = [element.firstChild, element.getAttribute("data-t")];
  const labels = ["title", "aria-label", "placeholder"].flatMap((name) => element.getAttributeNode(name) ?? []);
  return [...labels, ...(first instanceof Text && /\p{L}/u.test(first.data) ? [first] : [])].map((node) => ({
    node,
    id: `${node.nodeValue?.trim()}${node === first && sense ? `##${sense}` : ""}`,
  }));
});

/** @param {string} locale */
export async function setLanguage(locale) {
  Object.assign(course, await ask("language", { text: locale }));
  document.documentElement.lang = course.language;
  for (const { node, id } of marked) node.nodeValue = lookUp(id);
  forgetDrawn();
}
