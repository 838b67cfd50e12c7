// The events, with repeats folded and the console's conversation among them.

import { button, h, keepChildren, seconds } from "./dom.js";
import { showWhy } from "./explain.js";
import { t } from "./language.js";
import { look, state } from "./state.js";

/** @param {LabEvent} event */
function row({ id, t_ms, kind, text, tone, notable, console, count }) {
  const statement = kind === "statement";
  const classes = ["event", tone, notable && "notable", console && "console", statement && "statement"].filter(Boolean).join(" ");
  const content = [h("time", {}, seconds(t_ms)), h("span", {}, statement && "▸ ", text)];
  const title = count ? t("Why? This line stands for %d events.", count) : t("Why?");
  // A reply stays plain, so that it can be selected and copied.
  return console
    ? h("div", { class: classes }, content)
    : button(content, () => showWhy(id), { class: classes, title, tabindex: -1 });
}

/** The log is one stop for the tab key; the arrows move within it. @param {KeyboardEvent} event */
function onkeydown(event) {
  const by = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  if (!by) return;
  event.preventDefault();
  const rows = [.../** @type {Element} */ (event.currentTarget).querySelectorAll("button")];
  const at = rows.indexOf(/** @type {HTMLButtonElement} */ (document.activeElement));
  (at < 0 ? rows.at(-1) : rows[at + by])?.focus();
}

/** @type {Pane} */
export function logPane(parent) {
  /** @returns {void} */
  const oninput = () => look({ log: { filter: filter.value, details: details.checked } });
  const filter = h("input", {
    type: "search",
    value: state.log.filter,
    placeholder: t("Filter"),
    "aria-label": t("Filter"),
    style: "flex: 1",
    oninput,
  });
  const details = h("input", { type: "checkbox", checked: state.log.details, oninput });
  const list = h("div", { id: "log", role: "log", "aria-label": t("Log"), "aria-live": "off", tabindex: 0, onkeydown });
  parent.append(
    h("div", { class: "fill" }, h("div", { class: "row" }, filter, h("label", {}, details, " ", t("Every event"))), list),
  );
  /** @type {Map<string, HTMLElement>} Rows that stay are left alone, so that a click or a selection survives. */
  let rows = new Map();
  let lastStatement = 0;
  return (_, { log = [] }) => {
    const keys = log.map(({ id, t_ms, text }) => `${id} ${t_ms} ${text}`);
    if (keys.length === rows.size && keys.every((key) => rows.has(key))) return;
    const statement = log.findLast((event) => event.kind === "statement")?.id ?? 0;
    const following = list.scrollTop + list.clientHeight > list.scrollHeight - 30 || statement !== lastStatement;
    [rows, lastStatement] = [new Map(log.map((event, i) => [keys[i], rows.get(keys[i]) ?? row(event)])), statement];
    keepChildren(list, [...rows.values()]);
    if (following) list.scrollTop = list.scrollHeight;
  };
}
