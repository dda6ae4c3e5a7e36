// The figures behind the map.

import { megawattHours, megawatts, t } from "../../../web/language.js";
import { table } from "../../../web/table.js";
import { arrow, directions, limitName, priceColumn, word } from "./day.js";

/** @param {import("./day.js").Hour} hour */
export function flowTable(hour) {
  const flowing = directions.filter((direction) => hour.directions[direction].flow !== "0");
  const rows = flowing.map((direction) => {
    const { flow, net, capacity, limit, market } = hour.directions[direction];
    const trade = [market?.volume ?? null, market?.price ?? null, market && word(market.rule)];
    return [arrow(direction), flow, net, capacity, limitName(limit), ...trade];
  });
  const power = { unit: megawatts(), isNumber: true };
  const columns = [
    { title: t("Direction", "Направление") },
    { title: t("Flow", "Переток"), ...power },
    { title: t("Net flow", "Сальдо"), ...power },
    { title: t("Free capacity", "Свободная пропускная способность"), ...power },
    { title: t("Limit", "Ограничение") },
    { title: t("Traded here", "Объём сделок"), unit: megawattHours(), isNumber: true },
    { title: t("Price", "Цена"), ...priceColumn() },
    { title: t("Price rule", "Способ определения цены") },
  ];
  const title = t("Flows in this hour", "Перетоки за выбранный час");
  return rows.length > 0 ? [table({ id: "flow-table", title, columns, rows })] : [];
}
