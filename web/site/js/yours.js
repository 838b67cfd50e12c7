// The user's own cluster and keys, as pasted text. None of it leaves the page's engine.

import { openDialog } from "./dialog.js";
import { button, count, h } from "./dom.js";
import { ask } from "./engine.js";
import { open, openLesson } from "./opening.js";
import { hueStyle } from "./paint.js";
import { causeOf } from "./state.js";

/** @param {Results["diagnose"]} diagnosis */
const findings = ({ nodes, findings, notes }) => [
  h(
    "p",
    { class: findings.length > 0 ? "bad" : "good" },
    h("b", {}, `${findings.length || "No"} problem${findings.length > 1 ? "s" : ""} found in ${nodes} nodes.`),
  ),
  ...findings.map(({ problem, evidence, repair, lesson }) =>
    h(
      "div",
      { class: "callout hint stack", style: "gap: 0.3rem" },
      h("b", {}, problem),
      h("p", {}, evidence.join("; ")),
      h("pre", {}, repair.join("\n")),
      h(
        "p",
        {},
        button("The lesson that explains it", () => openLesson(lesson)),
      ),
    ),
  ),
  ...notes.map((note) => h("p", { class: "dim" }, note)),
];

/** @param {Results["keys"]} report */
function spread(report) {
  /** @param {string} title @param {Share[]} shares @param {{ prefix?: string, hued?: boolean }} [style] */
  const section = (title, shares, { prefix = "", hued } = {}) =>
    shares.length > 0 &&
    h(
      "div",
      {},
      h("b", {}, title),
      shares
        .slice(0, 64)
        .map(({ name, keys, example }, i) =>
          h(
            "div",
            {},
            h("code", {}, `${count(keys, "key")} · ${prefix}${name}${example ? `, as in ${example}` : ""}`),
            h("div", { class: "meter", style: `${hued ? hueStyle(i) : ""}; width: ${(100 * keys) / report.keys}%` }),
          ),
        ),
    );
  return [
    h(
      "p",
      {},
      `${count(report.keys, "key")} in ${report.slots_used} of 16384 slots; ${report.tagged} have a hash tag (${report.tags} distinct).`,
    ),
    section("Keys on each master", report.masters, { prefix: "slots ", hued: true }),
    section("Heaviest hash tags", report.heaviest_tags),
    section("Heaviest slots", report.heaviest_slots, { prefix: "slot " }),
    section("Braces that do not do what they seem to", report.braces),
    section("Lines that saving may have changed", report.doubts),
    ...report.passed_over.map(({ name, keys, example }) => h("p", {}, `${count(keys, "line")} passed over as ${name}: ${example}`)),
  ];
}

/** @param {HTMLElement} output @param {Promise<import("./dom.js").Child[]>} content */
async function fillIn(output, content) {
  output.replaceChildren(
    h("div", { class: "stack" }, await content.catch((error) => h("pre", { class: "bad" }, causeOf(error)))),
  );
}

// These are made once, so that what was pasted is still there next time.
const nodes = h("textarea", {
  rows: 6,
  spellcheck: "false",
  "aria-label": "CLUSTER NODES output",
  placeholder: "The output of: redis-cli CLUSTER NODES",
});
const keys = h("textarea", {
  rows: 5,
  spellcheck: "false",
  "aria-label": "Keys",
  placeholder: "One key a line, as redis-cli --scan prints them",
});
const masters = h("input", { type: "number", min: 1, max: 16384, value: 3, style: "width: 5rem" });
const [verdict, analysis] = [h("div", { "aria-live": "polite" }), h("div", { "aria-live": "polite" })];

async function copyIn() {
  const diagnosis = ask("diagnose", { text: nodes.value });
  fillIn(verdict, diagnosis.then(findings));
  if (await diagnosis.catch(() => false))
    open(
      "open-pasted",
      { text: nodes.value },
      { tip: 'This is a simulated copy with no data. Each host is a machine: type "kill host-" and press Tab.' },
    );
}

export const showYours = () =>
  openDialog(
    "Your cluster",
    h("p", { class: "dim" }, "What you paste stays on this computer, and no address in it is dialled."),
    h("h3", {}, "Its nodes"),
    nodes,
    h(
      "p",
      { class: "row" },
      button("Diagnose", () => fillIn(verdict, ask("diagnose", { text: nodes.value }).then(findings))),
      button("What-if: copy it into the simulator", copyIn),
    ),
    verdict,
    h("h3", {}, "Its keys"),
    keys,
    h(
      "p",
      { class: "row" },
      button("Analyse", () => fillIn(analysis, ask("keys", { text: keys.value, number: Number(masters.value) }).then(spread))),
      h("label", {}, "over ", masters, " masters"),
    ),
    analysis,
  );
