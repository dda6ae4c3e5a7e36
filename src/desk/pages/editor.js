// The form in which a bid is written and sent.

import { el } from "../../web/dom.js";
import { longDate, t } from "../../web/language.js";
import { controls, part } from "../../web/page.js";
import { Problem, ask, change } from "./api.js";
import { blank, contentOf, copyOf, markFaults, tableOf } from "./draft.js";
import { grid } from "./grid.js";
import { heading, limits, sectionChoice } from "./heading.js";
import { receipts, rejection } from "./receipts.js";
import { act, desk, forget, need, ofDay } from "./store.js";
import { button, message, outcome } from "./widgets.js";
import { word } from "./words.js";

/** @typedef {import("./draft.js").Draft} Draft */
/** @typedef {import("./shapes.js").Bid} Bid */

/**
 * @typedef {object} Bidder
 * @property {string} [participant] For whom the operator acts.
 * @property {string[]} zones
 * @property {import("./shapes.js").Terms} terms
 * @property {Bid[]} standing
 */

/** @type {Map<string, Draft>} By day and participant. */
const drafts = new Map();

/**
 * Puts a bid, or else an empty one, in the form.
 * @param {Bidder} bidder
 * @param {Bid} [bid]
 */
export function edit(bidder, bid) {
  const key = ofDay("", bidder.participant);
  if (bid) drafts.set(key, copyOf(bidder.terms, bid));
  else drafts.delete(key);
  forget("send-bid");
  desk.redraw();
  document.getElementById("reference")?.focus();
  document.getElementById("editor")?.scrollIntoView();
}

/** @param {Bidder} bidder */
export function editor(bidder) {
  const { terms, standing, participant, zones } = bidder;
  const key = ofDay("", participant);
  const draft =
    drafts.get(key) ??
    blank(
      terms,
      zones[0],
      standing.map((bid) => bid.reference),
    );
  drafts.set(key, draft);
  const lead = t(
    "Copy cells in Excel, click the grid's first cell and paste. The hours may run down or across, with or without titles. Leave an hour empty to bid nothing in it.",
    "Скопируйте ячейки в Excel, выберите первую ячейку таблицы и вставьте. Часы могут идти по строкам или по столбцам, с заголовками или без. Часы без заявки оставьте пустыми.",
  );
  const sender = button(
    "send-bid",
    "",
    () => act("send-bid", () => send(draft, bidder)),
    "primary",
  );
  const warning = el("p", { class: "lead" });
  const relabel = () => {
    const old = standing.find((bid) => bid.reference === draft.reference.trim())?.bid;
    sender.textContent = old
      ? t(`Replace bid ${old}`, `Заменить заявку ${old}`)
      : t("Send the bid", "Подать заявку");
    warning.textContent = old
      ? t(
          "A changed bid gets a new number and time, and so loses its time priority. To send a second bid, give it another reference.",
          "Изменённая заявка получает новые номер и время и теряет приоритет по времени подачи. Чтобы подать ещё одну заявку, укажите другое обозначение.",
        )
      : "";
  };
  relabel();
  const unsent = message(
    "wait",
    t("Your changes have not been sent yet.", "Изменения ещё не поданы."),
  );
  const compare = () => (unsent.hidden = [undefined, contentOf(draft)].includes(draft.sent));
  compare();
  const note = draft.note && message(draft.isNoteBad ? "bad" : "good", draft.note);
  const sent = outcome("send-bid", (answer) =>
    answer.rejected ? rejection(draft.reference, answer.rejected) : receipts("sent", answer),
  );
  const form = el(
    "div",
    { class: "bid-form", oninput: compare },
    el(
      "div",
      { class: "bid-terms" },
      heading(draft, bidder, relabel),
      sectionChoice(draft, terms),
      limits(terms),
      copier(bidder),
    ),
    el(
      "div",
      { class: "bid-hours" },
      el("div", { id: "paste-note", role: "status" }, note),
      el("div", { class: "scroll" }, grid(draft, terms)),
    ),
    el(
      "div",
      { class: "bid-send" },
      controls(
        sender,
        button("new-bid", t("Start a new bid", "Новая заявка"), () => edit(bidder)),
      ),
      unsent,
      sent,
      warning,
    ),
  );
  return part("editor", t("Write a bid", "Подача заявки"), lead, form);
}

/**
 * Offers the bids of the day before.
 * @param {Bidder} bidder
 */
function copier(bidder) {
  /** @type {{date: string}[]} */
  const days = need("/days").value?.days ?? [];
  const date = days.find((day) => day.date < desk.date)?.date;
  if (!date) return null;
  const fetch = async () => {
    /** @type {{bids: Bid[]}} */
    const { bids } = await ask(ofDay("/bids", bidder.participant, date));
    const standing = bids.filter(({ status }) => status === "standing");
    return standing.length === 1 ? edit(bidder, standing[0]) : standing;
  };
  const offer = (/** @type {Bid[]} */ bids) => {
    if (bids.length === 0)
      return message("wait", t("There was no bid on that day.", "На эти сутки заявок не было."));
    const name = (/** @type {Bid} */ bid) => `${bid.reference} · ${word(bid.side)}`;
    return controls(
      ...bids.map((bid) => button(`copy-${bid.bid}`, name(bid), () => edit(bidder, bid), "small")),
    );
  };
  const label = t(`Copy the bid for ${longDate(date)}`, `Скопировать заявку на ${longDate(date)}`);
  return el(
    "div",
    {},
    button("copy", label, () => act("copy", fetch)),
    outcome("copy", offer),
  );
}

/**
 * @param {Draft} draft
 * @param {Bidder} bidder
 */
async function send(draft, { terms, participant }) {
  const { text, lines } = tableOf(draft, terms);
  Object.assign(draft, { note: "", sent: contentOf(draft) });
  const marked = () => {
    const count = draft.faults.flatMap(Object.keys).length;
    return count > 0
      ? [
          t(
            `Cells to correct, marked in the grid: ${count}.`,
            `Ячеек с ошибками: ${count}. Они отмечены в таблице.`,
          ),
        ]
      : [];
  };
  const lacks = [
    !draft.reference.trim() && t("Give the bid a reference.", "Укажите обозначение заявки."),
    !draft.side && t("Choose to sell or to buy.", "Выберите сторону: продажа или покупка."),
    lines.length === 0 &&
      t(
        "Give a volume and a price in at least one hour.",
        "Укажите объём и цену хотя бы для одного часа.",
      ),
    ...marked(),
  ].filter((lack) => lack !== false);
  if (lacks.length > 0) return { rejected: lacks };
  const answer = await change("POST", ofDay("/bids", participant), text).catch((error) => {
    if (!(error instanceof Problem) || error.faults.length === 0) throw error;
    return { receipts: [{ status: "rejected", faults: error.faults }] };
  });
  const [receipt] = answer.receipts;
  if (receipt?.status !== "rejected") return answer;
  const rest = markFaults(draft, lines, receipt.faults);
  return { rejected: [...marked(), ...rest] };
}
