// Reads an hour in which A → B is held at 30 MW by the counter-flow cap, with a net flow of 5 MW.

import assert from "node:assert/strict";

/** @param {import("playwright-core").Page} page */
export default async function read(page) {
  const label = (await page.locator("#map .label text").allTextContents()).join(" ");
  assert.match(label, /^5 MW counter-flow cap 30 MW /);
  assert.match(await page.innerText(".verdict"), /^30 MWh .* A → B: counter-flow cap reached\.$/);
  const mark = await page.getAttribute(".volume-line", "x1");
  const sides = await page.locator("#curves .accepted").all();
  const paths = await Promise.all(sides.map((side) => side.getAttribute("d")));
  assert.deepEqual(
    paths.map((path) => path?.split("H").at(-1)),
    [mark, mark],
  );
}
