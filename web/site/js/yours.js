// The user's own cluster and keys, as pasted text. None of it leaves the page's engine.

import { openDialog } from "./dialog.js";
import { button, h } from "./dom.js";
import { ask } from "./engine.js";
import { t } from "./language.js";
import { open, openLesson } from "./opening.js";
import { hueStyle } from "./paint.js";
import { causeOf } from "./state.js";

/** @param {Results["diagnose"]} diagnosis */
const findings = ({ nodes, findings, notes }) => [
  h(
    "p",
    { class: findings.length > 0 ? "bad" : "good" },
    h(
      "b",
      {},
      findings.length > 0
        ? t("Problems found: %d. Nodes read: %d.", findings.length, nodes)
        : t("No problem found. Nodes read: %d.", nodes),
    ),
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
        button(t("The lesson that explains it"), () => openLesson(lesson)),
      ),
    ),
  ),
  ...notes.map((note) => h("p", { class: "dim" }, note)),
];

/** @param {Results["keys"]} report */
function spread(report) {
  /** @param {string} title @param {Share[]} shares @param {boolean} [hued] */
  const section = (title, shares, hued) =>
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
            h("code", {}, `${t("keys: %d", keys)} · ${name} `, example && t("(as in %s)", example)),
            h("div", { class: "meter", style: `${hued ? hueStyle(i) : ""}; width: ${(100 * keys) / report.keys}%` }),
          ),
        ),
    );
  return [
    h(
      "p",
      {},
      t(
        "Keys: %d, in %d of the 16384 slots. With a hash tag: %d. Distinct tags: %d.",
        report.keys,
        report.slots_used,
        report.tagged,
        report.tags,
      ),
    ),
    section(t("Keys on each master, by its slots"), report.masters, true),
    section(t("Heaviest hash tags"), report.heaviest_tags),
    section(t("Heaviest slots"), report.heaviest_slots),
    section(t("Braces that do not do what they seem to"), report.braces),
    section(t("Lines that saving may have changed"), report.doubts),
    ...report.passed_over.map(({ name, keys, example }) =>
      h("p", {}, t("Lines passed over as %s: %d, such as %s", name, keys, example ?? "")),
    ),
  ];
}

/** @param {HTMLElement} output @param {Promise<import("./dom.js").Child[]>} content */
async function fillIn(output, content) {
  output.replaceChildren(
    h("div", { class: "stack" }, await content.catch((error) => h("pre", { class: "bad" }, causeOf(error)))),
  );
}

// These are made once, so that what was pasted is still there next time.
const [nodes, keys] = [6, 5].map((rows) => h("textarea", { rows, spellcheck: "false" }));
const masters = h("input", { type: "number", min: 1, max: 16384, value: 3, style: "width: 5rem" });
const [verdict, analysis] = [h("div", { "aria-live": "polite" }), h("div", { "aria-live": "polite" })];

async function copyIn() {
  const diagnosis = ask("diagnose", { text: nodes.value });
  fillIn(verdict, diagnosis.then(findings));
  if (await diagnosis.catch(() => false))
    open(
      "open-pasted",
      { text: nodes.value },
      { tip: t('This is a simulated copy with no data. Each host is a machine: type "kill host-" and press Tab.') },
    );
}

export const showYours = () =>
  openDialog(
    t("Your cluster"),
    h("p", { class: "dim" }, t("What you paste stays on this computer, and no address in it is dialled.")),
    h("h3", {}, t("Its nodes")),
    Object.assign(nodes, { ariaLabel: t("CLUSTER NODES output"), placeholder: t("The output of: redis-cli CLUSTER NODES") }),
    h(
      "p",
      { class: "row" },
      button(t("Diagnose"), () => fillIn(verdict, ask("diagnose", { text: nodes.value }).then(findings))),
      button(t("What-if: copy it into the simulator"), copyIn),
    ),
    verdict,
    h("h3", {}, t("Its keys")),
    Object.assign(keys, { ariaLabel: t("Its keys"), placeholder: t("One key a line, as redis-cli --scan prints them") }),
    h(
      "p",
      { class: "row" },
      button(t("Analyse"), () => fillIn(analysis, ask("keys", { text: keys.value, number: Number(masters.value) }).then(spread))),
      h("label", {}, t("Masters:"), " ", masters),
    ),
    analysis,
  );
