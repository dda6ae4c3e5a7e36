// The ranking of bottlenecks.

import { barChart } from "../../web/bars.js";
import { el } from "../../web/dom.js";
import { megawattHours, number, t } from "../../web/language.js";
import { nothing, part } from "../../web/page.js";
import { table } from "../../web/table.js";
import {
  arrow,
  asTable,
  briefChange,
  feasibleColumn,
  folded,
  fullInBase,
  numeric,
  study,
  welfareAxis,
  welfareChange,
} from "./data.js";

const MOST_BARS = 10;

/**
 * @param {string} id
 * @param {string} title
 * @param {import("./data.js").Bottleneck[]} entries
 * @param {(link: import("./data.js").Link) => string} nameOf
 */
function ranking(id, title, entries, nameOf) {
  return table({
    id,
    title,
    pageSize: MOST_BARS,
    columns: [
      numeric(t("Rank", "Место"), ""),
      { title },
      numeric(welfareChange(), study.currency, true),
      numeric(t("Change in volume", "Изменение исполненного объёма"), megawattHours(), true),
      fullInBase(),
      feasibleColumn(),
    ],
    rows: entries.map((entry, index) => [
      index + 1,
      nameOf(entry.link),
      entry.welfareChange,
      entry.volumeChange,
      entry.hoursFull,
      entry.feasibleHours,
    ]),
  });
}

export function bottlenecks() {
  const drawn = study.directions.filter((entry) => Number(entry.welfareChange) > 0);
  drawn.splice(MOST_BARS);
  const [block, hours] = [number(study.block), number(study.hours)];
  const bars = barChart({
    title: welfareChange(),
    label: welfareAxis(),
    categories: drawn.map(({ link }) => arrow(link)),
    series: [{ name: welfareChange(), values: drawn.map((entry) => entry.welfareChange) }],
    format: briefChange,
  });
  return part(
    "bottlenecks",
    t("Bottlenecks", "Узкие места"),
    t(
      `What ${block} MW more in all ${hours} hours would bring, found by clearing again. Each is tried alone, so the gains do not add up.`,
      `Эффект от увеличения пропускной способности на ${block} МВт во все часы (всего ${hours}). Каждое направление рассчитано отдельно, поэтому эффекты складывать нельзя.`,
    ),
    drawn.length > 0
      ? bars
      : nothing(t("No direction gains from it.", "Ни одно направление не даёт выигрыша.")),
    folded(
      asTable(),
      ranking("direction-table", t("Direction", "Направление"), study.directions, arrow),
      el("h3", {}, t("Both directions together", "Оба направления одновременно")),
      ranking("section-table", t("Section", "Сечение"), study.sections, (link) => link.section),
    ),
  );
}
