// Run by `go test ./web`, which builds the site and serves the native engine.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { after, describe, it } from "node:test";
import { host, launch, visit } from "./harness.js";

const browser = await launch();
after(() => browser.close());
const site = await host(process.env.SITE);
const axe = await readFile(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");

const onPage = (url, name, test, options) =>
  it(name, async () => {
    const page = await visit(browser, url, options);
    try {
      await test(page);
      assert.deepEqual(page.faults, []);
    } finally {
      await page.context().close();
    }
  });

const node = (page, description) => page.getByRole("button", { name: description }).waitFor();

for (const [transport, url] of Object.entries({ wasm: site, socket: process.env.SOCKET })) {
  describe(transport, () => {
    onPage(url, "fails over, explains it, rewinds and forks", async (page) => {
      await page.press("Kill");
      await page.locator("#log button", { hasText: "n4 promoted" }).click();
      await page.sees("n1 killed", "dialog");
      await page.sees("vote-request", ".sequence");
      await page.press(/Rewind to just before this/);
      await node(page, /^n4, replica of n1/);
      await page.getByLabel("Time", { exact: true }).fill("0");
      await page.sees("all slots served", "#health");
      await page.locator("[data-node=n2]").click();
      await page.sees("n2 is a master", "#node");
      await page.press("Kill");
      await page.press("Play");
      await page.sees("n5 promoted", "#log");
      assert.doesNotMatch(await page.locator("#log").innerText(), /n1 killed/);
    });

    onPage(url, "reshards, and shares a link that replays it", async (page) => {
      await page.press("Move 1000 slots here");
      await page.sees(/slot \d+ is moving from n2 to n1/, "#pane");
      await page.enter("wait until idle");
      await page.sees("reshard done", "#log");
      await page.press("Pause");
      await page.getByRole("button", { name: "Play" }).waitFor();
      const [log, clock] = [await page.locator("#log").innerText(), await page.locator("#clock").innerText()];
      await page.press("Share");
      const copy = await visit(browser, await page.getByLabel("Link", { exact: true }).inputValue());
      await copy.sees(clock, "#clock");
      await node(copy, /^n1, master · 6461 slots/);
      assert.equal(await copy.locator("#log").innerText(), log.replace(/[\d.]+s\n▸ wait until idle\n/, ""));
      await copy.context().close();
    });
  });
}

describe("the page", () => {
  onPage(site, "cuts a link, draws a partition and decodes a message", async (page) => {
    const centre = async (name) => {
      const box = await page.locator(`[data-node=${name}] .body`).boundingBox();
      return { x: box.x + box.width / 2, y: box.y + box.height / 2 };
    };
    await page.press("Stop traffic");
    await page.waitForTimeout(600);
    const [a, b, left] = [await centre("n3"), await centre("n5"), await centre("n6")];
    await page.mouse.click((a.x + b.x) / 2, a.y);
    await page.sees("link cut between n3 and n5", "#log");
    await page.mouse.move(left.x + 60, left.y - 100);
    await page.mouse.down();
    await page.mouse.move(left.x + 60, left.y + 100, { steps: 4 });
    await page.mouse.up();
    await page.sees(/network partitioned: .*\| n6|network partitioned: n6 \|/, "#log");
    await page.getByLabel("View").selectOption("n6");
    await node(page, /^n1, .*PFAIL, in truth/);
    await page.press("Pause");
    await page.getByRole("tab", { name: "Messages" }).click();
    await page.locator("#pane button", { hasText: "ping" }).first().click();
    await page.sees(/epoch/, "dialog");
  });

  onPage(site, "keeps users' text as text", async (page) => {
    const key = "<img/src=x/onerror=alert(1)>";
    await page.enter(`SET "${key}{b}" "${key}"`);
    await page.enter(`GET "${key}{b}"`);
    await page.getByLabel("Find a key's slot").fill(key);
    await page.sees(key, "#pane");
    for (const name of ["Requests", "Inspector"]) {
      await page.enter(name === "Inspector" ? "traffic off" : "status");
      await page.getByRole("tab", { name }).click();
      await page.sees(name === "Requests" ? key : "it knows", "#pane");
    }
    await page.press("Your cluster");
    await page.getByLabel("Keys", { exact: true }).fill(`{${key}}{}`);
    await page.press("Analyse");
    await page.sees(`{${key}} in slot`, "dialog");
    assert.equal(await page.locator("main img, dialog img").count(), 0);
  });

  for (const [fragment, message] of Object.entries({
    "run=1.AAAA": /damaged/,
    "run=99.AAAA": /upgrade it/,
    [`run=1.${"A".repeat(300000)}`]: /too long/,
    "lesson=nope": /no lesson/,
  })) {
    onPage(`${site}#${fragment}`, `says ${message} of a bad link, and still works`, async (page) => {
      await page.sees(message, "#notice");
      await page.press("Kill");
      await page.sees("n1 killed", "#log");
    });
  }

  onPage(site, "stops a scenario that would run for hours", async (page) => {
    await page.enter("wait 900h");
    await page.press("Stop");
    await page.press("Play");
    await page.enter("PING");
    await page.sees("PONG", "#log");
  });

  onPage(site, "opens a dropped file, and a pasted cluster", async (page) => {
    const dataTransfer = await page.evaluateHandle(() => {
      const data = new DataTransfer();
      data.items.add(new File([new Uint16Array([..."\ufeffsentinel\r\n"].map((c) => c.charCodeAt(0)))], "mine.lab"));
      return data;
    });
    await page.dispatchEvent("body", "drop", { dataTransfer });
    await node(page, /^s3, sentinel/);
    await page.press("Your cluster");
    const line = (letter, rest) => `${letter.repeat(40)} 192.0.2.1:700${rest}`;
    await page
      .getByLabel("CLUSTER NODES output")
      .fill(`${line("a", "0 myself,master - 0 0 1 connected 0-99")}\n${line("b", "1 master - 0 0 2 connected 200-16383")}`);
    await page.press("Diagnose");
    await page.sees("100 slots (100-199)", "dialog");
    await page.press(/What-if: copy/);
    await node(page, /^n2, master · 16184 slots/);
  });

  onPage(site, "leads through a lesson, in either language, and keeps the progress", async (page) => {
    await page.evaluate(() => localStorage.setItem("slotscope.progress", "{damaged"));
    await page.press("Lessons");
    await page.sees("set aside", "#notice");
    await page.press(/^MOVED/);
    const next = () => page.locator("#lesson [data-id=next][aria-disabled=false]").click();
    await page.press(/It refuses/);
    await page.press(/n1> SET/);
    await next();
    await page.sees("Follow it", "#lesson");
    await page.press("中文");
    await page.sees("某个节点", "#lesson");
    await page.press("English");
    await page.enter("n2> SET user:1 ada");
    await next();
    await page.press("The value");
    await page.press("Solution");
    await page.sees("Not quite", "#lesson");
    await next();
    await page.press(/> GET user:1/);
    await next();
    await page.sees("What to remember", "#lesson");
    await page.waitForFunction(() => localStorage.getItem("slotscope.progress").includes("moved"));
    assert.ok(await page.evaluate(() => Object.values(localStorage).includes("{damaged")));
  });

  onPage(process.env.REAL, "shows and breaks a real cluster, whose clock is fixed", async (page) => {
    await page.sees("cannot be paused", "#clock");
    await page.press("Kill");
    await page.sees("n4 promoted", "#log");
    await page.press("What-if");
    await page.getByRole("button", { name: "Pause" }).waitFor();
    await page.press("Back to the real cluster");
    await page.sees("cannot be paused", "#clock");
  });

  it("says why it could not load", async () => {
    const page = await browser.newPage();
    await page.route("**/engine.json", (route) => route.fulfill({ status: 404 }));
    await page.goto(site);
    await page.getByText("engine.json could not be fetched (HTTP 404)").waitFor();
    await page.close();
  });

  for (const [colorScheme, width, suffix] of [
    ["light", 1280, ""],
    ["dark", 1280, "#lesson=elections"],
    ["dark", 390, ""],
    ["light", 720, "?embed"],
  ]) {
    onPage(
      site + suffix,
      `has no serious axe finding: ${colorScheme}, ${width}, ${suffix}`,
      async (page) => {
        await page.evaluate(axe);
        const audit = async () => {
          const { violations } = await page.evaluate(() => window.axe.run());
          const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
          assert.deepEqual(
            serious.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`),
            [],
          );
          assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
        };
        await page.press("Pause");
        await audit();
        if (suffix !== "?embed") {
          await page.press("Lessons");
          await page.sees("Hash tags", "dialog");
          await audit();
        }
      },
      { colorScheme, viewport: { width, height: 800 }, reducedMotion: "reduce" },
    );
  }
});
