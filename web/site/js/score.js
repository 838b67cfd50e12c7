// How a challenge or an incident went, and the way to another incident.

import { button, h } from "./dom.js";
import { t } from "./language.js";
import { openIncident } from "./opening.js";

/** @param {NonNullable<LessonPage["score"]>} score */
export const scoreCard = ({ points, par, lines }) =>
  h(
    "div",
    { class: "score" },
    h("h3", { class: points >= par ? "good" : "warning" }, t("Score: %d (par %d)", points, par)),
    lines.map(({ name, value, verdict }) => h("p", {}, h("span", {}, name), h("span", { class: verdict }, value))),
  );

export const levels = () =>
  h(
    "p",
    { class: "row" },
    [1, 2, 3].map((level) => button(t("Level %d", level), () => openIncident(level), { "data-id": `level-${level}` })),
  );
