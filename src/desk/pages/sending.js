// The tables of the system operators and the clearing house, and the Registrar's file.

import { el } from "../../web/dom.js";
import { number, t } from "../../web/language.js";
import { controls, nothing, part } from "../../web/page.js";
import { table } from "../../web/table.js";
import { change } from "./api.js";
import { paperTable } from "./papers.js";
import { FRESH, act, desk, need, ofDay } from "./store.js";
import { shortTime } from "./time.js";
import {
  bullets,
  button,
  download,
  folded,
  message,
  outcome,
  typed,
  upload,
  whenLoaded,
} from "./widgets.js";
import { columnName, spans, tableName, word } from "./words.js";

/** @typedef {import("./shapes.js").Day} Day */
/** @typedef {import("./shapes.js").TableName} TableName */

/** An empty table is its header alone. */
const HEADERS = {
  capacity: "from,to,hour,capacity\n",
  tariffs: "state,entry,exit,hour,rate\n",
  collateral: "participant,free_funds\n",
};

/** @param {TableName} name */
function emptyQuestion(name) {
  return {
    capacity: t(
      "Take back all the capacities that you have sent for this day?",
      "Отозвать все значения пропускной способности, переданные вами на эти сутки?",
    ),
    tariffs: t(
      "Send no tariffs? Transit through a state with no tariff is closed.",
      "Передать таблицу без тарифов? Транзит через государство без тарифа будет закрыт.",
    ),
    collateral: t(
      "Send no funds? Every buy bid that needs collateral and has none is rejected.",
      "Передать таблицу без остатков? Заявки на покупку без обеспечения будут отклонены.",
    ),
  }[name];
}

/**
 * A line for each missing table, and for each set of directions that lack the same hours.
 * @param {import("./shapes.js").Missing[]} missing
 */
export function missingLines(missing) {
  /** @type {Map<string, string[]>} */
  const groups = new Map();
  for (const { table, from, to, hours = [], awaited = [] } of missing) {
    const who =
      awaited.length > 0 ? ` (${t("awaited from", "ожидается от")}: ${awaited.join(", ")})` : "";
    const key = tableName(table) + (from ? `, ${t("hours", "часы")} ${spans(hours)}` : "") + who;
    groups.set(key, [...(groups.get(key) ?? []), ...(from ? [`${from}\u00a0→\u00a0${to}`] : [])]);
  }
  return [...groups].map(([key, ways]) => (ways.length > 0 ? `${key}: ${ways.join(", ")}` : key));
}

/**
 * @param {Day} day
 * @param {TableName} name
 */
export function tablePart(day, name) {
  const missing = day.missing.filter(({ table, awaited }) => {
    return table === name && (!awaited || awaited.includes(desk.account?.name ?? ""));
  });
  const title = el("b", {}, t("The auction is waiting for:", "Для расчёта не хватает данных:"));
  const waiting = missing.length > 0 && message("wait", title, bullets(missingLines(missing)));
  return part(name, tableName(name), "", waiting, tableSender(day, name));
}

/**
 * @param {Day} day
 * @param {TableName} name
 */
export function tableSender(day, name) {
  const id = `send-${name}`;
  const sent = outcome(id, ({ rows, warnings }) => [
    message(
      "good",
      t(`The table is stored. Rows: ${number(rows)}.`, `Таблица получена. Строк: ${number(rows)}.`),
    ),
    warnings.length > 0 && message("wait", bullets(warnings)),
  ]);
  const last = lastSent(name);
  if (day.state === "clearing" || day.state === "published") return [sent, ...last];
  const send = (/** @type {Blob | string} */ body) =>
    act(id, () => change("PUT", ofDay(`/${name}`), body));
  const sendEmpty = () => confirm(emptyQuestion(name)) && send(HEADERS[name]);
  const lead = t(
    "A table replaces all that you sent before. It may be sent until clearing starts.",
    "Новая таблица полностью заменяет переданную вами ранее. Таблицы принимаются до начала расчёта.",
  );
  const buttons = controls(
    upload(id, t("Choose a file and send it", "Выбрать файл и передать"), send),
    download(
      `template-${name}`,
      t("Template, Excel", "Шаблон, Excel"),
      ofDay(`/template?table=${name}`),
    ),
    button(`${id}-empty`, t("Send an empty table", "Передать пустую таблицу"), sendEmpty),
  );
  return [el("p", { class: "lead" }, lead), buttons, pasted(name, send), sent, ...last];
}

/**
 * @param {TableName} name
 * @param {(text: string) => void} send
 */
function pasted(name, send) {
  const id = `${name}-text`;
  const label = t("The cells, with their titles", "Ячейки вместе с заголовками");
  const oninput = () => typed.set(id, area.value);
  const area = el(
    "textarea",
    { id, rows: 6, wrap: "off", "aria-label": label, placeholder: label, oninput },
    typed.get(id),
  );
  const submit = () => (area.value.trim() === "" ? area.focus() : send(area.value));
  const title = t("Paste from Excel instead", "Вставить из Excel");
  return folded(
    `${name}-paste`,
    title,
    area,
    button(`${id}-send`, t("Send", "Передать"), submit, "primary"),
  );
}

/** @param {TableName} name */
function lastSent(name) {
  const answer = need(ofDay(`/sent/${name}`));
  if (answer.problem?.status === 404) {
    return [
      el(
        "p",
        { class: "lead" },
        t("You have sent none for this day.", "На эти сутки вы таблицу не передавали."),
      ),
    ];
  }
  return whenLoaded(
    answer,
    (/** @type {{received_at: string, columns: string[], rows: string[][]}} */ sent) => {
      const title = `${t("Your last table", "Последняя переданная таблица")}: ${shortTime(sent.received_at)}`;
      const columns = sent.columns.map((column) => ({
        title: columnName(column),
        isNumber: ["hour", "capacity", "rate", "free_funds"].includes(column),
      }));
      const rows = sent.rows.map((row) => row.map((cell) => cell || null));
      return [
        el("h3", {}, title),
        table({
          id: `sent-${name}`,
          title,
          columns,
          rows,
          isSearchable: rows.length > 10,
          pageSize: 10,
        }),
        controls(
          download(
            `sent-${name}-csv`,
            t("Download, CSV", "Скачать, CSV"),
            ofDay(`/sent/${name}?format=csv`),
          ),
        ),
      ];
    },
  );
}

/** @param {Day} day */
export function registrarPart(day) {
  const title = t("For the Registrar", "Данные для Регистратора");
  if (day.state !== "published") {
    return part(
      "registrar",
      title,
      "",
      nothing(t("The day is not published yet.", "Итоги ещё не опубликованы.")),
    );
  }
  const files = controls(
    download(
      "registrar-xlsx",
      t("Download, Excel", "Скачать, Excel"),
      ofDay("/registrar?format=xlsx"),
    ),
    download("registrar-json", "JSON", ofDay("/registrar"), `registrar-${day.date}.json`),
  );
  const tables = whenLoaded(
    need(ofDay("/registrar"), FRESH.final),
    ({ tables: { deals, flows }, currency }) => [
      el("h3", {}, word("deals")),
      paperTable(
        "registrar-deals",
        word("deals"),
        deals,
        ["deal", "hour", "seller", "buyer", "route", "volume"],
        currency,
      ),
      el("h3", {}, word("flows")),
      paperTable(
        "registrar-flows",
        word("flows"),
        flows,
        ["hour", "from", "to", "flow", "net_flow"],
        currency,
      ),
    ],
  );
  return part("registrar", title, "", files, tables);
}
