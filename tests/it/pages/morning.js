// Plays a morning on the demonstration desk: a trader in Russian, and everyone else in English.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { inspect, paste, save, sees } from "./screen.js";

/** @typedef {import("playwright-core").Page} Page */

const REFERENCE = '<img src=x> "ночь", 1';
const hours = Array.from({ length: 24 }, (_, index) => index + 1);

/** @type {{url: string, date: string, accounts: {name: string, role: string, token: string, link: string}[]}} */
let demo;
let [scratch, screenshots] = ["", ""];

/**
 * @param {Page} trader
 * @param {string} folder
 * @param {string} pictures
 * @param {() => Promise<Page>} open
 */
export default async function morning(trader, folder, pictures, open) {
  [scratch, screenshots] = [folder, pictures];
  demo = JSON.parse(readFileSync(join(scratch, "demo.json"), "utf8"));
  const office = await open();
  for (const page of [trader, office]) page.on("dialog", (dialog) => dialog.accept());
  await signIn(trader);
  await pasteABid(trader);
  await replaceAndWithdraw(trader);
  await sendTables(office);
  await closeTheGate(office);
  await readWhyItLost(trader);
  await fetchResults(office);
}

/** @param {string} wanted A name or a role. */
function account(wanted) {
  const found = demo.accounts.find(({ name, role }) => name === wanted || role === wanted);
  return found ?? assert.fail(`the demonstration has no ${wanted}`);
}

/**
 * @param {Page} page
 * @param {string} role
 */
async function follow(page, role) {
  await page.goto("about:blank");
  await page.goto(account(role).link.replace("#", `?day=${demo.date}#`));
  await sees(page, ".identity", new RegExp(account(role).name));
  assert.doesNotMatch(page.url(), /token/);
}

/** @param {Page} page */
async function signIn(page) {
  await sees(page, "#prices", /RU-2 → KZ-N/);
  await page.press("#lang-ru", "Enter");
  await page.fill("#token", "wrong");
  await page.press("#token", "Enter");
  await sees(page, "#sign-in-outcome .bad", /[а-я]/);
  await page.fill("#token", account("Жайық Мұнай").token);
  await page.press("#token", "Enter");
  await sees(page, "#time-left", /^00:[23]\d:\d\d$/);
  assert.equal(await page.evaluate(() => document.cookie), "");
}

/** @param {Page} page */
async function pasteABid(page) {
  await page.fill("#reference", REFERENCE);
  await page.selectOption("#side", { label: "покупка" });
  await paste(page, "#cell-0-0", [
    ["Час", ...hours],
    ["Объём, МВт·ч", ...hours.map((hour) => (hour === 3 ? "много" : "2,5"))],
    ["Цена", ...hours.map((hour) => (hour === 5 ? "100,1255" : "1\u00a0000,5"))],
  ]);
  await sees(page, "#paste-note", /часы 1–24: Объём, Цена RU1-KZW/);
  assert.equal(await page.inputValue("#cell-23-1"), "1000,5");
  await page.keyboard.press("Control+Enter");
  await page.keyboard.press("Enter");
  await sees(page, "#send-bid-outcome", /Ячеек с ошибками: 2/);
  const marked = await page
    .locator("[aria-invalid]")
    .evaluateAll((cells) => cells.map(({ id }) => id));
  assert.deepEqual(marked, ["cell-2-0", "cell-4-1"]);
  await sees(page, "#fault-2-0", /много/);
  await inspect(page, "faults", screenshots);

  await page.fill("#cell-2-0", "2,5");
  for (const key of ["ArrowRight", "Enter", "ArrowDown"]) await page.keyboard.press(key);
  await page.keyboard.type("100,12");
  await sees(page, "#total-volume", /^60$/);

  // The first answer is lost on its way back, and the page must not bid twice.
  /** @type {string[]} */
  const keys = [];
  await page.route(/\/bids\?/, async (route) => {
    if (route.request().method() !== "POST") return route.continue();
    keys.push(route.request().headers()["idempotency-key"]);
    const response = await route.fetch();
    return route.fulfill(keys.length === 1 ? { response, body: "{" } : { response });
  });
  await page.press("#send-bid", "Enter");
  await sees(page, "#send-bid-outcome", /зарегистрирована под номером \d+/);
  await page.unrouteAll();
  assert.ok(keys.length === 2 && keys[0] && keys[0] === keys[1], String(keys));
  await sees(page, "#bids td", new RegExp(`^${REFERENCE}$`));
  await page.press("#bid-values", "Enter");
  await page.selectOption("#bids details select", "5");
  await sees(page, "#bid-rows tr", /^\d{10}52,5100,12RU1-KZW0да$/);
  await page.press("#rejected-bids", "Enter");
  await sees(page, "#bids details", /ночь.*много/);
  await save(page, "#send-bid-outcome button", join(scratch, "receipt.json"));
  await inspect(page, "receipt", screenshots);
}

