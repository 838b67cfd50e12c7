// The tabs beside the picture, and the panes that are lists.

import { beliefsPane, trafficPane } from "./charts.js";
import { button, byId, fields, h, redraw, seconds, setAttribute, svg } from "./dom.js";
import { showMessage } from "./explain.js";
import { clientKind, messageType } from "./labels.js";
import { course, t } from "./language.js";
import { OFF_STAGE } from "./lesson.js";
import { logPane } from "./log.js";
import { hueStyle, messageLook } from "./paint.js";
import { slotsPane } from "./slots.js";
import { look, nodeNamed, state } from "./state.js";

/** @param {string} name */
const named = (name) => h("b", { class: "hued", style: hueStyle(nodeNamed(name)?.hue ?? -1) }, name);

/** @param {Hop} hop @param {string} command */
function hopChip(hop, command) {
  const how = hop.sent !== command ? hop.sent : hop.cached && (hop.outcome === "moved" ? t("stale cache") : t("from its cache"));
  const tone = { reply: "good", error: "bad", silence: "bad", "slot-map": "dim" }[hop.outcome] ?? "warning";
  return h(
    "span",
    { class: "hop" },
    "→ ",
    named(hop.node),
    how && h("span", { class: "dim" }, ` (${how})`),
    " ← ",
    h("span", { class: tone }, hop.text),
  );
}

/** @type {Pane} */
const requestsPane =
  (parent) =>
  (_, { requests = [] }) =>
    redraw(parent, requests, () => [
      requests.length === 0 &&
        h(
          "p",
          { class: "dim" },
          t('No request yet. Type "GET user:1" in the console. "client d dummy" makes a client without a slot cache.'),
        ),
      // Typed ones come first, or the traffic would sweep them away at once.
      ...requests
        .toSorted((a, b) => Number(b.typed) - Number(a.typed) || b.id - a.id)
        .map((q) =>
          h(
            "div",
            { class: "journey" },
            h(
              "p",
              {},
              h("code", {}, h("b", {}, q.command)),
              h(
                "span",
                { class: "dim" },
                ` ${q.client}, ${clientKind(q.client_kind)}${q.slot >= 0 ? `, ${t("slot %d", q.slot)}` : ""}`,
              ),
            ),
            h(
              "p",
              { class: "row" },
              q.hops.map((hop) => hopChip(hop, q.command)),
            ),
          ),
        ),
    ]);

/** @type {Pane} */
function messagesPane(parent) {
  const list = parent.appendChild(h("div", { class: "list" }));
  return (view) => {
    // The list holds still while it is being used.
    if (list.matches(":hover, :focus-within") && list.childElementCount > 0 && !view.clock.paused) return;
    const recent = state.messages
      .filter((m) => nodeNamed(m.from) && nodeNamed(m.to))
      .slice(-40)
      .reverse();
    redraw(
      list,
      recent.map((m) => m.id),
      () => [
        view.mode === "attached" &&
          h("p", { class: "dim" }, t("The messages of an attached cluster cannot be seen from outside.")),
        ...recent.map((m) =>
          button(
            `${seconds(m.sent_ms).padStart(8)}  ${m.from.padEnd(4)}→ ${m.to.padEnd(4)} ${messageType(m.type).padEnd(13)} ${m.bytes} B${m.arrives_ms ? "" : `  ${t("held by a cut")}`}`,
            () => showMessage(m.id),
            { "data-id": m.id, style: `color: var(--${messageLook(m.type)[1]})` },
          ),
        ),
      ],
    );
  };
}

/** @type {Pane} */
const inspectPane =
  (parent) =>
  (_, { inspection: seen, no_inspection: whyNot }) =>
    redraw(parent, seen ?? whyNot ?? null, () => [
      whyNot ? h("p", {}, whyNot) : undefined,
      seen &&
        fields([
          [t("node##field"), `${seen.node.name} ${seen.node.addr} ${seen.node.machine ?? ""} ${seen.node.id}`],
          [
            t("stream##field"),
            t("%s at offset %d, lag %d bytes", seen.replication_id.slice(0, 8), seen.node.offset, seen.node.lag_bytes),
          ],
          [
            t("epochs##field"),
            t("config %d, current %d, last vote %d", seen.node.epoch, seen.node.current_epoch, seen.last_vote_epoch),
          ],
          [t("it knows"), h("pre", {}, seen.named.slice(0, 200).join("\n"))],
          [t("keys: %d", seen.node.keys), seen.keys.join(" ")],
        ]),
    ]);

