// The lesson beside the cluster, and the list of them all.

import { run, typeIn } from "./console.js";
import { closeDialog, openDialog, tile } from "./dialog.js";
import { button, byId, h, redraw } from "./dom.js";
import { ask } from "./engine.js";
import { download, fileButton } from "./files.js";
import { course, courseLoaded, label, setLanguage } from "./language.js";
import { openLesson, openLessonFile, openPlayground } from "./opening.js";
import { isPane } from "./panes.js";
import { addProgress, loadProgress, progressText } from "./progress.js";
import { slotMap } from "./slots.js";
import { caption } from "./stage.js";
import { act, causeOf, look, notify } from "./state.js";
import { keep } from "./storage.js";

const panel = byId("lesson");
const [head, body, foot] = [
  h("div", { id: "lesson-head" }),
  h("div", { id: "lesson-body", class: "stack", tabindex: 0 }),
  h("div", { id: "lesson-foot", class: "row" }),
];
panel.append(head, body, foot);

/** @param {Paragraph} spans */
const inline = (spans) =>
  spans.map(({ text, style }) => (style === "code" ? h("code", {}, text) : style ? h("strong", {}, text) : text));

/** @param {Paragraph[]} list @param {string} [look] */
const paragraphs = (list, look) => list.map((spans) => h("p", { class: look }, inline(spans)));

/** @param {() => unknown} [then] */
function languageButton(then) {
  const [other, name] = course.language === "zh" ? ["en", "English"] : ["zh", "中文"];
  const onclick = () => {
    keep("language", other);
    setLanguage(other).then(then);
  };
  return button(name, onclick, { lang: other, "data-id": "language" });
}

/** @param {NonNullable<LessonPage["question"]>} question */
function prediction({ text, options, chosen, answer }) {
  return h(
    "div",
    { class: "choices" },
    h("h4", {}, label("Predict")),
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
    answer >= 0 &&
      h("p", { class: answer === chosen ? "good" : "warning" }, answer === chosen ? label("Right") : label("Not quite")),
  );
}

/** @param {LessonPage} page */
const content = (page) => [
  h("h3", {}, page.heading),
  ...paragraphs(page.text, page.finished ? "callout" : undefined),
  page.question && prediction(page.question),
  page.try.length > 0 &&
    !page.passed &&
    h(
      "div",
      { class: "choices" },
      h("h4", {}, label("Try")),
      page.try.map(({ statement, tried }, i) =>
        button(
          [h("span", { class: tried ? "good" : "dim" }, tried ? "✓ " : "▶ "), h("code", {}, statement)],
          () => run(statement),
          { "data-id": `try-${i}`, title: label("run") },
        ),
      ),
    ),
  page.goals.length > 0 &&
    h(
      "div",
      { class: "goals" },
      h("h4", {}, label("Goals")),
      h(
        "ul",
        {},
        page.goals.map(({ met, want, have }) =>
          h(
            "li",
            {},
            h("b", { class: met ? "good" : "warning" }, met ? "✓" : "○"),
            want,
            !met && h("small", {}, `${label("now")}: ${have}`),
          ),
        ),
      ),
    ),
  ...(page.passed ? [] : paragraphs(page.hints, "callout hint")),
  page.finished && h("h3", {}, label("On real Redis")),
  ...paragraphs(page.then, page.finished ? undefined : "callout"),
  page.problem && h("p", { class: "bad" }, page.problem),
];

/** @param {LessonPage} page */
function controls(page) {
  /** @param {string} text @param {string} op @param {boolean} possible */
  const control = (text, op, possible) => possible && button(text, () => act(op), { "data-id": op });
  const following = course.lessons[course.lessons.findIndex(({ id }) => id === page.id) + 1];
  const onward = () => (!page.finished ? page.passed && act("next") : following ? openLesson(following.id) : listLessons());
  return [
    control(label("Back"), "back", page.step > 1),
    control(label("Hint"), "hint", page.more_hints && !page.passed),
    control(label("Solution"), "solve", page.solvable && !page.passed),
    control(label("Reset step"), "retry", page.solvable && !page.finished),
    control(label("Restart"), "restart", page.finished),
    button(page.finished ? label("Next lesson") : label("Next"), onward, {
      "data-id": "next",
      class: page.passed ? "primary" : undefined,
      style: "margin-left: auto",
      "aria-disabled": String(!page.passed),
    }),
  ];
}

