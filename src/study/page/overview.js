// The headline figures, and the scenarios side by side.

import { barChart } from "../../web/bars.js";
import { el } from "../../web/dom.js";
import { compareAmounts, megawattHours, number, t } from "../../web/language.js";
import { figures, notice, part } from "../../web/page.js";
import { table } from "../../web/table.js";
import {
  arrow,
  brief,
  briefChange,
  feasibleColumn,
  numeric,
  study,
  welfareAxis,
  welfareChange,
} from "./data.js";

const MOST_BARS = 25;
const MOST_HEADLINERS = 3;

const [base, ...others] = study.scenarios;
const byGain = [...others].sort((a, b) => compareAmounts(b.welfareChange, a.welfareChange));
// Those that the file names come before the steps of its sweeps.
const named = study.scenarios.slice(1, study.sweeps[0]?.firstScenario);
const headliners = named.length > 0 ? named.slice(0, MOST_HEADLINERS) : byGain.slice(0, 1);

/** @param {number} hours */
function unproven(hours) {
  return hours > 0
    ? ` · ${t("hours only feasible", "лишь допустимых часов")}: ${number(hours)}`
    : "";
}

export function overview() {
  const unit = study.currency;
  const cards = [
    {
      label: t("Welfare in the base", "Благосостояние в базе"),
      value: number(brief(base.welfare)),
      unit,
      note: `${number(brief(base.volume))} ${megawattHours()}${unproven(base.feasibleHours)}`,
    },
  ];
  for (const { name, welfareChange, volumeChange, feasibleHours } of headliners) {
    const note = `${briefChange(volumeChange)} ${megawattHours()}${unproven(feasibleHours)}`;
    cards.push({ label: name, value: briefChange(welfareChange), unit, note });
  }
  const [tightest] = study.directions;
  if (tightest && Number(tightest.welfareChange) > 0) {
    cards.push({
      label: t("Strengthen first", "Усилить в первую очередь"),
      value: arrow(tightest.link),
      unit: "",
      note:
        t(
          `${briefChange(tightest.welfareChange)} ${unit} from ${number(study.block)} MW more`,
          `${briefChange(tightest.welfareChange)} ${unit} от ещё ${number(study.block)} МВт`,
        ) + unproven(tightest.feasibleHours),
    });
  }
  return part(
    "overview",
    t("In brief", "Кратко"),
    study.collateral ? t(...study.collateral) : "",
    study.caveats.map((caveat) => notice(t("Note: ", "Внимание: "), t(...caveat))),
    figures(cards),
  );
}

export function scenarios() {
  const isCut = others.length > MOST_BARS;
  const drawn = isCut ? byGain.slice(0, MOST_BARS) : others;
  const bars = barChart({
    title: welfareChange(),
    label: welfareAxis(),
    categories: drawn.map(({ name }) => name),
    series: [{ name: welfareChange(), values: drawn.map((scenario) => scenario.welfareChange) }],
    format: briefChange,
    isSigned: true,
  });
  const title = t("Scenarios", "Сценарии");
  return part(
    "scenarios",
    title,
    t(
      "Welfare is what buyers offer, less transit, less what sellers ask. Every change is against the base, summed over all days.",
      "Благосостояние равно ценам покупателей за вычетом транзита и цен продавцов. Все изменения даны к базе в сумме за все дни.",
    ),
    isCut && el("h3", {}, t(`The best ${MOST_BARS}`, `Лучшие ${MOST_BARS}`)),
    drawn.length > 0 && bars,
    table({
      id: "scenario-table",
      title,
      isSearchable: isCut,
      columns: [
        { title: t("Scenario", "Сценарий"), wraps: true },
        numeric(t("Welfare", "Благосостояние"), study.currency),
        numeric(t("Change", "Изменение"), study.currency, true),
        numeric(t("Volume", "Объём"), megawattHours()),
        numeric(t("Change", "Изменение"), megawattHours(), true),
        feasibleColumn(),
        { title: t("What differs", "Что изменено"), wraps: true },
      ],
      rows: study.scenarios.map((scenario) => [
        scenario.name,
        scenario.welfare,
        scenario.welfareChange,
        scenario.volume,
        scenario.volumeChange,
        scenario.feasibleHours,
        t(...scenario.changes),
      ]),
    }),
  );
}
