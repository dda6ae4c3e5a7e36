// A participant's day until it is cleared: its bids, its funds, and the two ways to send a bid.

import { el } from "../../web/dom.js";
import { megawattHours, number, t } from "../../web/language.js";
import { controls, figures, nothing, part } from "../../web/page.js";
import { change } from "./api.js";
import { edit, editor } from "./editor.js";
import { totalOf } from "./grid.js";
import { paperTable } from "./papers.js";
import { receipts, saveReceipt } from "./receipts.js";
import { statementParts } from "./statement.js";
import { act, forget, need, ofDay } from "./store.js";
import { isPast, shortTime } from "./time.js";
import {
  badge,
  bullets,
  button,
  cards,
  download,
  folded,
  message,
  outcome,
  upload,
  whenLoaded,
} from "./widgets.js";
import { spans, word } from "./words.js";

/** @typedef {import("./shapes.js").Bid} Bid */
/** @typedef {import("./editor.js").Bidder} Bidder */

const MOST_REJECTED = 20;

/**
 * @param {import("./shapes.js").Day} day
 * @param {string[]} zones
 * @param {string} [participant] For whom the operator acts.
 */
export function participantParts(day, zones, participant) {
  const answer = allBids(participant);
  /** @type {Bid[]} */
  const bids = answer.value?.bids ?? [];
  const standing = bids.filter(({ status }) => status === "standing");
  const { terms } = day;
  const own = zones.length > 0 ? zones : terms.zones.map(({ id }) => id);
  const bidder = { participant, zones: own, terms, standing };
  const isOpen = day.state === "open" && isPast(day.gate_opens);
  const list = part(
    "bids",
    t("Bids and receipts", "Заявки и квитанции"),
    "",
    whenLoaded(answer, () => bidList(bids, bidder, isOpen)),
    day.state !== "published" &&
      outcome("withdraw", ({ bid }) =>
        message("good", t(`Bid ${bid} is withdrawn.`, `Заявка ${bid} отозвана.`)),
      ),
    day.state !== "published" && funds(participant),
    // The answer to a bid that was sent in the last seconds must outlive the form.
    !isOpen &&
      ["send-bid", "send-file"].map((id) =>
        outcome(id, (sent) => sent.receipts && receipts(id, sent)),
      ),
  );
  if (day.state === "published") return [...statementParts(standing, participant), list];
  return [list, isOpen && answer.value && editor(bidder), isOpen && filePart(participant)];
}

/**
 * A long list comes in parts, and the bids that stand are in the last.
 * @param {string} [participant]
 * @returns {ReturnType<typeof need>}
 */
function allBids(participant, after = 0) {
  const first = need(ofDay(`/bids?after=${after}`, participant));
  if (!first.value?.next) return first;
  const rest = allBids(participant, first.value.next);
  return rest.value ? { value: { bids: [...first.value.bids, ...rest.value.bids] } } : rest;
}

/**
 * @param {Bid[]} bids
 * @param {Bidder} bidder
 * @param {boolean} isOpen
 */
function bidList(bids, bidder, isOpen) {
  const heads = [
    t("Number", "Номер"),
    t("Reference", "Обозначение"),
    t("Status", "Статус"),
    t("Side", "Сторона"),
    t("Hours", "Часы"),
    `${t("Volume", "Объём")}, ${megawattHours()}`,
    t("Received", "Поступила"),
    t("Actions", "Действия"),
  ];
  const row = (/** @type {Bid} */ bid) => {
    const volumes = new Map(bid.rows.map(({ hour, volume }) => [hour, volume]));
    const isStanding = bid.status === "standing";
    const change = isStanding ? t("Change", "Изменить") : t("Copy", "Скопировать");
    return [
      bid.bid,
      bid.reference,
      badge(isStanding ? "good" : "idle", word(bid.status)),
      `${word(bid.side)}, ${bid.zone}`,
      spans([...volumes.keys()].sort((a, b) => a - b)),
      number(totalOf([...volumes.values()])),
      shortTime(bid.received_at),
      [
        isOpen && button(`edit-${bid.bid}`, change, () => edit(bidder, bid), "small"),
        isOpen &&
          isStanding &&
          button(
            `withdraw-${bid.bid}`,
            t("Withdraw", "Отозвать"),
            () => withdraw(bid, bidder),
            "small danger",
          ),
        saveReceipt("save", bid),
      ],
    ];
  };
  const past = bids.filter(({ status }) => status === "replaced" || status === "withdrawn");
  const pastTitle = `${t("Replaced and withdrawn", "Заменённые и отозванные")}: ${past.length}`;
  return [
    bidder.standing.length > 0
      ? cards(t("Standing bids", "Действующие заявки"), heads, bidder.standing.map(row))
      : nothing(t("No bid stands for this day.", "Действующих заявок на эти сутки нет.")),
    bidder.standing.length > 0 && values(bidder),
    past.length > 0 && folded("past-bids", pastTitle, cards(pastTitle, heads, past.map(row))),
    rejected(bids.filter(({ status }) => status === "rejected")),
  ];
}

