import { button, byId, h, setText } from "./dom.js";

const dialog = /** @type {HTMLDialogElement} */ (byId("dialog"));
dialog.onmousedown = (event) => event.target === dialog && dialog.close();

/** @param {string} title @param {(import("./dom.js").Child | import("./dom.js").Child[])[]} content */
export function openDialog(title, ...content) {
  setText(byId("dialog-title"), title);
  byId("dialog-body").replaceChildren(h("div", { class: "stack" }, ...content));
  if (!dialog.open) dialog.showModal();
}

export const closeDialog = () => dialog.close();

/** A large button that closes the dialog. @param {string} title @param {string} summary @param {() => unknown} choose */
export function tile(title, summary, choose) {
  const onclick = () => {
    closeDialog();
    choose();
  };
  return button([h("b", {}, title), h("span", {}, summary)], onclick, { class: "tile" });
}
