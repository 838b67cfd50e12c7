// Starts Chromium, and a static host that keeps the site in a sub-folder.

import { execFileSync } from "node:child_process";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join, normalize } from "node:path";
import { chromium } from "playwright-core";

const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
  ".json": "application/json",
};
const FOLDER = "/some/folder/";

export async function host(dir = new URL("../dist", import.meta.url).pathname) {
  const server = createServer(async (request, response) => {
    const path = normalize(new URL(request.url, "http://localhost").pathname);
    const file = join(dir, path.slice(FOLDER.length) || "index.html");
    const body = path.startsWith(FOLDER) && (await readFile(file).catch(() => false));
    response.writeHead(body ? 200 : 404, { "Content-Type": TYPES[extname(file)] ?? "application/octet-stream" }).end(body || "");
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  server.unref();
  return `http://127.0.0.1:${server.address().port}${FOLDER}`;
}

export const launch = () =>
  chromium.launch({ executablePath: execFileSync("sh", ["-c", "command -v chromium"]).toString().trim() });

/** Opens a page that notes each console error, and each request that leaves its own server. */
export async function visit(browser, url, options = {}) {
  const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, locale: "en-GB", ...options });
  const page = await context.newPage();
  page.setDefaultTimeout(60000);
  page.faults = [];
  page.on("console", (message) => message.type() === "error" && page.faults.push(message.text()));
  page.on("pageerror", (error) => page.faults.push(error.stack));
  page.on(
    "request",
    (request) =>
      /^http/.test(request.url()) && new URL(request.url()).origin !== new URL(url).origin && page.faults.push(request.url()),
  );
  page.press = (name) =>
    page
      .getByRole("button", { name, exact: typeof name === "string" })
      .first()
      .click();
  page.sees = (text, within = "body") => page.locator(within).getByText(text).filter({ visible: true }).first().waitFor();
  page.enter = async (line) => {
    await page.locator("#line").fill(line);
    await page.keyboard.press("Enter");
  };
  page.drop = async (text, name = "run.lab") => {
    const dataTransfer = await page.evaluateHandle(
      ([text, name]) => {
        const data = new DataTransfer();
        data.items.add(new File([typeof text === "string" ? text : new Uint16Array(text)], name));
        return data;
      },
      [text, name],
    );
    await page.dispatchEvent("body", "drop", { dataTransfer });
  };
  await page.goto(url);
  const crash = new Promise((_, reject) => {
    page.once("pageerror", reject);
    page.on("console", (message) => message.type() === "error" && reject(new Error(message.text())));
  });
  await Promise.race([page.locator("body:not(.starting)").waitFor(), crash]);
  return page;
}