/** @type {LessonPage | undefined} */
let last;

/** @param {LessonPage} page */
function enterStep(page) {
  slotMap.shade = page.pane === "keys" ? "keys" : "owner";
  look({
    lit: page.nodes,
    as: "",
    pane: isPane(page.pane) ? page.pane : "slots",
    ...(page.nodes.length > 0 && { selected: page.nodes[0] }),
  });
  caption("");
  body.scrollTop = 0;
  if (page.finished) addProgress([page.id]);
  // A step with nothing to click is answered in the console.
  else if (page.goals.length > 0 && page.try.length === 0 && innerWidth >= 800) typeIn("");
}

/** @param {LessonPage | undefined} page */
export function drawLesson(page) {
  const before = last;
  last = page;
  panel.hidden = !page;
  panel.parentElement?.classList.toggle("learning", Boolean(page));
  if (!page) return before && look({ lit: [] });
  panel.lang = course.language;
  redraw(head, [page.title, page.step, course.language], () => [
    h(
      "div",
      { class: "row" },
      h("h2", {}, page.title),
      languageButton(),
      button("✕", openPlayground, { "aria-label": label("Playground"), title: label("Playground") }),
    ),
    h(
      "div",
      { class: "steps", role: "img", "aria-label": `${Math.min(page.step, page.steps)}/${page.steps}` },
      Array.from({ length: page.steps }, (_, i) => h("span", { class: i < page.step ? "reached" : "" })),
    ),
  ]);
  redraw(body, { ...page, hashing: 0 }, () => content(page));
  redraw(foot, [page.id, page.step, page.passed, page.more_hints, page.solvable, course.language], () => controls(page));
  if (page.id !== before?.id || page.step !== before.step) enterStep(page);
  else if (
    page.passed !== before.passed ||
    page.hints.length !== before.hints.length ||
    page.goals.length !== before.goals.length
  )
    body.scrollTop = body.scrollHeight;
}

/** @param {string} file */
async function importProgress(file) {
  try {
    const { finished, too_new } = await ask("read-progress", { file });
    if (too_new) throw new Error("a later Slotscope wrote it");
    await addProgress(finished ?? []);
    listLessons();
  } catch (error) {
    closeDialog();
    notify(`That file was not imported: ${causeOf(error)}`);
  }
}

export async function listLessons() {
  await courseLoaded;
  const { finished } = await loadProgress();
  const tracks = [...new Set(course.lessons.map(({ track }) => track))];
  openDialog(
    label("Lessons"),
    h(
      "div",
      { class: "stack", lang: course.language },
      h(
        "p",
        { class: "row" },
        h(
          "span",
          { class: "dim", style: "flex: 1" },
          `${course.lessons.filter(({ id }) => finished.includes(id)).length}/${course.lessons.length} ${label("finished")}`,
        ),
        languageButton(listLessons),
      ),
      tracks.flatMap((track) => [
        h("h3", {}, track),
        h(
          "div",
          { class: "tiles" },
          course.lessons
            .filter((entry) => entry.track === track)
            .map(({ id, title, summary }) => tile(`${finished.includes(id) ? "✓ " : ""}${title}`, summary, () => openLesson(id))),
        ),
      ]),
      h(
        "p",
        { class: "row" },
        button(label("Export progress"), () => download("progress.json", progressText(finished))),
        fileButton(label("Import progress"), importProgress),
        fileButton(label("Open a lesson file"), openLessonFile),
      ),
    ),
  );
}
