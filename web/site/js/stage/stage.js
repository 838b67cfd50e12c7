// The stage: the picture or the gossip mesh, and the one caption under it.

import { button, byId, redraw, setAttribute, setText } from "../dom.js";
import { showWhy } from "../explain.js";
import { drawFlights } from "../gossip/flights.js";
import { drawMesh, mesh } from "../gossip/mesh.js";
import { t } from "../language.js";
import { look, state } from "../state.js";
import { enableKnife } from "./knife.js";
import { drawPicture, movePicture, picturePoints } from "./picture.js";

const [stage, caption] = [byId("stage"), byId("caption")];
const size = { width: 0, height: 0 };

new ResizeObserver(([{ contentRect }]) => {
  Object.assign(size, { width: contentRect.width, height: contentRect.height });
  look();
}).observe(byId("scene"));

enableKnife(() => (state.gossip ? (mesh.placement?.points ?? new Map()) : picturePoints()));
byId("gossip").onclick = () => look({ gossip: !state.gossip });
byId("why").onclick = () => showWhy(state.scene?.caption.event ?? 0);

/** @param {Scene} scene */
function drawCaption({ caption: { text, detail, tone, event }, pace, as }) {
  setText(byId("caption-text"), text);
  setText(byId("caption-detail"), detail ?? "");
  setAttribute(caption, "class", tone);
  byId("why").hidden = !event;
  setText(byId("pace"), state.clock.paused ? t("paused") : (pace ?? ""));
  redraw(byId("viewpoint"), as ?? "", () => [
    as && button(`${t("As %s sees it", as)} ✕`, () => look({ as: "" }), { class: "primary", title: t("Back to the truth") }),
  ]);
}

/** @param {Scene} scene */
export function drawStage(scene) {
  stage.classList.toggle("gossiping", state.gossip);
  stage.classList.toggle("slotless", !scene.ruler);
  setAttribute(byId("gossip"), "aria-pressed", String(state.gossip));
  drawCaption(scene);
  if (!state.gossip) drawPicture(scene, size.width, size.height);
  else if (state.view) drawMesh(state.view, size);
  moveStage();
}

export const moveStage = () => (state.gossip ? drawFlights(mesh) : movePicture(state.clock.paused));
