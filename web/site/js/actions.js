// The buttons that act on the cluster, and the choice of whose eyes to see it through.

import { button, byId, h, inputById, redraw, setText } from "./dom.js";
import { showWhyNode } from "./explain.js";
import { hueStyle } from "./paint.js";
import { caption } from "./stage.js";
import { look, nodeNamed, state, submit } from "./state.js";

const WHOLE = ["heal", "add-master", "rebalance", "fix", "interrupt", "traffic"];
// These make sense only now and then, and take no room meanwhile.
const OCCASIONAL = ["heal", "fix", "interrupt", "thaw", "remove"];

/** @param {Action} action */
function actionButton({ id, label, statement, commands, disabled }) {
  const meaning = disabled ? `Cannot ${label.toLowerCase()}: ${disabled}` : `${statement}  ·  on Redis: ${commands.join("; ")}`;
  const onclick = () => {
    caption(meaning, disabled ? "warning" : "dim");
    if (!disabled) submit(statement);
  };
  return (
    !(disabled && OCCASIONAL.includes(id)) &&
    button(label, onclick, { "data-id": id, title: meaning, "aria-disabled": String(Boolean(disabled)) })
  );
}

const viewpoint = inputById("viewpoint");
viewpoint.onchange = () => look({ as: viewpoint.value });

/** @param {View} view @param {Panels} panels */
export function drawActions(view, { actions, why }) {
  const [whole, own] = [true, false].map((wanted) => actions.filter((action) => WHOLE.includes(action.id) === wanted));
  redraw(byId("whole-actions"), whole, () => whole.map(actionButton));
  redraw(byId("node-actions"), [own, state.selected], () => [
    ...own.map(actionButton),
    why && button("Why?", () => showWhyNode(state.selected), { "data-id": "why" }),
  ]);
  const hue = nodeNamed(state.selected)?.hue ?? -1;
  redraw(byId("node-title"), [why?.subject, hue], () => [
    h("span", { class: "hued", style: hueStyle(hue) }, "■ "),
    why?.subject ?? "There is no node yet",
  ]);
  setText(
    byId("node-text"),
    (why?.reasons ?? [])
      .filter((reason) => reason.depth === 0)
      .slice(0, 3)
      .map((reason) => reason.text)
      .join("\n"),
  );

  const eyes = [...view.nodes, ...view.clients.filter((client) => client.kind === "smart")].map(({ name }) => name);
  redraw(viewpoint, eyes, () => [
    h("option", { value: "" }, "the truth"),
    ...eyes.map((name) => h("option", { value: name }, `as ${name} sees it`)),
  ]);
  if (viewpoint.value !== state.as) viewpoint.value = state.as;
}
