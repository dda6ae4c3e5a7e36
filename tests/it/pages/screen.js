// What the morning's script does on any screen.

import assert from "node:assert/strict";
import { join } from "node:path";

/** @typedef {import("playwright-core").Page} Page */

/**
 * Waits until an element's text matches.
 * @param {Page} page
 * @param {string} selector
 * @param {RegExp} text
 */
export async function sees(page, selector, text) {
  const found = page.locator(selector).filter({ hasText: text }).first();
  await found.waitFor().catch(async () => {
    assert.fail(
      `${selector} does not show ${text}:\n${(await page.innerText("main")).slice(0, 4000)}`,
    );
  });
}

/**
 * Pastes cells as Excel copies them.
 * @param {Page} page
 * @param {string} selector
 * @param {(string | number)[][]} rows
 */
export async function paste(page, selector, rows) {
  const text = rows.map((cells) => `${cells.join("\t")}\r\n`).join("");
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.evaluate((text) => navigator.clipboard.writeText(text), text);
  await page.press(selector, "Control+V");
}

/**
 * @param {Page} page
 * @param {string} selector
 * @param {string} path
 */
export async function save(page, selector, path) {
  const [file] = await Promise.all([page.waitForEvent("download"), page.press(selector, "Enter")]);
  await file.saveAs(path);
}

/**
 * Checks that the screen fits a phone, and that every control has a name.
 * @param {Page} page
 * @param {string} name
 * @param {string} folder For screenshots, if it is not empty.
 */
export async function inspect(page, name, folder) {
  await page
    .getByText(/Loading…|Загрузка…/)
    .first()
    .waitFor({ state: "detached" });
  for (const width of [390, 1280]) {
    await page.setViewportSize({ width, height: 900 });
    await page.waitForFunction(() => document.documentElement.scrollWidth <= innerWidth);
    await page.evaluate(() => scrollTo(0, 0));
    if (folder)
      await page.screenshot({ path: join(folder, `${name}-${width}.png`), fullPage: true });
  }
  const nameless = await page
    .locator("input:visible, select:visible, textarea:visible")
    .evaluateAll(
      (fields) => fields.filter((field) => !field.closest("label") && !field.ariaLabel).length,
    );
  assert.equal(nameless, 0, name);
  assert.doesNotMatch(await page.innerText("main"), /undefined|NaN|\bnull\b|\[object/, name);
}
