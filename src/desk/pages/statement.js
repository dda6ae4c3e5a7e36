// A participant's day once it is published: its money, its deals, and why each bid traded as it did.

import { el } from "../../web/dom.js";
import { megawattHours, number, priceUnit, t } from "../../web/language.js";
import { choice, controls, figures, nothing, part } from "../../web/page.js";
import { table } from "../../web/table.js";
import { paperTable } from "./papers.js";
import { FRESH, desk, need, ofDay } from "./store.js";
import { bullets, download, folded, message, whenLoaded } from "./widgets.js";
import { word } from "./words.js";

/** @typedef {import("./shapes.js").Paper} Paper */
/** @typedef {import("./shapes.js").Bid} Bid */

const chosen = { bid: "", hour: /** @type {number | undefined} */ (undefined) };

/**
 * @param {Bid[]} bids Those that stood at the gate.
 * @param {string} [participant]
 */
export function statementParts(bids, participant) {
  const answer = need(ofDay("/statement", participant), FRESH.final);
  const workbook = download(
    "statement-xlsx",
    t("Statement, Excel", "Выписка, Excel"),
    ofDay("/statement?format=xlsx", participant),
  );
  const statement = whenLoaded(answer, (paper) => [
    totals(paper),
    rejections(paper),
    controls(workbook),
  ]);
  return [
    part("statement", t("Statement", "Выписка"), "", statement),
    bids.length > 0 && why(bids, participant),
    answer.value && part("deals", word("deals"), "", deals(answer.value)),
  ];
}

/** @param {Paper} paper */
function totals({ sold, bought, receives, pays, pays_for_transit, currency }) {
  const transit = `${t("of that, for transit", "в том числе за передачу")}: ${number(pays_for_transit, 2)}`;
  return figures([
    { label: t("Sold", "Продано"), value: number(sold), unit: megawattHours() },
    { label: t("Receives", "К получению"), value: number(receives, 2), unit: currency },
    { label: t("Bought", "Куплено"), value: number(bought), unit: megawattHours() },
    { label: t("Pays", "К оплате"), value: number(pays, 2), unit: currency, note: transit },
  ]);
}

/** @param {Paper} paper */
function rejections({ tables: { rejections } }) {
  const title = el(
    "b",
    {},
    t("Not admitted to the auction:", "Не допущены к конкурентному отбору:"),
  );
  const lines = rejections.map(({ bid, detail }) => `${bid}: ${detail}`);
  return lines.length > 0 && message("bad", title, bullets(lines));
}

/** @param {Paper} paper */
function deals({ tables: { deals }, currency }) {
  if (deals.length === 0) return nothing(t("No deal was made.", "Сделок нет."));
  const sides = deals.map(({ side }) => side);
  const names = [
    ...["deal", "hour", "side", "bid", "counterparty", "route", "volume", "price"],
    ...(sides.includes("sell") ? ["seller_receives"] : []),
    ...(sides.includes("buy") ? ["transit_cost", "buyer_pays"] : []),
  ];
  return paperTable("deal-table", word("deals"), deals, names, currency);
}

/**
 * @param {Bid[]} bids
 * @param {string} [participant]
 */
function why(bids, participant) {
  const at = Math.max(
    0,
    bids.findIndex(({ bid }) => bid === chosen.bid),
  );
  const choose = (/** @type {Partial<typeof chosen>} */ change) => {
    Object.assign(chosen, change);
    desk.redraw();
  };
  const hours = [undefined, ...new Set(bids[at].rows.map(({ hour }) => hour))];
  const hour = hours.includes(chosen.hour) ? chosen.hour : undefined;
  const names = bids.map(({ bid, reference, side }) => `${bid} · ${reference} · ${word(side)}`);
  const hourNames = hours.map((hour) => String(hour ?? t("the whole day", "все часы")));
  const choices = controls(
    choice("why-bid", t("Bid", "Заявка"), names, at, (index) => choose({ bid: bids[index].bid })),
    choice("why-hour", t("Hour", "Час"), hourNames, hours.indexOf(hour), (index) =>
      choose({ hour: hours[index] }),
    ),
  );
  const path = `/bids/${bids[at].bid}/explanation${hour === undefined ? "" : `?hour=${hour}`}`;
  const explained = whenLoaded(need(ofDay(path, participant), FRESH.final), (explanation) => {
    // The text leads with its summary.
    const [summary, ...rest] = explanation.text.trim().split("\n\n");
    const details = rest.length > 0 && el("p", { class: "prose" }, rest.join("\n\n"));
    return [
      el("p", { id: "why-summary", class: "prose" }, summary),
      explanation.hours && hourTable(explanation),
      details && hour === undefined
        ? folded("why-details", t("Each hour in words", "Подробно по часам"), details)
        : details,
    ];
  });
  return part(
    "why",
    t("Why each bid traded as it did", "Как исполнены заявки и почему"),
    "",
    choices,
    explained,
  );
}

/** @typedef {{model_price: string | null, market_price: string | null, accepted: string, reason: string | null, route: string}} Route */

/** @param {{currency: string, hours: {hour: number, offered: string, accepted: string, reason: string, full: {from: string, to: string} | null, routes: Route[]}[]}} explanation */
function hourTable({ currency, hours }) {
  const energy = { unit: megawattHours(), isNumber: true };
  const price = { unit: priceUnit(currency), isNumber: true, decimals: 2 };
  const rows = hours.map(({ hour, offered, accepted, reason, full, routes }) => {
    const traded = [...routes].sort((a, b) => Number(b.accepted) - Number(a.accepted))[0];
    const route = Number(accepted) > 0 ? traded : routes.find((route) => route.reason === reason);
    const cause = word(reason) + (full ? `: ${full.from} → ${full.to}` : "");
    return [
      hour,
      offered,
      accepted,
      cause,
      route?.route ?? null,
      route?.model_price ?? null,
      route?.market_price ?? null,
    ];
  });
  const columns = [
    { title: t("Hour", "Час"), isNumber: true },
    { title: t("Offered", "Заявлено"), ...energy },
    { title: t("Accepted", "Исполнено"), ...energy },
    { title: t("Reason", "Причина"), wraps: true },
    { title: t("Main route", "Основной маршрут") },
    { title: t("Its model price", "Модельная цена"), ...price },
    { title: t("Market price", "Равновесная цена"), ...price },
  ];
  return table({ id: "why-table", title: t("Hour by hour", "По часам"), columns, rows });
}
