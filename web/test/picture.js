// Films the page for the README. Its clock is turned by hand, so a slow machine makes the same film.

import { writeFile } from "node:fs/promises";
import gifenc from "gifenc";
import { PNG } from "pngjs";
import { host, launch, visit } from "./harness.js";
import { stage } from "./stories.js";

const FRAME_MS = 80;
const UNCHANGED = 255;
const viewport = { width: 1000, height: 660 };
// The timeline is left out: it would change in every frame.
const clip = { x: 0, y: 0, width: viewport.width, height: viewport.height - 58 };

const browser = await launch();
const page = await visit(browser, await host(process.env.SITE), { colorScheme: "light", viewport });
await stage(page, { setup: "cluster masters=3 replicas=1 node-timeout=1s\nfill 9 user:%d\ncurtain" });
await page.clock.install();
await page.clock.pauseAt(Date.now() + 5000);

const frames = [];

async function shoot() {
  await page.clock.runFor(FRAME_MS);
  await page.evaluate((ms) => {
    for (const animation of document.getAnimations()) {
      animation.pause();
      animation.currentTime += ms;
      if (animation.currentTime >= animation.effect.getComputedTiming().endTime) animation.finish();
    }
  }, FRAME_MS);
  frames.push(new Uint8Array(PNG.sync.read(await page.screenshot({ clip })).data));
}

/** Types a line, and films until the caption has a text and has been read. */
async function film(line, text, readMs) {
  await page.evaluate((value) => Object.assign(document.querySelector("#line"), { value }).form.requestSubmit(), line);
  for (let shots = 0; !(await page.locator("#caption").innerText()).includes(text); shots++) {
    if (shots > 400) throw new Error(`the caption never says "${text}"`);
    await shoot();
  }
  for (let ms = 0; ms < readMs; ms += FRAME_MS) await shoot();
}

await page.evaluate(() => document.querySelector("#play").click());
await film("SET {user:1}:cart pen", "is copied to", 1200);
await film("kill n2", "is the master now", 2400);
await browser.close();

const { GIFEncoder, applyPalette, quantize } = gifenc;
const sample = new Uint8Array(Buffer.concat(frames.filter((_, i) => i % 25 === 0)));
const palette = quantize(sample, UNCHANGED);
const gif = GIFEncoder();
let before;
for (const frame of frames) {
  const pixels = applyPalette(frame, palette);
  const changed = before ? pixels.map((pixel, i) => (pixel === before[i] ? UNCHANGED : pixel)) : pixels;
  const table = before ? undefined : Array.from({ length: 256 }, (_, i) => palette[i] ?? [0, 0, 0]);
  gif.writeFrame(changed, clip.width, clip.height, {
    palette: table,
    delay: FRAME_MS,
    transparent: true,
    transparentIndex: UNCHANGED,
    dispose: 1,
  });
  before = pixels;
}
gif.finish();
await writeFile(process.argv[2], gif.bytes());
