// The one menu, which opens beside whatever it is about.

import { run } from "./console.js";
import { button, byId, h, redraw } from "./dom.js";
import { showWhyNode } from "./explain.js";
import { t } from "./language.js";
import { look, state } from "./state.js";

/** @typedef {(panels: Panels) => [data: unknown, build: () => import("./dom.js").Child[]]} Content */

const menu = byId("menu");
/** @type {{ anchor: Element, content: Content, fresh: boolean } | undefined} */
let open;
/** @type {Element | undefined} Whose menu was open when the pointer went down, which closes it before the click. */
let wasOpen;

export const WHOLE = ["heal", "add-master", "add-shard", "rebalance", "fix", "interrupt", "traffic"];

addEventListener("pointerdown", () => (wasOpen = menu.matches(":popover-open") ? open?.anchor : undefined), true);
addEventListener("keydown", () => (wasOpen = undefined), true);

/** @param {Element} anchor @param {Content} content */
export function toggleMenu(anchor, content) {
  menu.hidePopover();
  open = wasOpen === anchor ? undefined : { anchor, content, fresh: true };
  look();
}

/** @param {string} label @param {() => unknown} choose @param {{ aside?: string, reason?: string, title?: string }} [about] */
export function item(label, choose, { aside, reason, title } = {}) {
  const onclick = () => {
    if (reason) return;
    menu.hidePopover();
    choose();
  };
  return button([h("span", {}, label), " ", reason ? h("small", {}, reason) : aside && h("code", {}, aside)], onclick, {
    "data-id": label,
    "aria-disabled": String(Boolean(reason)),
    title,
  });
}

/** @param {Action} action */
export const actionItem = ({ label, statement, commands, disabled }) =>
  item(label, () => run(statement), {
    aside: statement.replace(/ (pace|rate)=.*/, ""),
    reason: disabled,
    title: t("On Redis: %s", commands.join("; ")),
  });

/** @param {string} name */
const eyesItem = (name) =>
  state.as === name
    ? item(t("Back to the truth"), () => look({ as: "" }))
    : item(t("See it as %s does", name), () => look({ as: name }));

/** @param {string} name @param {Element} anchor */
export function toggleNodeMenu(name, anchor) {
  state.selected = name;
  toggleMenu(anchor, ({ actions, why }) => {
    // A node that is not frozen has no need of a line that says so.
    const own = actions.filter(({ id, disabled }) => !WHOLE.includes(id) && !(disabled && id === "thaw"));
    return [
      [name, own, why?.subject],
      () => [
        h("h2", {}, why?.subject ?? name),
        ...own.map(actionItem),
        h("hr"),
        item(t("Why?"), () => showWhyNode(name)),
        eyesItem(name),
        item(t("Look inside"), () => look({ pane: "inspect" })),
      ],
    ];
  });
}

/** @param {string} name @param {Element} anchor */
export const toggleClientMenu = (name, anchor) =>
  toggleMenu(anchor, () => [
    [name, state.as],
    () => [eyesItem(name), item(t("Recent requests"), () => look({ pane: "requests" }))],
  ]);

/** @param {Element} anchor */
function place(anchor) {
  const [box, { offsetWidth: w, offsetHeight: tall }, space] = [anchor.getBoundingClientRect(), menu, 8];
  const beside = anchor.closest("#scene");
  const x = beside ? (box.right + w + space < innerWidth ? box.right + space : box.left - w - space) : box.right - w;
  const y = beside ? box.top + (box.height - tall) / 2 : box.top > innerHeight / 2 ? box.top - tall - space : box.bottom + space;
  menu.style.left = `${Math.max(Math.min(x, innerWidth - w - space), space)}px`;
  menu.style.top = `${Math.max(Math.min(y, innerHeight - tall - space), space)}px`;
}

export const menuWanted = () => Boolean(open?.fresh) || menu.matches(":popover-open");

/** @param {Panels} panels */
export function drawMenu(panels) {
  if (!open || !menuWanted()) return;
  redraw(menu, ...open.content(panels));
  if (!open.fresh) return;
  open.fresh = false;
  menu.showPopover();
  place(open.anchor);
  menu.querySelector("button")?.focus();
}

menu.onkeydown = (event) => {
  const by = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  if (!by) return;
  event.preventDefault();
  const items = [...menu.querySelectorAll("button")];
  items.at((items.indexOf(/** @type {HTMLButtonElement} */ (document.activeElement)) + by) % items.length)?.focus();
};
