// The API's words, in the reader's language.

import { t } from "../../web/language.js";
import { pageData } from "../../web/page.js";

/** @type {Record<string, [string, string]>} */
const WORDS = {
  ...pageData().words,
  open: ["open for bids", "идёт приём заявок"],
  scheduled: ["not open yet", "приём ещё не открыт"],
  closed: ["gate closed", "приём заявок завершён"],
  clearing: ["clearing", "идёт расчёт"],
  verifying: ["being checked", "идёт проверка"],
  failed: ["failed", "ошибка"],
  published: ["published", "итоги опубликованы"],
  standing: ["standing", "действует"],
  replaced: ["replaced", "заменена"],
  withdrawn: ["withdrawn", "отозвана"],
  participant: ["participant", "участник торгов"],
  "system-operator": ["system operator", "системный оператор"],
  "clearing-house": ["clearing house", "клиринговая организация"],
  registrar: ["Registrar", "Регистратор"],
  operator: ["operator", "оператор торгов"],
};

/** @param {string | number | null} key */
export function word(key) {
  return key !== null && Object.hasOwn(WORDS, key) ? t(...WORDS[key]) : String(key ?? "");
}

/** @type {Record<string, [string, string]>} */
const COLUMNS = {
  deal: ["Deal", "Сделка"],
  hour: ["Hour", "Час"],
  side: ["Side", "Сторона"],
  bid: ["Bid", "Заявка"],
  counterparty: ["Counterparty", "Контрагент"],
  seller: ["Seller", "Продавец"],
  buyer: ["Buyer", "Покупатель"],
  participant: ["Participant", "Участник"],
  route: ["Route", "Маршрут"],
  from: ["From", "Из зоны"],
  to: ["To", "В зону"],
  volume: ["Volume", "Объём"],
  min_volume: ["Minimum", "Мин. объём"],
  partial: ["Partial", "Частично"],
  section: ["Section", "Сечение"],
  price: ["Price", "Цена"],
  seller_receives: ["Seller receives", "Стоимость поставки"],
  transit_cost: ["Transit cost", "Стоимость передачи"],
  buyer_pays: ["Buyer pays", "Стоимость покупки"],
  flow: ["Flow", "Переток"],
  net_flow: ["Net flow", "Сальдо перетоков"],
  capacity: ["Capacity, MW", "Пропускная способность, МВт"],
  state: ["State", "Государство"],
  entry: ["Entry", "Вход"],
  exit: ["Exit", "Выход"],
  rate: ["Rate", "Тариф"],
  free_funds: ["Free funds", "Свободный остаток"],
};

/** @param {string} name */
export const columnName = (name) => (name in COLUMNS ? t(...COLUMNS[name]) : name);

/** @param {import("./shapes.js").TableName} table */
export function tableName(table) {
  return {
    capacity: t("Capacities", "Пропускная способность"),
    tariffs: t("Tariffs", "Тарифы"),
    collateral: t("Free funds", "Свободные остатки"),
  }[table];
}

/**
 * Rising hours as "1–3, 7".
 * @param {number[]} hours
 */
export function spans(hours) {
  const firsts = hours.filter((hour) => !hours.includes(hour - 1));
  const lasts = hours.filter((hour) => !hours.includes(hour + 1));
  return firsts
    .map((first, at) => (first === lasts[at] ? first : `${first}–${lasts[at]}`))
    .join(", ");
}
