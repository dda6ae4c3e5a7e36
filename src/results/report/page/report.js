// Puts the report together.

import { el } from "../../../web/dom.js";
import { longDate, t } from "../../../web/language.js";
import { notice, start } from "../../../web/page.js";
import { register, states } from "./accounts.js";
import { curves } from "./curves.js";
import { day, word } from "./day.js";
import { glance, warnings } from "./glance.js";
import { loading } from "./loading.js";
import { gridMap } from "./map.js";
import { prices } from "./prices.js";

function confidentiality() {
  return notice(
    el("b", {}, t("Confidential. ", "Конфиденциально. ")),
    t(
      "This report holds participants' bids and deals, and is not for publication.",
      "Отчёт содержит ценовые заявки и сделки участников и не предназначен для публикации.",
    ),
  );
}

/** @param {import("./day.js").Confidential} book */
function bidParts(book) {
  const rejections = book.rejections[document.documentElement.lang === "ru" ? 1 : 0];
  return [
    curves(book.curves),
    states(book.states),
    register("deals", book.deals, t("No deal was made.", "Сделок нет.")),
    register("outcomes", book.outcomes, t("No bid was submitted.", "Заявок нет.")),
    register("rejections", rejections, t("No bid was rejected.", "Отклонённых заявок нет.")),
  ];
}

start(() => {
  const [book, date] = [day.confidential, longDate(day.date)];
  return {
    kicker: t("Cross-border electricity market", "Взаимная торговля электрической энергией"),
    title: word("result"),
    subtitle: t(
      `Delivery day ${date} · market time UTC${day.utcOffset}`,
      `Планируемые сутки ${date} · время рынка UTC${day.utcOffset}`,
    ),
    parts: book
      ? [
          confidentiality(),
          ...warnings(),
          glance(),
          gridMap(),
          prices(),
          loading(),
          ...bidParts(book),
        ]
      : [...warnings(), prices(), glance(), gridMap(), loading()],
  };
});
