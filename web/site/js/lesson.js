// The lesson's card: its step, the prompt and the way on.

import { comparisonCard } from "./compare.js";
import { run, typeIn } from "./console.js";
import { openLessonAfter } from "./course.js";
import { button, byId, h, redraw } from "./dom.js";
import { t } from "./language.js";
import { followStep, openIncident, openPlayground } from "./opening.js";
import { addProgress } from "./progress.js";
import { levels, scoreCard } from "./score.js";
import { act, look, state } from "./state.js";

const [panel, head, body, foot, talk] = ["lesson", "lesson-head", "lesson-body", "lesson-foot", "talk"].map(byId);
// The stage itself shows keys, slots and requests, so a step that points at those needs no pane.
export const OFF_STAGE = ["hashing", "beliefs", "messages", "traffic"];

/** A line must not break inside a word such as --cluster-from. @param {string} text */
const code = (text) =>
  h(
    "code",
    {},
    text.split(/( )/).map((word) => (word.includes("-") ? h("span", { class: "whole" }, word) : word)),
  );

/** @param {Paragraph} spans */
const inline = (spans) => spans.map(({ text, style }) => (style === "code" ? code(text) : style ? h("strong", {}, text) : text));

/** @param {Paragraph[]} list @param {string} [look] */
const paragraphs = (list, look) => list.map((spans) => h("p", { class: look }, inline(spans)));

/** @param {NonNullable<LessonPage["question"]>} question */
function prediction({ text, options, chosen, answer, why }) {
  return h(
    "div",
    { class: "choices" },
    h("h4", {}, t("Predict")),
    h("p", {}, inline(text)),
    options.map((option, i) => {
      const [mark, tone] =
        i === answer ? ["✓ ", "good"] : i === chosen ? (answer < 0 ? ["▸ ", ""] : ["✗ ", "bad"]) : ["", chosen < 0 ? "" : "dim"];
      return button([mark, ...inline(option)], () => act("choose", { number: i }), {
        "data-id": `option-${i}`,
        class: `${tone} ${i === chosen ? "chosen" : ""}`,
        "aria-disabled": String(chosen >= 0),
      });
    }),
    answer >= 0 && h("p", { class: answer === chosen ? "good" : "warning" }, answer === chosen ? t("Right") : t("Not quite")),
    why && h("p", {}, inline(why)),
  );
}

/** @param {LessonPage["try"]} list */
const suggestions = (list) =>
  h(
    "div",
    { class: "choices" },
    h("h4", {}, t("Try")),
    list.map(({ statement, tried }, i) =>
      button([h("span", { class: tried ? "good" : "dim" }, tried ? "✓ " : "▶ "), code(statement)], () => run(statement), {
        "data-id": `try-${i}`,
      }),
    ),
  );

/** @param {LessonPage["goals"][0]} goal */
const goalItem = ({ met, want, have }) =>
  h(
    "li",
    {},
    h("b", { class: met ? "good" : "warning" }, met ? "✓" : "○"),
    want,
    !met && have && h("small", {}, t("now: %s", have)),
  );

/** The card from top to bottom. Each part is there only while the step has it. @param {LessonPage} page */
const content = (page) => [
  h("h3", {}, page.heading),
  ...paragraphs(page.text, page.finished ? "callout" : undefined),
  page.question && prediction(page.question),
  page.try.length > 0 && !page.passed && suggestions(page.try),
  page.goals.length > 0 && h("div", { class: "goals" }, h("h4", {}, t("Goals")), h("ul", {}, page.goals.map(goalItem))),
  ...(page.passed ? [] : paragraphs(page.hints, "callout hint")),
  page.feedback && h("p", { class: "callout hint", role: "status" }, inline(page.feedback)),
  page.finished && h("h3", {}, t("On real Redis")),
  page.comparison && comparisonCard(page.comparison),
  ...paragraphs(page.then, page.finished ? undefined : "callout"),
  page.later && h("h3", {}, t("On later servers")),
  ...paragraphs(page.later ?? []),
  page.score && scoreCard(page.score),
  page.finished && page.seed !== undefined && levels(),
  page.problem && h("p", { class: "bad" }, page.problem),
];

