// What the stage has to tell. Each moment is a line to type, if any, and the text that is then to appear in each place.

import { deflateSync } from "node:zlib";

const six = "cluster masters=3 replicas=1 node-timeout=2s";
const card = (name) => `[data-node=${name}]`;
const odd = Array.from({ length: 400 }, (_, i) => 2 * i + 1);

export const stories = {
  key: {
    setup: `${six}\n> MSET {user:1}:name ada\n> SET bar 1\n> SET foo 2`,
    moments: [
      { type: "SET {user:1}:cart pen", see: { ".hashed b": "user:1", ".step-2 .slot": "10778", "#falling": "{user:1}:cart" } },
      { see: { ".key-tick": "user:1 → 10778", [card("n2")]: "{user:1}:cart", [card("n5")]: "{user:1}:cart", "#labels": /2 OK/ } },
    ],
  },
  crossslot: {
    setup: six,
    moments: [
      { type: "MSET foo 1 bar 2", see: { "#labels": /bar → 5061.*foo → 12182.*CROSSSLOT/s } },
      {
        type: "MSET {bar}a 1 {bar}b 2",
        see: { ".key-tick": /2.* → 5061/, [card("n1")]: /\{bar\}a.*\{bar\}b/s, "#labels": /2 OK/ },
      },
      { type: "fill 900 {shop}:%d", see: { ".hot-tick": /\{shop\}.*900/ } },
    ],
  },
  redirect: {
    setup: `${six}\n> SET bar 1\nreshard slots 4000-5460 to n2`,
    moments: [
      { see: { ".client .span.stale": "", ".remark.warning": "1461" } },
      { type: "GET bar", see: { "#labels": /n1: 1 GET bar.*2 MOVED n2.*n2: 3 GET bar.*4 "1"/s } },
      { type: "n3> GET bar", see: { "#labels": /n3: 1 GET bar.*2 MOVED n2/s } },
    ],
  },
  reshard: {
    setup: `${six}\n> MSET {shop}:gone apple {shop}:here pear\nn2> CLUSTER SETSLOT 3808 IMPORTING $n1\nn1> CLUSTER SETSLOT 3808 MIGRATING $n2`,
    moments: [
      {
        type: "n1> MIGRATE 127.0.0.1 $n2.port {shop}:gone 0 5000",
        see: { ".label.migrate": "{shop}:gone", ".open-tick": "3808" },
      },
      {
        type: "GET {shop}:gone",
        see: { "#labels": /2 ASK n2.*3 ASKING, GET.*4 "apple"/s, ".key.gone": "{shop}:gone", [card("n2")]: "{shop}:gone" },
      },
      { type: "fix", see: { "#ruler [title^='3808–3808 n2']": "", [card("n2")]: "{shop}:here" } },
    ],
  },
  atomic: {
    setup: `${six}\nfill 12 {shop}:%d\nfill 12 {b}:%d\ntraffic on rate=20 keys=12 pattern={b}:%d`,
    moments: [
      {
        type: "reshard 4000 from n1 to n2 method=atomic batch=6 pace=500ms",
        see: { ".label.migrate": "{b}:", ".open-tick": "→ n2", [`${card("n1")} .timer`]: "24" },
      },
      { see: { [`${card("n2")} .key.hidden`]: "{b}:", [`${card("n5")} .note`]: "12", "#ruler [title^='0–5460 n1']": "" } },
      { see: { [`${card("n2")} .note`]: "24", ".label.news": "", "#ruler [title^='0–5460 n1']": "" } },
      { see: { "#ruler [title^='0–3999 n2']": "", [`${card("n1")} .key.hidden`]: "" } },
    ],
  },
  failover: {
    setup: `${six}\nfill 30 app:%d\ntraffic on rate=20 keys=30`,
    moments: [
      { type: "kill n1", see: { ".timer": "n1", ".span.down": "0" } },
      { see: { [`${card("n1")} .counted`]: /n[23]/, "#labels": "PFAIL n1" } },
      { see: { [`${card("n1")} .role`]: /\bFAIL/, ".label.canvass": "n4 →", ".canvass .aim": "" } },
      { see: { [`${card("n4")}.replica .counted`]: /n[23]/, ".label.vote": "→ n4" } },
      { see: { [`${card("n4")}.master .tally`]: /n[23]n[23]/, "#ruler [title^='0–5460 n4']": "" } },
    ],
  },
  "lost-write": {
    setup: `${six}\ntraffic on rate=20 writes=100% pattern={b}%d\nwait 1s`,
    moments: [
      {
        type: "partition n1,app | rest",
        see: {
          ".label.request": "→ OK",
          ".remark": ": n1, app",
          [`${card("n1")} .at-risk`]: "{b}",
          [`${card("n1")} .note.bad`]: /\d\d/,
        },
      },
      { see: { [`${card("n4")}.master`]: "n4", ".corridor": "", [`${card("n1")} .at-risk`]: "{b}" } },
      { type: "heal", see: { [`${card("n1")} .key.lost`]: "{b}", "#health-lost": /\d+/ } },
    ],
  },
  sentinel: {
    setup: "sentinel replicas=2 sentinels=3 down-after=2s\n> SET k v",
    moments: [
      { type: "kill n1", see: { ".sentinel .timer": "n1" } },
      { see: { ".label.vote": /s\d → s\d/ } },
      { see: { "#labels": "REPLICAOF NO ONE" } },
      { see: { ".master.running": /n[23]/ } },
    ],
  },
  replication: {
    setup: "replication replicas=2",
    moments: [{ type: "SET k v", see: { [`${card("n2")} .key`]: "k", [`${card("n3")} .key`]: "k", "#labels": /2 OK/ } }],
  },
  machines: {
    setup:
      "cluster masters=3 replicas=1 node-timeout=2s\nmachine rack-a n1,n5\nmachine rack-b n2,n6\nmachine rack-c n3,n4\nfill 20",
    moments: [
      { type: "cut n2 n3", see: { [`${card("n1")} .machine`]: "rack-a", "#labels": "n2 ↔ n3", ".snip": "", ".sample": "key:" } },
    ],
  },
  thirty: {
    setup: `cluster masters=15 replicas=1 node-timeout=2s\nfill 500\nreshard slots ${odd} to n15`,
    moments: [
      { type: "kill n3", see: { [`${card("n18")}:not(.slim) .counted`]: "", ".span.mixed": "", [`${card("n30")}.slim`]: "n30" } },
    ],
  },
  hundred: {
    setup: "cluster masters=50 replicas=1 node-timeout=2s",
    moments: [{ type: "SET foo 1", see: { ".master:not(.slim) .key": "foo", [card("n100")]: "n100", "#labels": /2 OK/ } }],
  },
};

