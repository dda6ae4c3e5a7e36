// Checks that a report fits a desktop and a phone, and gives its text.

import assert from "node:assert/strict";

/** @param {import("playwright-core").Page} page */
export default async function layout(page) {
  for (const width of [1280, 360]) {
    await page.setViewportSize({ width, height: 800 });
    await page.reload();
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
    const zones = await page.$$eval(".zone rect", (all) =>
      all.map((zone) => zone.getBoundingClientRect()),
    );
    for (const [index, a] of zones.entries()) {
      assert.ok(a.height > 20, "a zone is too small to read");
      for (const b of zones.slice(0, index)) {
        const isApart =
          a.right < b.left || b.right < a.left || a.bottom < b.top || b.bottom < a.top;
        assert.ok(isApart, "two zones overlap");
      }
    }
  }
  const text = await page.innerText("body");
  assert.doesNotMatch(text, /NaN|undefined|null/);
  return text;
}
