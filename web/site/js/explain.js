// The answers to "why", and a close look at messages.

import { closeDialog, openDialog } from "./dialog.js";
import { button, fields, h, seconds, svg } from "./dom.js";
import { ask } from "./engine.js";
import { messageType } from "./labels.js";
import { t } from "./language.js";
import { messageLook } from "./paint.js";
import { causeOf, notify, state } from "./state.js";
import { seek } from "./timeline.js";

/** @param {unknown} error */
const report = (error) => notify(causeOf(error));

/** @param {Explanation} why */
const reasons = ({ subject, reasons }) => [
  h("p", {}, h("b", {}, subject)),
  h(
    "ul",
    {},
    reasons.map(({ depth, text, t_ms, event_id }) =>
      h(
        "li",
        { class: "reason", style: `--depth: ${Math.min(depth, 12)}` },
        event_id !== undefined && h("code", { class: "dim" }, `← ${seconds(t_ms ?? 0)} `),
        text,
      ),
    ),
  ),
  reasons.length === 0 && h("p", { class: "dim" }, t("Nothing in the log led to this.")),
];

/** @param {string} name */
export const showWhyNode = (name) => ask("why-node", { text: name }).then((why) => openDialog(t("Why?"), reasons(why)), report);

/** @param {number} id an event's */
export async function showWhy(id) {
  try {
    const [why, sequence] = await Promise.all([ask("why", { number: id }), ask("sequence", { number: id })]);
    const event = sequence.events.find((e) => e.id === id);
    const rewind = () => {
      closeDialog();
      seek((event?.t_ms ?? 0) - 1);
    };
    openDialog(
      t("Why?"),
      reasons(why),
      event && !state.clock.fixed && h("p", {}, button(`↺ ${t("Rewind to just before this")}`, rewind)),
      sequence.messages.length > 0 && [h("h3", {}, t("The messages around it")), diagram(sequence, id)],
    );
  } catch (error) {
    report(error);
  }
}

/** @param {Results["sequence"]} sequence @param {number} chosen */
function diagram({ messages, events }, chosen) {
  const telling = messages.filter((m) => !m.routine && !["redirect", "error"].includes(m.type));
  const drawn = (telling.length > 0 ? telling : messages).slice(-40);
  const lanes = [...new Set(drawn.flatMap((m) => [m.from, m.to]))].sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  const [left, row] = [110, 24];
  const pitch = Math.max(Math.min(640 / lanes.length, 130), 44);
  /** @param {string} name */
  const x = (name) => left + lanes.indexOf(name) * pitch;
  const rows = [
    ...drawn.map((m) => ({
      at: m.sent_ms,
      draw: (/** @type {number} */ y) => {
        const [from, to] = [x(m.from), x(m.to)];
        const [back, end] = [to > from ? -6 : 6, m.arrives_ms ? to : (from + to) / 2];
        return svg(
          "g",
          { style: `color: var(--${m.arrives_ms ? messageLook(m.type)[1] : "bad"})` },
          svg(
            "title",
            {},
            (m.fields ?? [])
              .slice(0, 12)
              .map((field) => field.join(": "))
              .join("\n"),
          ),
          svg("path", { d: `M${from} ${y}H${end}m${back} -4L${end} ${y}l${back} 4` }),
          svg(
            "text",
            { x: from - back, y: y - 5, "text-anchor": to > from ? "start" : "end" },
            m.arrives_ms ? messageType(m.type) : `${messageType(m.type)} (${t("held by a cut")})`,
          ),
        );
      },
    })),
    // An event is timed to the millisecond, so it is drawn at the end of its own.
    ...events
      .filter((e) => (e.notable || e.id === chosen) && lanes.includes(e.node ?? ""))
      .slice(-20)
      .map((e) => ({
        at:
          drawn.find((m) => m.from === e.node && Math.floor(m.sent_ms) === e.t_ms && e.kind !== "promoted")?.sent_ms ??
          e.t_ms + 0.999,
        first: true,
        draw: (/** @type {number} */ y) =>
          svg("text", { class: e.tone, x: x(e.node ?? "") - 5, y, "font-weight": 700 }, svg("title", {}, e.text), `◆ ${e.kind}`),
      })),
  ].sort((a, b) => a.at - b.at || Number("first" in b) - Number("first" in a));
  const height = (rows.length + 2) * row;
  return svg(
    "svg",
    {
      class: "sequence",
      role: "img",
      "aria-label": t("The messages around it"),
      width: left + lanes.length * pitch + 60,
      height,
    },
    lanes.flatMap((name) => [
      svg("text", { x: x(name), y: 14, "text-anchor": "middle", "font-weight": 700 }, name),
      svg("path", { class: "lifeline", d: `M${x(name)} 22V${height}` }),
    ]),
    rows.flatMap(({ at, draw }, i) => [
      svg("text", { class: "dim", y: (i + 2) * row }, `${(Math.floor(at) / 1000).toFixed(3)}s`),
      draw((i + 2) * row),
    ]),
  );
}

/** @param {number} id */
export const showMessage = (id) =>
  ask("message", { number: id }).then(
    (m) =>
      openDialog(
        `${messageType(m.type)}: ${m.from} → ${m.to}`,
        fields([[t("sent at"), seconds(m.sent_ms)], [t("bytes##field"), m.bytes], ...(m.fields ?? [])]),
      ),
    report,
  );
