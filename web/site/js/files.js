// Files that come from the user, and go to them.

import { button, h } from "./dom.js";
import { t } from "./language.js";
import { notify } from "./state.js";

const MAX_BYTES = 4 << 20;

/** @param {string} name @param {string} text */
export function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "text/plain" }));
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10000);
}

/**
 * Hands a file on in base64, since only the engine knows how it may be encoded.
 * @param {File | undefined} file @param {(base64: string, name: string) => unknown} use
 */
export function readFile(file, use) {
  if (!file) return;
  if (file.size > MAX_BYTES) return notify(t("%s is larger than 4 MiB, the most that can be opened.", file.name));
  const reader = new FileReader();
  reader.onload = () => use(String(reader.result).split(",")[1] ?? "", file.name);
  reader.onerror = () => notify(t("%s cannot be read.", file.name));
  reader.readAsDataURL(file);
}

/** @param {string} text @param {(base64: string, name: string) => unknown} use */
export function fileButton(text, use) {
  const input = h("input", { type: "file" });
  input.onchange = () => readFile(input.files?.[0], use);
  return button(text, () => input.click());
}