export const linkTo = (scenario) => `run=1.${deflateSync(scenario).toString("base64url")}`;

/** Puts a story's cluster on the stage, paused at a time after its setup. */
export async function stage(page, { setup }) {
  // The story before may still be paused at that very time.
  const at = (await page.locator("#clock").textContent()) === "8.00s" ? 8010 : 8000;
  await page.evaluate((hash) => Object.assign(location, { hash }), `${linkTo(setup)}&t=${at}`);
  await page.waitForFunction(
    (clock) => document.querySelector("#play.primary") && document.querySelector("#clock").textContent === clock,
    `${(at / 1000).toFixed(2)}s`,
  );
}

/** Runs in the page, so that no moment can pass between two looks. */
async function watch([type, wanted, patience]) {
  const frame = () => new Promise(requestAnimationFrame);
  const [play, line] = ["#play", "#line"].map((id) => document.querySelector(id));
  const holds = ([place, text]) => [...document.querySelectorAll(place)].some((e) => new RegExp(text, "s").test(e.textContent));
  play.click();
  if (type) Object.assign(line, { value: type }).form.requestSubmit();
  while (play.matches(".primary")) await frame();
  for (const end = performance.now() + patience; !wanted.every(holds); await frame()) {
    if (performance.now() > end)
      throw new Error(`${wanted.filter((w) => !holds(w))} never came: ${document.querySelector("#stage").textContent}`);
  }
  play.click();
  while (!play.matches(".primary")) await frame();
  await Promise.allSettled(document.getAnimations().map((animation) => animation.finished));
}

/** Plays on with a moment's line, and pauses at the first frame that has all of its texts. */
export function reach(page, { type, see }) {
  const wanted = Object.entries(see).map(([place, text]) => [place, text.source ?? text.replace(/[{}]/g, "\\$&")]);
  return page.evaluate(watch, [type, wanted, 120000]);
}

/** Lists the labels, cards and clients that cover one another or leave the picture. A key that rides may pass things. */
export const collisions = (page) =>
  page.evaluate(() => {
    const frame = document.querySelector("#stage").getBoundingClientRect();
    const things = [...document.querySelectorAll("#picture :is(.label:not(.migrate), .node, .client, #ruler:not([hidden]))")];
    const boxes = things.map((thing) => thing.getBoundingClientRect());
    const meet = (a, b) =>
      Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
    return boxes.flatMap((box, i) => [
      ...(box.left < frame.left || box.right > frame.right || box.top < frame.top ? [`${things[i].textContent} is outside`] : []),
      ...boxes.flatMap((other, j) =>
        j < i && meet(box, other) ? `${things[i].textContent} covers ${things[j].textContent}` : [],
      ),
    ]);
  });
