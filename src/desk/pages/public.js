// What anyone may read: a day's prices and capacities, and the history of prices.

import {
  aboutPrices,
  indexNames,
  priceList,
  volumeColumn,
} from "../../results/report/page/exchange.js";
import { el } from "../../web/dom.js";
import { longDate, megawatts, priceUnit, t } from "../../web/language.js";
import { lineChart } from "../../web/lines.js";
import { choice, controls, nothing, pageData, part } from "../../web/page.js";
import { table } from "../../web/table.js";
import { totalOf } from "./grid.js";
import { FRESH, desk, need, ofDay } from "./store.js";
import { download, folded, message, whenLoaded } from "./widgets.js";
import { spans, tableName } from "./words.js";

/** @typedef {import("./shapes.js").Day} Day */
/** @typedef {import("../../results/report/page/exchange.js").Listed & {volumes: string[]}} Market */
/** @typedef {{currency: string, days: {date: string, markets: Market[]}[]}} History */

/** @type {[number, number][]} By the number of hours in the day: the first index, and the one past the last. */
const PEAK_HOURS = pageData().peakHours;
const PERIODS = [31, 92, 366];
const DAY = 86_400_000;

const chosen = { market: "", period: 0 };

/** @param {Day} day */
export function resultPart({ date, terms }) {
  const [from, to] = PEAK_HOURS[terms.hours.length];
  const hours = terms.hours.map((number, at) => ({ number, isPeak: at >= from && at < to }));
  const prices = whenLoaded(
    need(`/prices?from=${date}&to=${date}`, FRESH.final),
    (/** @type {History} */ { days }) => {
      const markets = (days[0]?.markets ?? []).map((market) => ({
        ...market,
        more: [totalOf(market.volumes)],
      }));
      if (markets.length === 0) return [nothing(t("Nothing was traded.", "Сделок нет."))];
      return priceList(markets, hours, terms.currency, [volumeColumn()]);
    },
  );
  /** @type {{hour: number, status: string}[]} */
  const statuses = need(ofDay("/public"), FRESH.final).value?.tables.hours ?? [];
  const feasible = spans(
    statuses.filter(({ status }) => status !== "optimal").map(({ hour }) => hour),
  );
  const caution = t(
    `These hours keep every constraint, but are not shown to be the best: ${feasible}.`,
    `В этих часах все ограничения соблюдены, но оптимальность решения не подтверждена: ${feasible}.`,
  );
  const files = controls(
    download(
      "public-report",
      t("Report, with flows and charts", "Отчёт с перетоками и графиками"),
      ofDay("/public?format=html"),
    ),
    download("public-xlsx", "Excel", ofDay("/public?format=xlsx")),
    download("public-json", "JSON", ofDay("/public"), `public-${date}.json`),
    download(
      "digests",
      t("Digests, to check a receipt", "Хеши для проверки квитанций"),
      ofDay("/digests"),
      `digests-${date}.json`,
    ),
  );
  return part(
    "prices",
    t("Prices", "Равновесные цены"),
    aboutPrices(),
    feasible && message("wait", caution),
    files,
    prices,
  );
}

/** @param {string} last The last day that is published. */
export function historyPart(last) {
  const first = new Date(Date.parse(last) - (PERIODS[chosen.period] - 1) * DAY)
    .toISOString()
    .slice(0, 10);
  const path = `/prices?from=${first}&to=${last}`;
  const choose = (/** @type {Partial<typeof chosen>} */ changes) => {
    Object.assign(chosen, changes);
    desk.redraw();
  };
  const answer = need(path, FRESH.final);
  /** @type {History["days"]} */
  const days = answer.value?.days ?? [];
  const names = [...new Set(days.flatMap(({ markets }) => markets.map(nameOf)))];
  const at = Math.max(0, names.indexOf(chosen.market));
  const periods = [t("a month", "месяц"), t("a quarter", "квартал"), t("a year", "год")];
  const choices = controls(
    names.length > 0 &&
      choice("history-market", t("Market", "Направление"), names, at, (index) =>
        choose({ market: names[index] }),
      ),
    choice("history-period", t("Period", "Период"), periods, chosen.period, (period) =>
      choose({ period }),
    ),
    download(
      "history-csv",
      t("All hourly prices, CSV", "Все почасовые цены, CSV"),
      `${path}&format=csv`,
    ),
  );
  const view = whenLoaded(answer, (history) =>
    names.length > 0
      ? marketHistory(history, names[at])
      : [nothing(t("Nothing was traded.", "Сделок нет."))],
  );
  return part("history", t("History of prices", "История цен"), "", choices, view);
}

/** @param {Market} market */
const nameOf = ({ from, to }) => `${from} → ${to}`;

/**
 * @param {History} history
 * @param {string} name
 */
function marketHistory({ currency, days }, name) {
  const markets = days.map((day) => day.markets.find((market) => nameOf(market) === name));
  const [unit, keys] = [priceUnit(currency), /** @type {const} */ (["base", "peak", "weighted"])];
  const series = keys.map((key) => ({
    name: indexNames()[key],
    points: days.map(
      ({ date }, at) =>
        /** @type {[number, string | null]} */ ([
          Date.parse(date) / DAY,
          markets[at]?.indices[key] ?? null,
        ]),
    ),
  }));
  const format = (/** @type {number} */ day) =>
    new Date(day * DAY).toLocaleDateString(t("en-GB", "ru-RU"), {
      day: "2-digit",
      month: "2-digit",
      timeZone: "UTC",
    });
  const x = { label: t("Delivery day", "Планируемые сутки"), isWhole: true, format };
  const columns = [
    {
      title: x.label,
      isNumber: true,
      format: (/** @type {string | number} */ day) =>
        longDate(new Date(Number(day) * DAY).toISOString().slice(0, 10)),
    },
    ...keys.map((key) => ({ title: indexNames()[key], unit, isNumber: true, decimals: 2 })),
    volumeColumn(),
  ];
  const rows = days.map(({ date }, at) => [
    Date.parse(date) / DAY,
    ...keys.map((key) => markets[at]?.indices[key] ?? null),
    totalOf(markets[at]?.volumes ?? []),
  ]);
  return [
    days.length > 1 && lineChart({ title: name, x, y: { label: unit }, series }),
    table({ id: "history-table", title: name, columns, rows: rows.reverse(), pageSize: 10 }),
  ];
}

/** @param {Day} day */
export function capacityPart({ terms: { hours } }) {
  const view = whenLoaded(need(ofDay("/capacity")), ({ capacity }) => {
    /** @type {Map<string, (string | null)[]>} */
    const ways = new Map();
    for (const row of capacity) {
      const cells = ways.get(nameOf(row)) ?? hours.map(() => null);
      cells[hours.indexOf(row.hour)] = row.capacity;
      ways.set(nameOf(row), cells);
    }
    const columns = [
      { title: t("Direction", "Направление") },
      ...hours.map((hour) => ({ title: String(hour), isNumber: true })),
    ];
    const rows = [...ways].map(([name, cells]) => [name, ...cells]);
    return [table({ id: "capacity-table", title: tableName("capacity"), columns, rows })];
  });
  const lead = t(
    "Free capacity by hour, as the auction takes it. A dash stands where it has not been sent.",
    "Свободная пропускная способность по часам, учитываемая при отборе. Прочерк означает, что данные не переданы.",
  );
  const title = `${t("Every direction and hour", "По направлениям и часам")}, ${megawatts()}`;
  return part(
    "capacities",
    t("Capacities in force", "Действующая пропускная способность"),
    "",
    folded("capacity-details", title, el("p", { class: "lead" }, lead), view),
  );
}
