// Measures the built site: its size, its start, and the main thread's work.

import { readdir, readFile } from "node:fs/promises";
import { gzipSync } from "node:zlib";
import { host, launch, visit } from "./harness.js";

let bytes = 0;
for (const entry of await readdir(new URL("../dist", import.meta.url), { recursive: true, withFileTypes: true })) {
  if (entry.isFile()) bytes += gzipSync(await readFile(`${entry.parentPath}/${entry.name}`), { level: 9 }).length;
}
console.log(`whole site, gzip -9: ${bytes} bytes`);

const [browser, url] = [await launch(), await host()];
const starts = [];
for (let i = 0; i < 7; i++) {
  const page = await visit(browser, url);
  starts.push(await page.evaluate(() => performance.getEntriesByName("first frame")[0].startTime));
  await page.context().close();
}
console.log(`first frame of the cluster, median of 7 cold loads: ${Math.round(starts.sort((a, b) => a - b)[3])} ms`);

for (const masters of [15, 50]) {
  const page = await visit(browser, url);
  const dataTransfer = await page.evaluateHandle((text) => {
    const data = new DataTransfer();
    data.items.add(new File([text], "bench.lab"));
    return data;
  }, `cluster masters=${masters} replicas=1 node-timeout=5s\ntraffic on rate=60\nwait 2s\nkill n1`);
  await page.dispatchEvent("body", "drop", { dataTransfer });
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
await browser.close();