/**
 * The standing bids as the desk has read them.
 * @param {Bidder} bidder
 */
function values({ standing, terms }) {
  const title = t("Volumes and prices by hour", "Объёмы и цены по часам");
  const rows = standing.flatMap(({ bid, rows }) =>
    rows.map((row) => ({ ...row, bid, partial: row.partial ? "yes" : "no" })),
  );
  const names = ["bid", "hour", "volume", "price", "section", "min_volume", "partial"];
  return folded("bid-values", title, paperTable("bid-rows", title, rows, names, terms.currency));
}

/** @param {Bid[]} bids */
function rejected(bids) {
  const title = `${t("Not taken, for their faults", "Не зарегистрированы из-за ошибок")}: ${bids.length}`;
  const notes = bids
    .slice(-MOST_REJECTED)
    .map(({ reference, received_at, faults }) =>
      el(
        "div",
        {},
        el("p", {}, el("b", {}, reference), ` · ${shortTime(received_at)}`),
        bullets(faults.map((fault) => fault.message)),
      ),
    );
  const cut = t(`The last ${MOST_REJECTED} are shown.`, `Показаны последние ${MOST_REJECTED}.`);
  const lead = bids.length > notes.length && el("p", { class: "lead" }, cut);
  return bids.length > 0 && folded("rejected-bids", title, lead, notes.reverse());
}

/**
 * @param {Bid} bid
 * @param {Bidder} bidder
 */
function withdraw({ bid, reference }, { participant }) {
  const question = t(
    `Withdraw bid ${bid} (“${reference}”)?`,
    `Отозвать заявку ${bid} («${reference}»)?`,
  );
  if (!confirm(question)) return;
  ["send-bid", "send-file"].forEach((id) => forget(id));
  act("withdraw", () => change("DELETE", ofDay(`/bids/${bid}`, participant)));
}

/** @param {string} [participant] */
function funds(participant) {
  const known = need(ofDay("/funds", participant)).value;
  if (!known) return null;
  const money = (/** @type {string} */ label, /** @type {string | null} */ amount) => {
    return { label, value: number(amount, 2), unit: amount ? known.currency : undefined };
  };
  const short = known.short.join(", ");
  const awaited = t(
    "not yet sent by the clearing house",
    "клиринговая организация ещё не передала данные",
  );
  const amounts = figures([
    {
      ...money(t("Free funds", "Свободный остаток"), known.free_funds),
      note: known.free_funds ? undefined : awaited,
    },
    money(t("In use by buy bids", "Занято заявками на покупку"), known.in_use),
    { ...money(t("Left", "Доступно"), known.left), isWarning: short !== "" },
  ]);
  const warning = t(
    `The funds known so far do not cover these bids, which would be rejected at clearing: ${short}.`,
    `Обеспечения недостаточно. Если остаток не увеличится, при расчёте будут отклонены заявки: ${short}.`,
  );
  return el("div", { id: "funds" }, amounts, short && message("wait", warning));
}

/** @param {string} [participant] */
function filePart(participant) {
  const lead = t(
    "A workbook or a CSV file may hold several bids. Each gets its own receipt, and one with the reference of a standing bid replaces it.",
    "Книга Excel или файл CSV может содержать несколько заявок. На каждую выдаётся квитанция; заявка с обозначением действующей заявки заменяет её.",
  );
  const send = (/** @type {File} */ file) =>
    act("send-file", () => change("POST", ofDay("/bids", participant), file));
  const template = (/** @type {string} */ format, /** @type {string} */ name) =>
    download(
      `template-${format}`,
      `${t("Template", "Шаблон")}, ${name}`,
      ofDay(`/template?format=${format}`, participant),
    );
  return part(
    "file",
    t("Send a file", "Подача файлом"),
    lead,
    controls(
      upload("send-file", t("Choose a file and send it", "Выбрать файл и подать"), send),
      template("xlsx", "Excel"),
      template("csv", "CSV"),
    ),
    outcome("send-file", (answer) => receipts("filed", answer)),
  );
}