/** @param {LessonPage} page */
function controls(page) {
  /** @param {string} text @param {string} op @param {boolean} possible */
  const control = (text, op, possible) => possible && button(text, () => act(op), { "data-id": op, class: "quiet" });
  const after = () => (page.level ? openIncident(page.level) : openLessonAfter(page.id));
  const onward = () => (page.finished ? after() : page.passed && act("next"));
  const [next, last] = [
    page.kind === "incident" ? t("Debrief") : t("Next"),
    page.level ? t("Another incident") : t("Next lesson"),
  ];
  const waiting =
    page.question?.chosen === -1
      ? t("Make a prediction first.")
      : page.trial
        ? t("Run the trial first.")
        : t("Meet the goals first.");
  return [
    control(t("Back"), "back", page.step > 1),
    control(t("Hint"), "hint", page.more_hints && !page.passed),
    control(t("Solution"), "solve", page.solvable && !page.passed),
    control(t("Reset step"), "retry", page.solvable && !page.finished),
    control(page.replaying ? t("Back to your cluster") : t("Replay the worst"), "replay", Boolean(page.replayable)),
    page.trial &&
      button(t("Run the trial"), () => act("trial"), { "data-id": "trial", class: page.passed ? "quiet" : "primary" }),
    control(t("Restart##lesson"), "restart", page.finished),
    button(page.finished ? last : next, onward, {
      "data-id": "next",
      class: page.passed ? "primary" : undefined,
      title: page.passed ? undefined : waiting,
      "aria-disabled": String(!page.passed),
    }),
  ];
}

/** @param {LessonPage} page */
const heading = (page) => [
  h(
    "div",
    { class: "row" },
    h("h2", {}, page.title),
    button("✕", () => openPlayground(), { class: "quiet", "aria-label": t("Leave the lesson"), title: t("Leave the lesson") }),
  ),
  h(
    "div",
    { class: "steps", role: "img", "aria-label": t("Step %d of %d", Math.min(page.step, page.steps), page.steps) },
    Array.from({ length: page.steps }, (_, i) => h("span", { class: i < page.step ? "reached" : "" })),
  ),
];

/** @param {LessonPage} page @param {boolean} moved whether it is from another step of the same lesson */
function enterStep(page, moved) {
  look({
    lit: page.nodes,
    as: "",
    gossip: page.pane === "messages",
    pane: OFF_STAGE.includes(page.pane) ? page.pane : "",
    ...(page.nodes.length > 0 && { selected: page.nodes[0] }),
  });
  body.scrollTop = 0;
  // A link to the closing page is not the lesson done.
  if (page.finished && moved) addProgress({ finished: [page.id] });
}

/** The end of the card, or as much of it as leaves a comparison's top in view. */
function showNews() {
  body.scrollTo(0, body.scrollHeight);
  const top = body.querySelector(".comparison")?.getBoundingClientRect().top ?? Infinity;
  body.scrollBy(0, Math.min(top - body.getBoundingClientRect().top, 0));
}

/** @param {LessonPage | undefined} page @returns {boolean} whether a step has just been entered */
export function drawLesson(page) {
  const { lesson: before } = state;
  state.lesson = page;
  if (Boolean(page) !== Boolean(before)) {
    panel.hidden = !page;
    document.body.classList.toggle("learning", Boolean(page));
    byId(page ? "lesson-talk" : "dock").append(talk);
    if (!page) look({ lit: [], pane: "", gossip: false });
  }
  if (!page) return false;
  const moved = page.id === before?.id && page.seed === before.seed;
  const entered = !before || !moved || page.step !== before.step;
  panel.classList.toggle("on-call", page.kind === "incident" && !page.passed);
  byId("lesson-talk").hidden = page.goals.length === 0;
  redraw(head, [page.title, page.step], () => heading(page));
  redraw(body, { ...page, hashing: 0 }, () => content(page));
  redraw(
    foot,
    [
      page.id,
      page.seed,
      page.step,
      page.passed,
      page.more_hints,
      page.solvable,
      page.question?.chosen,
      page.trial,
      page.replayable,
      page.replaying,
    ],
    () => controls(page),
  );
  if (page.earned && page.earned !== before?.earned) addProgress({ best: { [page.id]: page.earned } });
  if (entered) enterStep(page, moved);
  else if (
    page.passed !== before.passed ||
    page.hints.length !== before.hints.length ||
    page.goals.length !== before.goals.length ||
    JSON.stringify([page.feedback, page.score]) !== JSON.stringify([before.feedback, before.score])
  )
    // The reply under it has yet to take its room.
    requestAnimationFrame(showNews);
  // A step with nothing to click is answered at the prompt. On a phone its keyboard would cover the text.
  if ((entered || before.goals.length === 0) && page.goals.length > 0 && page.try.length === 0 && innerWidth >= 800) typeIn("");
  // A frame that was asked for before Back was pressed still has the step that is being left.
  if (entered || document.documentElement.lang !== panel.lang) followStep(page, moved);
  panel.lang = document.documentElement.lang;
  return entered;
}
