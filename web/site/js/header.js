// The cluster's health, and the buttons at the top.

import { listLessons } from "./course.js";
import { openDialog, tile } from "./dialog.js";
import { byId, fields, h, setAttribute, setText } from "./dom.js";
import { ask } from "./engine.js";
import { showErrorBox } from "./errors.js";
import { fileButton } from "./files.js";
import { course, setLanguage, t } from "./language.js";
import { item, toggleMenu } from "./menus.js";
import { catalogue, open, openFile, openPlayground, openPreset } from "./opening.js";
import { forgetColours, messageLook } from "./paint.js";
import { share } from "./share.js";
import { look, state } from "./state.js";
import { keep, recall } from "./storage.js";
import { showYours } from "./yours.js";

const nextLanguage = () => course.names[(course.names.findIndex(([id]) => id === course.language) + 1) % course.names.length];

/** @param {Scene} scene */
export function drawHeader({ status }) {
  setText(byId("health-word"), status.word);
  setAttribute(byId("health-word"), "class", `badge ${status.tone}`);
  setText(byId("server"), status.server ?? "");
  setText(byId("health-lost"), status.lost ?? "");
  setText(byId("health-text"), status.text);
  setAttribute(byId("health"), "title", status.text);
  byId("what-if").hidden = !catalogue.real;
  setText(byId("what-if"), state.clock.fixed ? t("What-if") : t("Back to the real cluster"));
  setText(byId("language"), nextLanguage()[1]);
  setAttribute(byId("language"), "lang", nextLanguage()[0]);
}

async function switchLanguage() {
  const [language] = nextLanguage();
  keep("language", language);
  await setLanguage(language);
  Object.assign(catalogue, await ask("hello"));
  look();
}

/** @param {boolean} on */
export function present(on) {
  if (on === document.body.classList.contains("present")) return;
  document.body.classList.toggle("present", on);
  if (on) look({ pane: "" });
  // A browser may refuse, and the large type is worth having without.
  (on ? document.documentElement.requestFullscreen?.() : document.exitFullscreen?.())?.catch(() => {});
}

const showPresets = () =>
  openDialog(
    t("Presets"),
    h(
      "div",
      { class: "tiles" },
      catalogue.presets.map((preset) => tile(preset.title, preset.summary, () => openPreset(preset))),
    ),
    h(
      "p",
      { class: "row" },
      fileButton(t("Open a .lab file"), openFile),
      h("span", { class: "dim" }, t("or drop one on the page.")),
    ),
  );

function showHelp() {
  const types = ["meet", "fail", "vote-request", "vote", "update", "publish", "redirect", "error"];
  openDialog(
    t("Help"),
    h(
      "p",
      {},
      t(
        "Read the stage from the top: a client, the hash of its key, the 16,384 slots, the master that owns the slot, and its replica. Click a node to act on it, a message to decode it, and an event in the log to ask why. Drag a line across the picture to split the network.",
      ),
    ),
    h(
      "p",
      {},
      t(
        "In the Gossip view a filled square is a master, a ring a replica, and a diamond a sentinel. An arc is a timer running out. Small dots are pings, pongs, requests and replication.",
      ),
    ),
    h(
      "p",
      { class: "row" },
      types.map((type) => h("b", { style: `color: var(--${messageLook(type)[1]})` }, `${messageLook(type)[0]} ${type}`)),
    ),
    h("h3", {}, t("Keyboard")),
    fields([
      [t("Space"), t("Pause or play")],
      ["[", t("Rewind 5 seconds")],
      [".", t("Next message")],
      ["n", t("Next event")],
      [":", t("Console")],
      ["g", t("Gossip")],
      ["p", t("Present")],
      ["PgUp PgDn", t("While presenting a lesson: back; solve, then go on")],
    ]),
    h("h3", {}, t("Statements")),
    catalogue.statements.map(({ usage, meaning }) => h("p", {}, h("code", {}, h("b", {}, usage)), h("br"), meaning)),
  );
}

const darkness = matchMedia("(prefers-color-scheme: dark)");
const isDark = () => (document.documentElement.dataset.theme ?? (darkness.matches ? "dark" : "light")) === "dark";

/** @param {string | null} [theme] */
function setTheme(theme) {
  if (theme) document.documentElement.dataset.theme = theme;
  forgetColours();
  look();
}

function switchTheme() {
  const theme = isDark() ? "light" : "dark";
  keep("theme", theme);
  setTheme(theme);
}

/** It repeats the buttons that a narrow screen or a lesson leaves out. */
const showMore = () =>
  toggleMenu(byId("more"), () => {
    const hidden = ["lessons", "explain", "presets", "share", "language", "paced", "gossip", "panes"]
      .map(byId)
      .filter((b) => !b.offsetParent);
    return [
      [hidden.map((b) => [b.id, b.ariaPressed]), isDark()],
      () => [
        ...hidden.map((b) => item(b.textContent ?? "", () => b.click(), { aside: b.ariaPressed === "true" ? "✓" : "" })),
        item(t("Your cluster"), showYours),
        item(t("Present"), () => present(true), { aside: "p" }),
        item(isDark() ? t("Light theme") : t("Dark theme"), switchTheme),
        item(t("Help"), showHelp),
      ],
    ];
  });

setTheme(recall("theme"));
darkness.onchange = () => setTheme();
document.onfullscreenchange = () => document.fullscreenElement || present(false);
for (const [id, onclick] of Object.entries({
  lessons: listLessons,
  presets: showPresets,
  explain: showErrorBox,
  "what-if": () =>
    state.clock.fixed ? open("what-if", {}, { tip: t("This is a simulated copy with no data.") }) : openPlayground(),
  share,
  language: switchLanguage,
  more: showMore,
  leave: () => present(false),
}))
  byId(id).onclick = onclick;
