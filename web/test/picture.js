// Takes the README's picture of the page.

import { host, launch, visit } from "./harness.js";

const browser = await launch();
const page = await visit(browser, await host(), { colorScheme: "light" });
await page.enter("wait 8s");
await page.press("Kill");
await page.sees("suspects n1", "#log");
await page.press("Next event");
await page.sees("marks n1 FAIL", "#log");
await page.enter("wait 250ms");
await page.locator("[data-node=n4]").click();
await page.getByRole("tab", { name: "Beliefs" }).click();
await page.waitForTimeout(600);
await page.screenshot({ path: process.argv[2] });
await browser.close();
