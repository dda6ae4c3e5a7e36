// The operator's one screen: is the morning ready?

import { el } from "../../web/dom.js";
import { t } from "../../web/language.js";
import { controls, figures, part } from "../../web/page.js";
import { table } from "../../web/table.js";
import { change } from "./api.js";
import { missingLines } from "./sending.js";
import { act, ofDay } from "./store.js";
import { isPast, shortTime } from "./time.js";
import { badge, bullets, button, cards, download, message, outcome } from "./widgets.js";
import { tableName, word } from "./words.js";

/** @typedef {import("./shapes.js").Readiness} Readiness */

export const TABLES = /** @type {const} */ (["capacity", "tariffs", "collateral"]);

/** @param {Readiness} readiness */
export function readinessPart(readiness) {
  const { day, run } = readiness;
  const canClear = day.state === "closed" && day.missing.length === 0;
  const clear = () => act("clear", () => change("POST", ofDay("/clear")));
  const results = day.state === "published" && [
    download("full-report", t("Full report", "Полный отчёт"), ofDay("/result?format=html")),
    download("result-xlsx", t("Result, Excel", "Итоги, Excel"), ofDay("/result?format=xlsx")),
    download(
      "registrar-xlsx",
      t("Registrar's file", "Файл для Регистратора"),
      ofDay("/registrar?format=xlsx"),
    ),
  ];
  return part(
    "readiness",
    t("The morning", "Готовность к расчёту"),
    "",
    el("div", { id: "verdict" }, verdict(readiness)),
    figures(inputs(readiness)),
    figures(stages(readiness)),
    run && run.warnings.length > 0 && message("wait", bullets(run.warnings)),
    canClear && controls(button("clear", t("Clear now", "Выполнить расчёт"), clear, "primary")),
    results && controls(...results),
    outcome("clear"),
    el("div", { class: "senders" }, senders(readiness), bidders(readiness)),
  );
}

/** @param {Readiness} readiness */
function verdict({ day, run, auto_clear }) {
  const say = (
    /** @type {"good" | "bad" | "wait"} */ tone,
    /** @type {string} */ title,
    /** @type {string[]} */ lines = [],
  ) => message(tone, el("b", {}, title), bullets(lines));
  if (day.state === "published") {
    const isLate = Date.parse(day.published_at ?? "") > Date.parse(day.publish_by);
    return isLate
      ? say("wait", t("Published, after the deadline.", "Итоги опубликованы позже срока."))
      : say("good", t("Published on time.", "Итоги опубликованы в срок."));
  }
  if (day.state === "clearing")
    return say("wait", t("The auction is being cleared.", "Идёт расчёт."));
  if (day.missing.length > 0) {
    const title = t("Not ready. Still missing:", "Не готово к расчёту. Не хватает данных:");
    return say(isPast(day.gate_closes) ? "bad" : "wait", title, missingLines(day.missing));
  }
  const failure = run?.failure ?? day.failure;
  if (failure)
    return say("bad", t("The last run failed:", "Последний расчёт завершился ошибкой:"), [failure]);
  return say(
    "good",
    auto_clear
      ? t(
          "Ready. The desk clears and publishes by itself at the gate.",
          "Готово. Расчёт и публикация пройдут автоматически по окончании приёма заявок.",
        )
      : t(
          "Ready. Start the clearing here once the gate has closed.",
          "Готово. Запустите расчёт здесь по окончании приёма заявок.",
        ),
  );
}

/**
 * @param {number | null} part
 * @param {number | null} whole
 */
const share = (part, whole) => `${part} ${t("of", "из")} ${whole}`;

/** @param {Readiness} readiness */
function inputs({ day, participants }) {
  const bids = participants.reduce((sum, { standing }) => sum + standing, 0);
  const bidding = {
    label: t("Participants bidding", "Подали заявки"),
    value: share(participants.filter(({ standing }) => standing > 0).length, participants.length),
    note: `${t("standing bids", "действующих заявок")}: ${bids}`,
  };
  const tables = TABLES.map((name) => {
    const isWarning = day.missing.some(({ table }) => table === name);
    return {
      label: tableName(name),
      value: isWarning ? t("missing", "нет данных") : t("✓ received", "✓ получено"),
      isWarning,
    };
  });
  return [bidding, ...tables];
}

/** @param {Readiness} readiness */
function stages({ run }) {
  const isDone = run?.stage === "published";
  const proof = run?.hours ? share(run.proven_hours, run.hours) : "—";
  return [
    {
      label: t("Run", "Расчёт"),
      value: !run ? "—" : isDone ? t("✓ done", "✓ выполнен") : word(run.stage),
      note: run
        ? `${t("try", "попытка")} ${run.attempt}: ${shortTime(run.started_at)}`
        : t("not started", "не начат"),
      isWarning: run?.stage === "failed",
    },
    {
      label: t("Proven hours", "Часов с доказательством"),
      value: proof,
      note: run?.hours ? `${t("optimal", "оптимальных")}: ${run.optimal_hours}` : undefined,
      isWarning:
        Boolean(run?.hours) &&
        [run?.proven_hours, run?.optimal_hours].some((hours) => hours !== run?.hours),
    },
    { label: t("Check", "Проверка"), value: run?.verified ? t("✓ passed", "✓ пройдена") : "—" },
  ];
}

/** @param {Readiness} readiness */
function senders({ tables }) {
  const title = t("Tables", "Исходные данные");
  const heads = [
    t("Table", "Таблица"),
    t("From", "Отправитель"),
    t("Received", "Получена"),
    t("Rows", "Строк"),
  ];
  const rows = tables.map(({ table, account, received_at, rows }) => [
    tableName(table),
    account,
    received_at ? shortTime(received_at) : badge("wait", t("not sent", "не передана")),
    String(rows ?? "—"),
  ]);
  return el("div", {}, el("h3", {}, title), cards(title, heads, rows));
}

/** @param {Readiness} readiness */
function bidders({ participants }) {
  const title = t(
    "Participants, those with no bid first",
    "Участники (сначала не подавшие заявок)",
  );
  const columns = [
    { title: t("Participant", "Участник"), wraps: true },
    { title: t("Standing bids", "Действующих заявок"), isNumber: true },
    { title: t("Rejected", "С ошибками"), isNumber: true },
    { title: t("Last bid", "Последняя заявка") },
  ];
  const rows = [...participants]
    .sort((a, b) => Math.sign(a.standing) - Math.sign(b.standing))
    .map(({ name, standing, rejected, last_received_at }) => [
      name,
      standing,
      rejected,
      shortTime(last_received_at),
    ]);
  const list = table({
    id: "participants",
    title,
    columns,
    rows,
    isSearchable: rows.length > 10,
    pageSize: 10,
  });
  return el("div", {}, el("h3", {}, title), list);
}
