// Measures the built site: its size, its start, the main thread's work, and a long rewind.

import { readdir, readFile } from "node:fs/promises";
import { gzipSync } from "node:zlib";
import { host, launch, visit } from "./harness.js";
import { linkTo } from "./stories.js";

let bytes = 0;
for (const entry of await readdir(new URL("../dist", import.meta.url), { recursive: true, withFileTypes: true })) {
  if (entry.isFile()) bytes += gzipSync(await readFile(`${entry.parentPath}/${entry.name}`), { level: 9 }).length;
}
console.log(`whole site, gzip -9: ${bytes} bytes`);

const [browser, url] = [await launch(), await host()];
const [paints, starts] = [[], []];
const median = (values) => Math.round(values.sort((a, b) => a - b)[values.length >> 1]);
for (let i = 0; i < 7; i++) {
  const page = await visit(browser, url);
  const when = (name) => page.evaluate((name) => performance.getEntriesByName(name)[0].startTime, name);
  paints.push(await when("first-contentful-paint"));
  starts.push(await when("first frame"));
  await page.context().close();
}
console.log(`median of 7 cold loads: first text at ${median(paints)} ms, the running cluster at ${median(starts)} ms`);

for (const masters of [15, 50]) {
  const page = await visit(browser, url);
  // Slow motion is meant to fall behind real time.
  await page.press("Slow motion");
  await page.drop(`cluster masters=${masters} replicas=1 node-timeout=5s\ntraffic on rate=60\nwait 2s\nkill n1`);
  await page.locator(`[data-node=n${2 * masters}]`).waitFor();
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("Performance.enable", { timeDomain: "threadTicks" });
  const busy = async () =>
    (await devtools.send("Performance.getMetrics")).metrics.find(({ name }) => name === "TaskDuration").value;
  const clock = async () => Number.parseFloat(await page.locator("#clock").innerText());
  const [busyBefore, clockBefore] = [await busy(), await clock()];
  const frames = await page.evaluate(async () => {
    let count = 0;
    for (const end = performance.now() + 12000; performance.now() < end; count++) await new Promise(requestAnimationFrame);
    return count;
  });
  const each = (((await busy()) - busyBefore) * 1000) / frames;
  console.log(
    `${2 * masters} nodes: ${each.toFixed(1)} ms of main thread a frame, ${Math.round(frames / 12)} frames a second, ${(((await clock()) - clockBefore) / 12).toFixed(2)}x real time`,
  );
  await page.context().close();
}

const page = await visit(browser, `${url}#${linkTo("cluster node-timeout=2s\ntraffic on rate=20")}&t=600000`);
await page.sees("600.00s", "#clock");
const rewind = await page.evaluate(async () => {
  const [began, steps] = [performance.now(), new Set()];
  document.querySelector("#rewind").click();
  for (const clock = document.querySelector("#clock"); clock.textContent !== "595.00s"; await new Promise(requestAnimationFrame))
    if (!document.querySelector("#seeking").hidden) steps.add(document.querySelector("#seeking-bar").value);
  return `${Math.round(performance.now() - began)} ms, with ${steps.size} steps of progress shown`;
});
console.log(`rewinding 5 s at the end of a ten-minute run: ${rewind}`);
await browser.close();
