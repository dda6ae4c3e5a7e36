// node run.js PAGE SCRIPT [ARGUMENT...]
// Opens a file or an http address in Chromium, and calls the script's default export with the page,
// the arguments and a function that opens another window. Prints what that returned,
// the console's errors and the page's requests as JSON.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

function findChromium() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const found = names
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .find(existsSync);
  if (!found) throw new Error("Chromium is not on the PATH: run scripts/install-tools");
  return found;
}

const [file, script, ...rest] = process.argv.slice(2);
const isServed = /^https?:/.test(file);
const address = isServed ? file : pathToFileURL(file).href;
const browser = await chromium.launch({
  executablePath: findChromium(),
  // Chromium cannot start its sandbox as root.
  chromiumSandbox: process.getuid?.() !== 0,
  args: [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
  ],
});
/** @type {{errors: string[], requests: string[], result: unknown}} */
const visit = { errors: [], requests: [], result: null };

/** A window with cookies of its own. A served page may ask its server, and be refused by it. */
async function open() {
  const page = await browser.newPage({ viewport: { width: 1280, height: 900 } });
  const isRefusal = (/** @type {string} */ text) => isServed && /status of 4\d\d/.test(text);
  const isOwn = (/** @type {string} */ url) =>
    isServed ? new URL(url).origin === new URL(address).origin : url === address;
  page.on("pageerror", (error) => visit.errors.push(String(error.stack)));
  page.on("console", (message) => {
    if (message.type() === "error" && !isRefusal(message.text())) visit.errors.push(message.text());
  });
  page.on("request", (request) => isOwn(request.url()) || visit.requests.push(request.url()));
  await page.goto(address);
  return page;
}

try {
  const page = await open();
  const { default: act } = await import(pathToFileURL(script).href);
  visit.result = (await act(page, ...rest, open)) ?? null;
  console.log(JSON.stringify(visit));
} finally {
  for (const error of visit.errors) console.error(error);
  await browser.close();
}
