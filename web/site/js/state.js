// What the user is looking at, and the way to act on it.

import { button, byId, h } from "./dom.js";
import { ask } from "./engine.js";
import { t } from "./language.js";

export const state = {
  /** @type {Clock} */
  clock: { now_ms: 0, start_ms: 0, end_ms: 0, speed: 1, paused: false, seeking: false },
  /** @type {Scene | undefined} */
  scene: undefined,
  /** @type {View | undefined} It is kept up only for the mesh and the panes. */
  view: undefined,
  /** When the clock was read, by performance.now(). */
  viewAt: 0,
  /** @type {Message[]} */
  messages: [],
  /** @type {LessonPage | undefined} */
  lesson: undefined,
  /** @type {string[]} The nodes that a lesson points at. */
  lit: [],
  as: "",
  selected: "n1",
  /** The pane that is open, if any. */
  pane: "",
  log: { filter: "", details: false },
  gossip: false,
  /** Whether a whole new frame is wanted, even while paused. */
  stale: true,
  /** Starts the loop of frames, which stops while nothing moves. */
  wake: () => {},
};

/** @param {Partial<typeof state>} [change] */
export function look(change) {
  Object.assign(state, change, { stale: true });
  state.wake();
}

/** @param {string} name */
export const nodeNamed = (name) => state.view?.nodes.find((node) => node.name === name);

/** @param {string} text @param {HTMLElement} [remedy] */
export function notify(text, remedy) {
  const notice = byId("notice");
  notice.replaceChildren(
    h("span", {}, text),
    remedy ?? "",
    button(t("Dismiss"), () => notify("")),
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
export const submit = (statement) => act(statement.includes("\n") ? "submit-lines" : "submit", { text: statement });
