// What the operator does: move a gate, open a day, and act for others.

import { el } from "../../web/dom.js";
import { t } from "../../web/language.js";
import { choice, controls, part } from "../../web/page.js";
import { ask, change } from "./api.js";
import { participantParts } from "./bids.js";
import { TABLES, readinessPart } from "./readiness.js";
import { tableSender } from "./sending.js";
import { FRESH, act, desk, forget, need, ofDay, showDay } from "./store.js";
import { isPast } from "./time.js";
import { button, field, folded, message, outcome, typed, whenLoaded } from "./widgets.js";
import { tableName } from "./words.js";

/** @typedef {import("./shapes.js").Day} Day */

const TIMES = /** @type {const} */ (["gate_opens", "gate_closes", "publish_by"]);
/** A gate cannot be moved into the past, so "now" leaves time for the request to arrive. */
const NOTICE = 3000;

const acting = { participant: "", table: -1 };

/** @param {Day} day */
export function operatorParts(day) {
  const answer = need(ofDay("/readiness"), FRESH.live);
  if (!answer.value) return whenLoaded(answer, () => []);
  /** @type {import("./shapes.js").Readiness} */
  const readiness = answer.value;
  const chosen = readiness.participants.find(({ name }) => name === acting.participant);
  return [
    readinessPart(readiness),
    schedulePart(day),
    actingPart(
      day,
      readiness.participants.map(({ name }) => name),
    ),
    ...(chosen ? participantParts(day, chosen.zones, chosen.name) : []),
  ];
}

/**
 * Fields for a day's three times, and what has been typed in them.
 * @param {string} id
 * @param {Day} [day]
 */
function timeFields(id, day) {
  const labels = [
    t("The gate opens", "Начало приёма"),
    t("The gate closes", "Окончание приёма"),
    t("Publish by", "Срок публикации"),
  ];
  const fields = TIMES.map((key, at) =>
    field(`${id}-${key}`, labels[at], { type: "datetime-local", value: day?.[key].slice(0, 16) }),
  );
  const entries = () =>
    TIMES.map((key) => [key, typed.get(`${id}-${key}`)]).filter(([, time]) => time);
  return {
    fields,
    times: () => Object.fromEntries(entries().map(([key, time]) => [key, `${time}:00`])),
  };
}

/** @param {Day} [day] None where the desk has no day yet. */
export function schedulePart(day) {
  const { fields, times } = timeFields("new");
  const open = async () => {
    const date = typed.get("new-date");
    if (!date) return document.getElementById("new-date")?.focus();
    await change("PUT", `/days/${date}`, times());
    showDay(date);
  };
  const opening = folded(
    "open-form",
    t("Open a day off the schedule", "Открыть торги вне расписания"),
    controls(
      field("new-date", t("Delivery day", "Планируемые сутки"), { type: "date" }),
      ...fields,
      button("open-day", t("Open", "Открыть"), () => act("open-day", open)),
    ),
    outcome("open-day"),
  );
  const lead = t("All times are market time.", "Все сроки указаны по времени рынка.");
  return part(
    "schedule",
    t("Schedule", "Расписание"),
    lead,
    day?.state === "open" && gate(day),
    opening,
  );
}

/** @param {Day} day */
function gate(day) {
  const { fields, times } = timeFields(day.date, day);
  const move = (/** @type {() => Promise<object>} */ changes) =>
    act("move-gate", async () => {
      const moved = await change("PUT", ofDay(""), await changes());
      for (const key of TIMES) typed.delete(`${day.date}-${key}`);
      return moved;
    });
  const soon = async () => ({
    gate_closes: new Date(Date.parse((await ask(ofDay(""))).now) + NOTICE),
  });
  const question = t(
    "Close the gate now? It cannot be opened again.",
    "Завершить приём заявок сейчас? Возобновить его будет нельзя.",
  );
  return [
    controls(
      ...fields,
      button("move-gate", t("Save", "Сохранить"), () => move(async () => times())),
      isPast(day.gate_opens) &&
        button(
          "close-gate",
          t("Close the gate now", "Завершить приём сейчас"),
          () => confirm(question) && move(soon),
          "danger",
        ),
    ),
    outcome("move-gate", () =>
      message("good", t("The schedule is saved.", "Расписание сохранено.")),
    ),
  ];
}

/**
 * @param {Day} day
 * @param {string[]} names
 */
function actingPart(day, names) {
  const choose = (/** @type {Partial<typeof acting>} */ changes) => {
    Object.assign(acting, changes);
    forget();
    desk.redraw();
  };
  const none = t("choose…", "выберите…");
  const lead = t(
    "The journal records these as your own acts. Your capacities override those of the system operators.",
    "В журнале эти действия записываются от вашего имени. Ваши значения пропускной способности имеют приоритет над данными системных операторов.",
  );
  const choices = controls(
    choice(
      "acting-table",
      t("Send a table", "Передать таблицу"),
      [none, ...TABLES.map(tableName)],
      acting.table + 1,
      (at) => choose({ table: at - 1, participant: "" }),
    ),
    choice(
      "acting-for",
      t("Act for a participant", "Действовать за участника"),
      [none, ...names],
      names.indexOf(acting.participant) + 1,
      (at) => choose({ participant: names[at - 1] ?? "", table: -1 }),
    ),
  );
  const name = acting.participant;
  const whose =
    name &&
    message(
      "wait",
      el(
        "b",
        {},
        t(`Below, you read and bid for ${name}.`, `Ниже вы действуете за участника ${name}.`),
      ),
    );
  const sender = acting.table >= 0 && tableSender(day, TABLES[acting.table]);
  return part(
    "acting",
    t("Act for others", "Ввод данных за отправителей"),
    lead,
    choices,
    sender,
    whose,
  );
}
