// What the browser tests share. `go test ./web` builds the site and serves the native engine for them.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { after, it } from "node:test";
import { host, launch, visit } from "./harness.js";

export const browser = await launch();
after(() => browser.close());
export const site = await host(process.env.SITE);
export const { SOCKET, REAL } = process.env;
const axe = await readFile(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");

export const onPage = (url, name, test, options) =>
  it(name, async () => {
    const page = await visit(browser, url, options);
    try {
      await test(page);
      assert.deepEqual(page.faults, []);
    } finally {
      await page.context().close();
    }
  });

export const node = (page, description) => page.getByRole("button", { name: description }).waitFor();
export const phone = { viewport: { width: 390, height: 760 } };

export async function pane(page, name) {
  if (await page.locator("#details").isHidden()) await page.press("Details");
  await page.getByRole("tab", { name }).click();
}

export async function audit(page) {
  await page.evaluate(axe);
  const { violations } = await page.evaluate(() => window.axe.run());
  const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
  assert.deepEqual(
    serious.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`),
    [],
  );
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
}
