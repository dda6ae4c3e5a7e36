// node tests/it/browser/run.js PAGE tests/it/browser/screenshots.js PREFIX
// Saves a page as a desktop and a phone show it, and as it prints.

/**
 * @param {import("playwright-core").Page} page
 * @param {string} prefix
 */
export default async function screenshots(page, prefix) {
  await page.screenshot({ path: `${prefix}-desktop.png`, fullPage: true });
  await page.pdf({ path: `${prefix}-print.pdf`, format: "A4" });
  await page.setViewportSize({ width: 390, height: 800 });
  await page.reload();
  await page.screenshot({ path: `${prefix}-phone.png`, fullPage: true });
}
