// Reads a study's page as its user would, and reports what it shows.

import assert from "node:assert/strict";

/** @param {import("playwright-core").Page} page */
export default async function read(page) {
  const cells = (/** @type {string} */ row) => page.locator(`${row} > *`).allTextContents();
  const seen = {
    title: await page.locator("h1").textContent(),
    scenario: await cells("#scenario-table tbody tr:nth-child(3)"),
    answers: await page.locator("#capacity > div > p").allTextContents(),
    bars: await page.locator("#overview .bar").count(),
    sweepPoints: await page.locator("#capacity circle").count(),
    grid: [await cells(".heat tbody tr:first-child"), await cells(".heat tbody tr:last-child")],
    bottleneck: await cells("#direction-table tbody tr:first-child"),
    gains: await cells("#gain-table tfoot tr"),
    durationCurves: await page.locator("#flows .line").count(),
  };
  assert.match(await page.locator("#overview .notice").innerText(), /became 0/);
  assert.equal(await page.locator("main img, h1 b").count(), 0);

  await page.selectOption("#flow-choice", { label: "A-B +20" });
  assert.equal(await page.inputValue("#winner-choice"), "3");
  await page.click("#lang-ru");
  await page.setViewportSize({ width: 390, height: 800 });
  await page.waitForFunction(() => document.documentElement.scrollWidth <= innerWidth);
  assert.doesNotMatch(await page.locator("main").innerText(), /NaN|undefined/);
  return { ...seen, gainsOfNext: await cells("#gain-table tfoot tr") };
}
