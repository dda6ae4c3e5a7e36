// Reads the public report of the example day on a phone.

import assert from "node:assert/strict";

/** @param {import("playwright-core").Page} page */
export default async function read(page) {
  await page.setViewportSize({ width: 390, height: 800 });
  await page.reload();
  assert.equal(await page.locator("section").first().getAttribute("id"), "prices");
  // Worked out from the example's expected prices.csv, in fractions.
  assert.match(
    await page.innerText("#market-table"),
    /RU-2 → KZ-N\t1,577\.04\t1,700\.00\t1,638\.09/,
  );
  const markets = await page.locator("#market-table tbody tr").count();
  const prices = page.locator("#hourly-prices td");
  assert.equal(await prices.count(), 24 * markets);
  assert.equal(await page.locator(".hourly").first().locator(".peak").count(), 12);
  for (const lang of ["en", "ru"]) {
    await page.click(`#lang-${lang}`);
    const edges = await prices
      .or(page.locator("#market-table td:nth-child(4)"))
      .evaluateAll((cells) => cells.map((cell) => cell.getBoundingClientRect().right));
    assert.ok(Math.min(...edges) > 0 && Math.max(...edges) <= 375, `a price is hidden in ${lang}`);
  }
}
