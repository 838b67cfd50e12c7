// The page round the stage. The stage's own tests run first, in the same browser.

import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { visit } from "./harness.js";
import "./stage.js";
import { linkTo } from "./stories.js";
import { audit, browser, node, onPage, pane, phone, REAL, SOCKET, site } from "./suite.js";

describe("the page", { concurrency: 2 }, () => {
  onPage(site, "fails over in WebAssembly, explains it, rewinds, forks and shares", async (page) => {
    await page.sees("Redis Cluster", "h1");
    await page.press("Kill a master");
    await page.enter("wait until n4 role master");
    await pane(page, "Log");
    await page.locator("#log button", { hasText: "n4 promoted" }).click();
    await page.sees("n1 killed", "dialog");
    await page.sees("vote-request", ".sequence");
    await page.press(/Rewind to just before this/);
    await node(page, /^n4, (replica|candidate)/);
    await page.getByLabel("Time", { exact: true }).fill("0");
    await page.sees("all slots served", "#health");
    await page.locator("[data-node=n2]").click();
    await page.sees("n2 is a master", "#menu");
    await page.locator("#menu [aria-disabled=true]", { hasText: "n2 still owns slots" }).waitFor();
    await page.press(/^Kill kill n2/);
    await page.enter("wait until n5 role master");
    await node(page, "n5, master");
    await page.sees("n5 promoted", "#log");
    assert.doesNotMatch(await page.locator("#log").innerText(), /n1 killed/);

    const clock = await page.locator("#clock").innerText();
    await page.press("Share");
    const [moment, loop] = await Promise.all([/^This moment/, /^A loop/].map((name) => page.getByLabel(name).inputValue()));
    const copy = await visit(browser, SOCKET + new URL(moment).hash);
    await copy.sees(clock, "#clock");
    await node(copy, "n5, master");
    await copy.evaluate(() => localStorage.setItem("slotscope.paced", "off"));
    await copy.goto(`${SOCKET}?embed${new URL(loop).hash}`);
    for (const name of [/^n2, killed/, "n5, master", "n5, replica of n2"]) await node(copy, name);
    await copy.context().close();
  });

  onPage(SOCKET, "cuts links, draws a partition, and shows the gossip", async (page) => {
    const box = (name) => page.locator(`[data-node=${name}]`).boundingBox();
    await page.press("Slow motion");
    const [master, replica, last] = [await box("n2"), await box("n5"), await box("n3")];
    await page.mouse.click(master.x + master.width / 2, (master.y + master.height + replica.y) / 2);
    await page.sees("n2 ↔ n5 cut", "#labels");
    await page.mouse.move(last.x - 20, last.y - 10);
    await page.mouse.down();
    await page.mouse.move(last.x - 20, last.y + 200, { steps: 4 });
    await page.mouse.up();
    await page.locator(".remark", { hasText: "partition: n3, n6" }).waitFor();
    await page.locator("[data-node=n6]").click();
    await page.press("See it as n6 does");
    await page.press("Gossip");
    await node(page, /^n1, .*PFAIL, in truth/);
    await page.press("Pause");
    await pane(page, "Messages");
    await page.locator("#pane button", { hasText: "ping" }).first().click();
    await page.sees(/epoch/, "dialog");
  });

  onPage(SOCKET, "pauses on Space whatever was clicked, and then asks for nothing", async (page) => {
    await page.press("Add a shard");
    await page.keyboard.press("Space");
    await page.sees("paused", "#pace");
    await page.evaluate(async () => {
      const frames = async (count) => {
        for (let i = 0; i < count; i++) await new Promise(requestAnimationFrame);
      };
      let quiet = 0;
      const { send } = WebSocket.prototype;
      WebSocket.prototype.send = function (text) {
        quiet = 0;
        send.call(this, text);
      };
      for (let tries = 0; quiet++ < 3; await frames(10)) if (tries++ > 30) throw new Error("a paused page goes on asking");
    });
    await page.keyboard.press("Space");
    await node(page, "n8, replica of n7");
    assert.equal(await page.locator(".node").count(), 8);
    await page.locator("#ruler [title*=n7]").first().waitFor();
    await page.enter("wait 900h");
    await page.press("Stop");
    await page.press("Play");
    await page.enter("PING");
    await page.sees("PONG", "#reply");
  });

  onPage(SOCKET, "keeps users' text as text", async (page) => {
    const key = "<img/src=x/onerror=alert(1)>";
    await page.press("Slow motion");
    await page.enter(`SET "${key}{b}" "${key}"`);
    await page.sees(key, ".command");
    await pane(page, "Slots");
    await page.getByLabel("Find a key's slot").fill(key);
    await page.sees(key, "#pane");
    await page.enter("traffic off");
    for (const [name, text] of Object.entries({
      Requests: key,
      Log: key,
      Inspector: "it knows",
      Traffic: /\d+ ok/,
      Beliefs: "Each row",
    })) {
      await pane(page, name);
      await page.sees(text, "#pane");
    }
    await page.press("Menu");
    await page.press("Your cluster");
    await page.getByLabel("Its keys").fill(`{${key}}{}`);
    await page.press("Analyse");
    await page.sees(`{${key}} in slot`, "dialog");
    assert.equal(await page.locator("#scene img, #pane img, #reply img, dialog img").count(), 0);
  });

  onPage(`${SOCKET}#run=1.AAAA`, "says what is wrong with a link, and opens files and a pasted cluster", async (page) => {
    await page.sees(/damaged/, "#notice");
    for (const [hash, message] of Object.entries({
      "run=99.AAAA": /upgrade it/,
      [`run=1.${"A".repeat(300000)}`]: /too long/,
      "lesson=nope": /no lesson/,
    })) {
      await page.evaluate((hash) => Object.assign(location, { hash }), hash);
      await page.sees(message, "#notice");
    }
    await page.press("Kill a master");
    await node(page, /^n1, killed/);
    await page.drop([..."\ufeffsentinel\r\n"].map((c) => c.charCodeAt(0)));
    await node(page, /^s3, sentinel/);
    await page.press("Menu");
    await page.press("Your cluster");
    const line = (letter, rest) => `${letter.repeat(40)} 192.0.2.1:700${rest}`;
    await page
      .getByLabel("CLUSTER NODES output")
      .fill(`${line("a", "0 myself,master - 0 0 1 connected 0-99")}\n${line("b", "1 master - 0 0 2 connected 200-16383")}`);
    await page.press("Diagnose");
    await page.sees("100 slots (100-199)", "dialog");
    await page.press(/What-if: copy/);
    await page.locator("#ruler [title^='200–16383 n2']").waitFor();
  });

  onPage(SOCKET, "leads through a lesson in either language, and keeps its step and the progress", async (page) => {
    await page.evaluate(() => localStorage.setItem("slotscope.progress", "{damaged"));
    await page.press("Slow motion");
    await page.press("Lessons");
    await page.sees("set aside", "#notice");
    await page.press(/^MOVED/);
    const next = () => page.locator("#lesson [data-id=next][aria-disabled=false]").click();
    await page.press(/It refuses/);
    assert.ok((await page.locator(":is(button, input, select):not(.name):visible").count()) <= 20);
    await page.press(/n1> SET/);
    await page.sees("MOVED", "#lesson #reply");
    await next();
    await page.sees("Follow it", "#lesson");
    await page.reload();
    await page.sees("Follow it", "#lesson");
    await page.goBack();
    await page.sees("It refuses", "#lesson");
    await page.goForward();
    await page.press("中文");
    await page.sees("某个节点", "#lesson");
    await page.sees("主节点", "#cards");
    await page.press("分享");
    assert.match(await page.getByLabel("课程的这一步").inputValue(), /#lesson=moved&step=2&lang=zh$/);
    await page.press("关闭");
    await page.press("English");
    await page.enter("n2> SET user:1 ada");
    await next();
    await page.press(/The value of its copy/);
    await page.press("Solution");
    await page.sees("Not quite", "#lesson");
    await next();
    await page.enter("redis-cli -c -p 30002 GET user:1");
    await next();
    await page.sees("What to remember", "#lesson");
    await page.waitForFunction(() => localStorage.getItem("slotscope.progress").includes("moved"));
    assert.ok(await page.evaluate(() => Object.values(localStorage).includes("{damaged")));
  });

  onPage(`${SOCKET}#lesson=rolling-upgrade`, "names the servers, and compares their runs", async (page) => {
    await page.sees("Redis 7.0", "#server");
    await page.press(/Yes, as the node/);
    await page.press("Solution");
    await page.sees("Redis 7.0 + Valkey 8.0", "#server");
    await page.sees("Valkey 8.0", "[data-node=n4]");
    await page.sees("unknown subcommand", ".comparison");
  });

  onPage(
    `${SOCKET}#lesson=on-call&seed=1`,
    "keeps an incident blind until it is solved, and then offers another",
    async (page) => {
      await page.sees("Incident 1, level 1", "#lesson");
      await page.sees("the true view is off", "#health");
      await page.enter("why n1");
      await page.sees("on call", "#lesson #reply");
      await page.enter("diagnose hung n2");
      await page.sees("That is not it", "#lesson");
      assert.deepEqual(await page.locator("#reply .asked").allInnerTexts(), ["why n1", "diagnose hung n2"]);
      await page.locator("[data-node=n1]").click();
      await page.press("Look inside");
      await page.sees("a node's state is hidden", "#pane");
      await page.press("Close the pane");
      await page.press("Share");
      assert.match(await page.getByLabel("This step of the lesson").inputValue(), /#lesson=on-call&seed=1$/);
      assert.equal(await page.getByLabel("This moment").count(), 0);
      await page.press("Close");
      await page.enter("n1> CONFIG SET maxclients 1000");
      await page.enter("diagnose max-clients n1");
      await page.sees("Score: 80", "#lesson");
      await node(page, /^n1, master/);
      await page.press("Debrief");
      await page.press("Level 3");
      await page.sees("level 3", "#lesson");
      assert.match(page.url(), /#lesson=on-call&seed=\d+$/);
    },
  );

  onPage(`${SOCKET}#lesson=shop-keys`, "scores a challenge, and keeps the best score in the list", async (page) => {
    await page.enter("MSET {42}:cart a {42}:order b {42}:points 1");
    await page.press("Run the trial");
    await page.sees(/Score: \d+ \(par 80\)/, "#lesson");
    await page.waitForFunction(() => localStorage.getItem("slotscope.progress")?.includes('"best":{"shop-keys"'));
    await page.press("Menu");
    await page.locator("#menu").getByText("Lessons").click();
    await page.sees(/8 min, best score \d+/, "dialog");
    await page.sees("The recommended path", "dialog");
  });

  onPage(SOCKET, "explains a pasted error, and plays the run that reproduces it", async (page) => {
    await page.press("Explain an error");
    await page.getByLabel("The error").fill("<b>the printer</b>");
    await page.press("Explain");
    await page.sees("does not know this text", "dialog");
    await page.getByLabel("The error").fill("ReplyError: CROSSSLOT Keys in request <img src=x>\n    at parseError");
    await page.press("Explain");
    await page.sees("<img src=x>", "dialog");
    await page.press("See it happen");
    await page.sees("says CROSSSLOT", "#stage");
  });

  onPage(
    `${SOCKET}#lesson=elections`,
    "keeps the picture in view beside a lesson on a phone",
    async (page) => {
      await page.press("Pause");
      const [picture, card] = await Promise.all(["#scene", "#lesson"].map((id) => page.locator(id).boundingBox()));
      assert.ok(picture.height > 200 && picture.y + picture.height <= card.y && card.y + card.height <= phone.viewport.height);
      await audit(page);
      await page.press("Menu");
      await page.locator("#menu").getByText("Lessons").click();
      await page.sees("Hash tags", "dialog");
      await audit(page);
    },
    { ...phone, colorScheme: "dark", reducedMotion: "reduce" },
  );

  onPage(
    `${SOCKET}?present#${linkTo("cluster\n> SET foo 1")}&t=5000`,
    "presents in type that can be read across a room",
    async (page) => {
      for (const [place, least] of Object.entries({ "#caption-text": 44, ".node .key": 19, ".label": 19 }))
        assert.ok(
          (await page
            .locator(place)
            .first()
            .evaluate((e) => Number.parseFloat(getComputedStyle(e).fontSize))) >= least,
          place,
        );
      await page.keyboard.press("Escape");
      await node(page, "Lessons");
    },
    { viewport: { width: 1920, height: 1080 } },
  );

  onPage(REAL, "shows and breaks a real cluster, whose clock is fixed", async (page) => {
    await page.sees("cannot be paused", "#clock");
    await node(page, "n4, replica of n1");
    await page.locator("#health .good").waitFor();
    await page.enter("kill n1");
    await node(page, "n4, master");
    await page.press("What-if");
    await page.getByRole("button", { name: "Pause" }).waitFor();
    await page.press("Back to the real cluster");
    await page.sees("cannot be paused", "#clock");
  });

  it("says what it is without its engine, and why that did not load", async () => {
    const page = await browser.newPage();
    await page.route("**/engine.json", (route) => route.fulfill({ status: 404 }));
    await page.goto(site);
    await page.getByText("engine.json could not be fetched (HTTP 404)").waitFor();
    await page.getByRole("heading", { name: /A Redis Cluster that you can watch/ }).waitFor();
    assert.equal(await page.locator(".node").count(), 0);
    await page.close();
  });
});
