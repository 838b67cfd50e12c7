// Each story, on the stage's own text.

import assert from "node:assert/strict";
import { describe } from "node:test";
import { collisions, reach, stage, stories } from "./stories.js";
import { audit, onPage, pane, phone, SOCKET } from "./suite.js";

// A story mostly waits for its slowed clock, so several are told at once.
describe("the stage", { concurrency: true }, () => {
  for (const [names, options] of [
    [["key", "crossslot", "replication", "machines", "hundred"], {}],
    [["atomic"], { reducedMotion: "reduce" }],
    [["redirect", "reshard"], { ...phone, locale: "zh-CN" }],
    [["failover", "sentinel"], { colorScheme: "dark", reducedMotion: "reduce" }],
    [["lost-write", "thirty"], { reducedMotion: "reduce" }],
  ]) {
    const tell = async (page) => {
      for (const name of names) {
        await stage(page, stories[name]);
        for (const moment of stories[name].moments) {
          await reach(page, moment);
          assert.deepEqual(await collisions(page), [], name);
        }
        if (name === "lost-write") {
          await pane(page, "Log");
          await page.sees(await page.locator("#health-lost").innerText(), "#log");
          assert.equal(await page.locator("#health .good").count(), 0);
          await page.press("Close the pane");
        }
        if (["key", "reshard", "failover"].includes(name)) await audit(page);
      }
    };
    onPage(SOCKET, `tells of ${names.join(", ")}`, tell, options);
  }
});