/** @param {Page} page */
async function replaceAndWithdraw(page) {
  await page.press("#copy", "Enter");
  await sees(page, "#paste-note", /ещё не подана/);
  assert.equal(await page.inputValue("#cell-0-0"), "94,7");
  await page.fill("#cell-0-0", "90");
  await sees(page, "#send-bid", /^Заменить заявку \d+$/);
  await page.press("#send-bid", "Enter");
  await sees(page, "#send-bid-outcome", /Заменяет заявку \d+/);

  await page.fill("#cell-0-0", "91");
  await sees(page, ".notice:visible", /Изменения ещё не поданы/);

  await save(page, "#template-xlsx", join(scratch, "template.xlsx"));
  const table =
    "заявка;направление;зона;час;объем;минимальный объем;частичное исполнение;сечение;цена\nкрупная;покупка;KZ-W;1;90000;;да;RU1-KZW;9000,5\n";
  await page.setInputFiles("#send-file-file", {
    name: "заявки.csv",
    mimeType: "text/csv",
    buffer: Buffer.from(table),
  });
  await sees(page, "#send-file-outcome", /«крупная» зарегистрирована/);
  await sees(page, "#funds", /Обеспечения недостаточно/);
  await page
    .getByRole("row", { name: "крупная" })
    .getByRole("button", { name: "Отозвать" })
    .press("Enter");
  await sees(page, "#past-bids", /: 2$/);
  await page.locator("#funds .notice").waitFor({ state: "detached" });
}

/** @param {Page} page */
async function sendTables(page) {
  await follow(page, "system-operator");
  const path = join(scratch, "capacity.csv");
  await save(page, "#sent-capacity-csv", path);
  await page.setInputFiles("#send-capacity-file", path);
  await sees(page, "#send-capacity-outcome", /The table is stored/);
  await inspect(page, "system-operator", screenshots);

  await follow(page, "clearing-house");
  await page.press("#collateral-paste", "Enter");
  await paste(page, "#collateral-text", [
    ["participant", "free_funds"],
    ["Жайық Мұнай", "lots"],
  ]);
  await page.press("#collateral-text-send", "Enter");
  await sees(page, "#send-collateral-outcome .bad", /lots/);
  await inspect(page, "clearing-house", screenshots);
}

/** @param {Page} page */
async function closeTheGate(page) {
  await follow(page, "operator");
  await page.press("#open-form", "Enter");
  const year = Number(demo.date.slice(0, 4)) + 1;
  await page.fill("#new-date", `${year}-06-15`);
  await page.fill("#new-gate_opens", `${year}-06-13T08:00`);
  await page.fill("#new-gate_closes", `${year}-06-14T08:30`);
  await page.fill("#new-publish_by", `${year}-06-14T09:30`);
  await page.press("#open-day", "Enter");
  await sees(page, "#verdict", /Not ready.*Capacities, hours 1–24.*Tariffs/);
  await inspect(page, "not-ready", screenshots);
  await page.selectOption("#acting-table", { label: "Tariffs" });
  await page.press("#send-tariffs-empty", "Enter");
  await sees(page, "#readiness", /Tariffs✓ received/);

  await follow(page, "operator");
  await sees(page, "#verdict", /^Ready/);
  await inspect(page, "ready", screenshots);
  await page.selectOption("#acting-for", { label: "Жайық Мұнай" });
  await sees(page, "#bids td", new RegExp(`^${REFERENCE}$`));
  await page.selectOption("#acting-for", { index: 0 });
  await page.press("#close-gate", "Enter");
  await sees(page, "#verdict", /Published on time/);
  await sees(page, "#readiness", /Proven hours24 of 24.*Check✓ passed/);
  await page.press("#lang-ru", "Enter");
  await inspect(page, "published", screenshots);
  await page.press("#lang-en", "Enter");
}

/** @param {Page} page */
async function readWhyItLost(page) {
  // The page has not been touched since before the gate.
  await sees(page, "#statement", /Куплено[1-9]/);
  assert.equal(await page.locator("#editor").count(), 0);
  await sees(page, "#deal-table td", /^покупка$/);
  const label = await page.locator("#why-bid option", { hasText: REFERENCE }).innerText();
  await page.selectOption("#why-bid", { label });
  await sees(page, "#why-table tr", /^52,50(,0)?цена слишком низка.*100,00/);
  await sees(page, "#why-summary", /[а-я]/);
  await save(page, "#statement-xlsx", join(scratch, "statement.xlsx"));
  await inspect(page, "why", screenshots);
  await page.press("#lang-en", "Enter");
  await page.selectOption("#why-hour", "5");
  await sees(page, "#why", /below the market's price/);
  assert.equal(await page.locator("main img").count(), 0);
}

/** @param {Page} page */
async function fetchResults(page) {
  await follow(page, "registrar");
  await sees(page, "#registrar-deals td", /Жайық Мұнай|Сбыт/);
  await save(page, "#registrar-xlsx", join(scratch, "registrar.xlsx"));
  await inspect(page, "registrar", screenshots);
  // Signing out in another tab signs this one out too.
  const [tab] = await Promise.all([
    page.waitForEvent("popup"),
    page.evaluate(() => void open(".")),
  ]);
  await tab.press("#sign-out", "Enter");
  await tab.locator("#token").waitFor();
  await tab.close();
  await page.locator("#token").waitFor();
  await page.locator("#history-table tbody tr").nth(1).waitFor();
  await sees(page, "#market-table tr", /^RU-2 → KZ-N\d,\d{3}\.\d\d/);
  await save(page, "#digests", join(scratch, "digests.json"));
  await inspect(page, "public", screenshots);
  const [report] = await Promise.all([page.waitForEvent("popup"), page.click("#public-report")]);
  await sees(report, "#map", /MW/);
  for (const name of ["template", "statement", "registrar"]) {
    assert.equal(readFileSync(join(scratch, `${name}.xlsx`), "latin1").slice(0, 2), "PK", name);
  }
}
