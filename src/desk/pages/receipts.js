// What the desk answered to bids.

import { el } from "../../web/dom.js";
import { t } from "../../web/language.js";
import { desk } from "./store.js";
import { shortTime } from "./time.js";
import { bullets, button, message, saveJson } from "./widgets.js";

/** @typedef {import("./shapes.js").Receipt} Receipt */

/**
 * @param {string} id
 * @param {Receipt} receipt
 */
export function saveReceipt(id, receipt) {
  const save = () => saveJson(`receipt-${desk.date}-${receipt.bid}.json`, receipt);
  return button(`${id}-${receipt.bid}`, t("Save receipt", "Сохранить квитанцию"), save, "small");
}

/**
 * @param {string} id
 * @param {{receipts: Receipt[], warnings: string[]}} answer
 */
export function receipts(id, { receipts, warnings }) {
  const rejected = receipts.filter(({ status }) => status === "rejected");
  const standing = receipts.filter(({ status }) => status !== "rejected");
  return [
    receipts.length === 0 && message("wait", t("The file has no bids.", "В файле нет заявок.")),
    ...rejected.map(({ reference, faults }) =>
      rejection(
        reference,
        faults.map((fault) => fault.message),
      ),
    ),
    warnings.length > 0 && message("wait", bullets(warnings)),
    ...standing.flatMap((receipt) => [
      received(id, receipt),
      receipt.warnings.length > 0 && message("wait", bullets(receipt.warnings)),
    ]),
  ];
}

/**
 * @param {string} reference
 * @param {string[]} faults
 */
export function rejection(reference, faults) {
  const title = t(
    `Bid “${reference}” was not taken, and replaces nothing.`,
    `Заявка «${reference}» не зарегистрирована; ранее поданные заявки не изменены.`,
  );
  return message("bad", el("b", {}, title), bullets(faults));
}

/**
 * @param {string} id
 * @param {Receipt} receipt
 */
function received(id, receipt) {
  const { reference, bid, replaces } = receipt;
  const at = shortTime(receipt.received_at);
  const title = t(
    `Bid “${reference}” stands as number ${bid}.`,
    `Заявка «${reference}» зарегистрирована под номером ${bid}.`,
  );
  const when = t(` Received ${at}.`, ` Время поступления: ${at}.`);
  const replacing = replaces && t(` It replaces ${replaces}.`, ` Заменяет заявку ${replaces}.`);
  return message(
    "good",
    el("p", {}, el("b", {}, title), when, replacing),
    saveReceipt(id, receipt),
  );
}
