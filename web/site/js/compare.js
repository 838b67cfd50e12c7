// One step as each server plays it: what both did, where they part, and how each ends.

import { h } from "./dom.js";
import { t } from "./language.js";

/** @param {NonNullable<LessonPage["comparison"]>} comparison */
export const comparisonCard = ({ both, measures, runs }) =>
  h(
    "div",
    { class: "comparison" },
    h("h4", {}, t("The same statements and seed, on both servers")),
    both.length > 0 &&
      h(
        "div",
        { class: "both" },
        h("b", {}, t("Both")),
        both.map((text) => h("p", {}, text)),
      ),
    runs.map(({ server, parting, outcomes }) =>
      h(
        "div",
        { class: "run" },
        h("b", {}, server),
        h("p", {}, parting),
        measures.map((name, i) => h("p", { class: "outcome" }, h("span", {}, name), h("b", {}, outcomes[i]))),
      ),
    ),
  );
