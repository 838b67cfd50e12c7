// The things to do first, under the stage, and those that act on the whole cluster.

import { run, tell } from "./console.js";
import { button, byId, redraw } from "./dom.js";
import { t } from "./language.js";
import { actionItem, item, toggleMenu, WHOLE } from "./menus.js";
import { takeKnife } from "./stage/knife.js";

// Each press shows something new: another master, then a hash tag.
const WRITES = ["user:1 ada", "user:2 grace", "{user:1}:cart pen", "user:3 alan", "{user:2}:cart ink"];
// These make sense only now and then, and are then what is wanted next.
const OCCASIONAL = ["heal", "fix", "interrupt"];
let written = 0;

/** @typedef {{ id: string, label: string, statement: string, disabled?: string }} Invitation */

/** @param {Scene} scene @param {Action[]} actions @returns {Invitation[]} */
function invitations({ shards, clients }, actions) {
  const cards = shards.flatMap((shard) => shard.cards);
  const masters = cards.filter((card) => card.role === "master" && card.state === "running");
  const victim = masters.find(({ name }) => cards.some((card) => card.master === name && card.linked)) ?? masters[0];
  const dead = cards.filter((card) => card.state === "killed").map((card) => card.name);
  // The learner is missing from the stage only where Slotscope may look and not touch.
  const readOnly = clients.length === 0 ? t("this cluster is only being watched") : "";
  return [
    { id: "store", label: t("Store a key"), statement: `SET ${WRITES[written % WRITES.length]}`, disabled: readOnly },
    {
      id: "kill",
      label: t("Kill a master"),
      statement: `kill ${victim?.name}`,
      disabled: readOnly || (victim ? "" : t("no master is running")),
    },
    ...actions.filter(({ id }) => id === "add-shard"),
    ...actions.filter(({ id, disabled }) => OCCASIONAL.includes(id) && !disabled),
    ...(dead.length > 0 ? [{ id: "revive", label: t("Restart %s", dead[0]), statement: `restart ${dead[0]}` }] : []),
  ];
}

/** @param {Invitation} invitation */
function invitationButton({ id, label, statement, disabled }) {
  const onclick = () => {
    if (disabled) return tell(t("Not now: %s.", disabled));
    written += Number(id === "store");
    run(statement);
  };
  return button(label, onclick, {
    "data-id": id,
    class: ["store", "kill", "add-shard"].includes(id) ? "invitation" : "remedy",
    title: disabled || statement,
    "aria-disabled": String(Boolean(disabled)),
  });
}

/** @param {MouseEvent} event */
const showWhole = (event) =>
  toggleMenu(/** @type {Element} */ (event.currentTarget), ({ actions }) => {
    const whole = actions.filter(({ id }) => WHOLE.includes(id));
    return [whole, () => [item(t("Draw a partition"), takeKnife), ...whole.map(actionItem)]];
  });

/** @param {Scene} scene @param {Panels} panels */
export function drawActions(scene, { actions }) {
  const list = invitations(scene, actions);
  redraw(byId("invitations"), list, () => [
    ...list.map(invitationButton),
    button("⋯", showWhole, { "data-id": "whole", class: "quiet", "aria-label": t("More actions"), "aria-haspopup": "true" }),
  ]);
}
