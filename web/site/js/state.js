// What the user is looking at, and the way to act on it.

import { button, byId, h } from "./dom.js";
import { ask } from "./engine.js";

export const state = {
  /** @type {View | undefined} */
  view: undefined,
  /** When the view arrived, by performance.now(). */
  viewAt: 0,
  /** @type {Message[]} */
  messages: [],
  /** @type {string[]} The nodes that a lesson points at. */
  lit: [],
  as: "",
  selected: "n1",
  pane: "slots",
  /** Whether a whole new frame is wanted, even while paused. */
  stale: true,
};

/** @param {Partial<typeof state>} [change] */
export function look(change) {
  Object.assign(state, change, { stale: true });
}

/** @param {string} name */
export const nodeNamed = (name) => state.view?.nodes.find((node) => node.name === name);

/** @param {string} text @param {HTMLElement} [remedy] */
export function notify(text, remedy) {
  const notice = byId("notice");
  notice.replaceChildren(
    h("span", {}, text),
    remedy ?? "",
    button("Dismiss", () => notify("")),
  );
  notice.hidden = !text;
}

/** @param {unknown} error */
export const causeOf = (error) => (error instanceof Error ? error.message : String(error));

/**
 * Asks for a change, and shows the error if there is one.
 * @param {string} op @param {Arguments} [args] @returns {Promise<boolean>} whether it was made
 */
export async function act(op, args) {
  try {
    await ask(op, args);
    return true;
  } catch (error) {
    notify(causeOf(error));
    return false;
  } finally {
    look();
  }
}

/** Every change to the cluster is a statement. @param {string} statement */
export const submit = (statement) => act("submit", { text: statement });
