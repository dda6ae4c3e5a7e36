// Reads the report of the small day in `documents.rs`.

import assert from "node:assert/strict";

/** @typedef {import("playwright-core").Page} Page */

/** @param {Page} page */
export default async function read(page) {
  assert.match(await page.innerText("main"), /^Confidential/);
  assert.match(
    await page.innerText("#glance"),
    /40,612\.50 RUB[^]*90\.125 MWh[^]*Proven hours\s+3 of 3/,
  );
  await changeHour(page);
  await readPrices(page);
  await searchDeals(page);
  await changeLanguage(page);
}

/**
 * @param {Page} page
 * @param {string} id
 */
function rowsOf(page, id) {
  return page.locator(`#${id} tbody tr`).allInnerTexts();
}

/** @param {Page} page */
async function changeHour(page) {
  const labels = () => page.locator("#map .label text").allTextContents();
  assert.deepEqual(await labels(), ["70.125 MW", "1,000.00", "40 MW", "full"]);
  assert.equal(await page.innerText(".verdict"), "70.125 MWh at 1,000.00 RUB/MWh: excess supply.");
  assert.equal(await page.textContent(".volume-label"), "Volume 70.125");
  await page.focus("#curves .readable");
  await page.keyboard.press("ArrowRight");
  const tip = (await page.innerText("#curves .tip")).replaceAll(/\s+/g, " ");
  assert.match(
    tip,
    /Supply 1,000.00 .* 70\.125 MWh .* 29\.875 MWh Demand 1,389.00 .* 40 MWh .* 10 MWh$/,
  );

  await page.selectOption("#map-hour", { label: "2 (01:00–02:00)" });
  assert.deepEqual(await labels(), []);
  await page.locator("#curves").getByRole("button", { name: "Next hour" }).press("Enter");
  assert.deepEqual(await labels(), ["20 MW", "1,100.50"]);
  assert.equal(await page.textContent(".price-label"), "Price 1,100.50");
}

/** @param {Page} page */
async function readPrices(page) {
  const line = await page.locator("#prices .line").first().getAttribute("d");
  assert.match(line ?? "", /^M[^ML]+M[^ML]+$/, "hour 2 is a gap");
  await page.focus("#prices .readable");
  await page.keyboard.press("End");
  assert.match(await page.innerText("#prices .tip"), /Hour: 3\s+A → B\s+1,100\.5\s+B → A\s+—/);
  assert.deepEqual(await page.locator(".heat td").allTextContents(), ["35", "", "10", "●", "", ""]);
  assert.match(
    (await rowsOf(page, "state-table")).join("\n"),
    /^Y\t.*\t416\.00$[^]*^rounding\t.*\t24\.00$/m,
  );
}

/** @param {Page} page */
async function searchDeals(page) {
  const volumes = async () => (await rowsOf(page, "deals")).map((row) => row.split("\t")[7]);
  const byVolume = page.locator("#deals").getByRole("button", { name: "Volume" });
  await byVolume.press("Enter");
  assert.deepEqual(await volumes(), ["20.000", "30.125", "40.000"]);
  await byVolume.press("Enter");
  assert.deepEqual(await volumes(), ["40.000", "30.125", "20.000"]);
  const searches = {
    "alpha beta": ["30.125", "20.000"],
    nobody: [],
    "22,010.00": ["20.000"],
    GAMMA: ["40.000"],
  };
  for (const [query, found] of Object.entries(searches)) {
    await page.fill("#deals input", query);
    assert.deepEqual(await volumes(), found, query);
  }
  await page.locator("#outcomes").getByLabel("Reason").selectOption({ label: "section full" });
  assert.deepEqual(await rowsOf(page, "outcomes"), [
    "1\tlot-a\tAlpha\tsell\t100.000\t70.125\tsection full\tBC\tB\tC",
    "1\tlot-c\tGamma\tbuy\t50.000\t40.000\tsection full\tBC\tB\tC",
  ]);
}

/** @param {Page} page */
async function changeLanguage(page) {
  await page.press("#lang-ru", "Enter");
  assert.match(await page.innerText("header"), /15 января 2027/);
  assert.match(await page.innerText("#glance"), /40\u00a0612,50 RUB/);
  assert.match((await rowsOf(page, "deals")).join("\n"), /^[^\n]*Gamma.*\t40\u00a0440,00\t2$/);
  assert.equal(await page.inputValue("#map-hour"), "2");
  const prose = await page
    .locator("h1, h2, .lead, .notice, th span, .legend, #rejections .wraps")
    .allInnerTexts();
  assert.doesNotMatch(prose.join("\n"), /[a-z]{3} [a-z]{2}/, "English is left on the Russian page");
}
