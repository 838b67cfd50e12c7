// The cluster's health, and the buttons at the top.

import { openDialog, tile } from "./dialog.js";
import { button, byId, fields, h, setText } from "./dom.js";
import { ask } from "./engine.js";
import { download, fileButton } from "./files.js";
import { listLessons } from "./lesson.js";
import { catalogue, open, openFile, openPlayground, openPreset, setFragment } from "./opening.js";
import { forgetColours, messageLook } from "./paint.js";
import { causeOf, look, notify, state } from "./state.js";
import { keep, recall } from "./storage.js";
import { showYours } from "./yours.js";

/** @param {View} view */
export function drawHeader(view) {
  setText(byId("health-word"), view.health);
  byId("health-word").className = view.health;
  setText(
    byId("health-text"),
    [view.summary, view.procedure && `running: ${view.procedure}`, view.mode !== "simulated" && view.mode]
      .filter(Boolean)
      .join(" · "),
  );
  byId("what-if").hidden = !catalogue.real;
  setText(byId("what-if"), view.mode === "simulated" ? "Back to the real cluster" : "What-if");
}

const showPresets = () =>
  openDialog(
    "Presets",
    h(
      "div",
      { class: "tiles" },
      catalogue.presets.map((preset) => tile(preset.title, preset.summary, () => openPreset(preset))),
    ),
    h("p", { class: "row" }, fileButton("Open a .lab file", openFile), h("span", { class: "dim" }, "or drop one on the page.")),
  );

/** @param {string} name @param {string} value */
function copyable(name, value) {
  const field = h("input", { value, readonly: true, "aria-label": name, style: "flex: 1" });
  field.onfocus = () => field.select();
  const copy = button(`Copy ${name.toLowerCase()}`, () =>
    navigator.clipboard.writeText(value).then(
      () => setText(copy, "Copied"),
      () => field.focus(),
    ),
  );
  return h("p", { class: "row" }, field, copy);
}

async function share() {
  try {
    const text = await ask("save");
    const page = location.origin + location.pathname;
    const links = await ask("share").then(
      (fragment) => {
        setFragment(fragment);
        return [
          copyable("Link", `${page}#${fragment}`),
          copyable("Embed code", `<iframe src="${page}?embed#${fragment}" width="720" height="560" title="Slotscope"></iframe>`),
        ];
      },
      (error) => h("p", { class: "warning" }, causeOf(error)),
    );
    openDialog(
      "Share this run",
      h("p", {}, "The link holds the whole run and this moment. It also opens with ", h("code", {}, "slotscope 'LINK'"), "."),
      links,
      h(
        "p",
        {},
        button("Download as a .lab file", () => download("run.lab", text)),
      ),
      h("pre", { class: "dim" }, text.slice(0, 4000)),
    );
  } catch (error) {
    notify(causeOf(error));
  }
}

function showHelp() {
  const types = ["meet", "fail", "vote-request", "vote", "update", "publish", "redirect", "error"];
  openDialog(
    "Help",
    h(
      "p",
      {},
      "A filled square is a master, a ring a replica, a diamond a sentinel; a shard keeps its colour. An arc is a timer running out. Click a node to select it, a link to cut it, a message to decode it, and an event to ask why.",
    ),
    h(
      "p",
      { class: "row" },
      "Small dots are pings, pongs, requests and replication.",
      types.map((type) => h("b", { style: `color: var(--${messageLook(type)[1]})` }, `${messageLook(type)[0]} ${type}`)),
    ),
    h("h3", {}, "Keys"),
    fields([
      ["space", "pause or play"],
      ["[", "rewind 5 s"],
      [".", "step to the next message"],
      ["n", "step to the next notable event"],
      [":", "go to the console"],
      ["↑ ↓ enter", "in the log, choose an event and ask why"],
    ]),
    h("h3", {}, "Statements"),
    catalogue.statements.map(({ usage, meaning }) => h("p", {}, h("code", {}, h("b", {}, usage)), h("br"), meaning)),
  );
}

const darkness = matchMedia("(prefers-color-scheme: dark)");

/** @param {string | null} [theme] */
function setTheme(theme) {
  if (theme) document.documentElement.dataset.theme = theme;
  forgetColours();
  look();
}

setTheme(recall("theme"));
darkness.onchange = () => setTheme();
byId("theme").onclick = () => {
  const theme = (document.documentElement.dataset.theme ?? (darkness.matches ? "dark" : "light")) === "dark" ? "light" : "dark";
  keep("theme", theme);
  setTheme(theme);
};
byId("what-if").onclick = () =>
  state.view?.mode === "simulated" ? openPlayground() : open("what-if", {}, { tip: "This is a simulated copy with no data." });
for (const [id, onclick] of Object.entries({
  lessons: listLessons,
  presets: showPresets,
  yours: showYours,
  share,
  help: showHelp,
}))
  byId(id).onclick = onclick;