/** @type {Pane} */
const hashingPane =
  (parent) =>
  (_, { lesson }) =>
    redraw(parent, lesson?.hashing ?? null, () => [
      h(
        "div",
        { class: "schemes" },
        (lesson?.hashing ?? []).map(({ name, band, keys, moved_percent, busiest }) => {
          /** @param {number} i */
          const point = (i) =>
            `${40 * Math.sin((2 * Math.PI * i) / band.length)} ${-40 * Math.cos((2 * Math.PI * i) / band.length)}`;
          return h(
            "div",
            { class: "fill", style: "gap: 0.1rem" },
            svg(
              "svg",
              { viewBox: "-50 -50 100 100", role: "img", "aria-label": `${name}: ${keys.join(", ")}` },
              svg("title", {}, keys.join(", ")),
              band.map((owner, i) => svg("path", { d: `M${point(i)}L${point(i + 1.3)}`, style: hueStyle(owner) })),
              svg("text", { y: 2, "font-size": 19, "font-weight": 700 }, `${moved_percent}%`),
              svg("text", { y: 15, "font-size": 11 }, t("moved##keys")),
            ),
            h("b", {}, name),
            h("span", { class: "dim" }, t("busiest %s×", busiest.toFixed(1))),
          );
        }),
      ),
    ]);

/** @type {() => Record<string, [title: string, Pane]>} */
const panes = () => ({
  hashing: [t("Hashing"), hashingPane],
  log: [t("Log"), logPane],
  slots: [t("Slots"), slotsPane],
  beliefs: [t("Beliefs"), beliefsPane],
  requests: [t("Requests"), requestsPane],
  traffic: [t("Traffic"), trafficPane],
  messages: [t("Messages"), messagesPane],
  inspect: [t("Inspector"), inspectPane],
});

/** @type {{ id: string, language: string, update: ReturnType<Pane> } | undefined} */
let open;

byId("panes").onclick = () => look({ pane: state.pane ? "" : state.lesson ? "log" : (open?.id ?? "log") });
byId("close-pane").onclick = () => look({ pane: "" });

/** @param {string[]} ids */
function tabs(ids) {
  /** @param {KeyboardEvent} event */
  const onkeydown = (event) => {
    const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const next = by && byId(`tab-${ids.at((ids.indexOf(state.pane) + by) % ids.length)}`);
    if (!next) return;
    next.focus();
    next.click();
  };
  return ids.map((id) =>
    button(panes()[id][0], () => look({ pane: id }), {
      role: "tab",
      id: `tab-${id}`,
      "data-id": id,
      "aria-selected": String(id === state.pane),
      tabindex: id === state.pane ? 0 : -1,
      onkeydown,
    }),
  );
}

/** @param {View | undefined} view there for any pane but the log @param {Panels} panels */
export function drawPanes(view, panels) {
  const { pane, lesson } = state;
  byId("details").hidden = !pane;
  setAttribute(byId("panes"), "aria-pressed", String(Boolean(pane)));
  if (!pane) return;
  if (pane === "hashing" && !lesson?.hashing) return look({ pane: "log" });
  // The pane that a step asks for comes without the others.
  const ids =
    pane === lesson?.pane && OFF_STAGE.includes(pane)
      ? [pane]
      : Object.keys(panes()).filter((id) => id !== "hashing" || lesson?.hashing);
  redraw(byId("tabs"), [ids, pane], () => tabs(ids));
  if (open?.id !== pane || open.language !== course.language) {
    const parent = h("div", { style: "height: 100%" });
    byId("pane").replaceChildren(parent);
    byId("pane").setAttribute("aria-labelledby", `tab-${pane}`);
    open = { id: pane, language: course.language, update: panes()[pane][1](parent) };
  }
  if (view || pane === "log") open.update(/** @type {View} */ (view), panels);
}
