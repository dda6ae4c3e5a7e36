// The answer: what each scenario, sweep and grid does to welfare.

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
  folded,
  numeric,
  study,
  unproven,
  welfareAxis,
  welfareChange,
} from "./data.js";
import { sweeps } from "./sweeps.js";

const MOST_CARDS = 3;
const MOST_BARS = 25;

const [base] = study.scenarios;
// Those that the file names come before the steps of its sweeps.
const named = study.scenarios.slice(1, study.sweeps[0]?.firstScenario);

function cards() {
  const unit = study.currency;
  const traded = t("traded", "исполнено");
  const list = (named.length > MOST_CARDS ? [] : named).map((own) => ({
    label: own.name,
    value: briefChange(own.welfareChange),
    unit,
    note: `${traded}: ${briefChange(own.volumeChange)} ${megawattHours()}${unproven(own.feasibleHours)}`,
  }));
  const [tightest] = study.directions;
  if (tightest && Number(tightest.welfareChange) > 0) {
    const [gain, block] = [`${briefChange(tightest.welfareChange)} ${unit}`, number(study.block)];
    list.push({
      label: t("Strengthen first", "Усилить в первую очередь"),
      value: arrow(tightest.link),
      unit: "",
      note:
        t(`${gain} from ${block} MW more`, `${gain} при +${block} МВт`) +
        unproven(tightest.feasibleHours),
    });
  }
  list.push({
    label: t("Welfare in the base", "Благосостояние в базовом сценарии"),
    value: number(brief(base.welfare)),
    unit,
    note: `${traded}: ${number(brief(base.volume))} ${megawattHours()}${unproven(base.feasibleHours)}`,
  });
  return figures(list);
}

/** The scenarios that change welfare most, the greatest gain first. */
function bars() {
  const size = (/** @type {typeof base} */ own) => Math.abs(Number(own.welfareChange));
  const drawn = [...named].sort((a, b) => size(b) - size(a)).slice(0, MOST_BARS);
  drawn.sort((a, b) => compareAmounts(b.welfareChange, a.welfareChange));
  const cut = t(`The ${MOST_BARS} greatest changes`, `${MOST_BARS} наибольших изменений`);
  const chart = barChart({
    title: welfareChange(),
    label: welfareAxis(),
    categories: drawn.map((own) => own.name + unproven(own.feasibleHours)),
    series: [{ name: welfareChange(), values: drawn.map((own) => own.welfareChange) }],
    format: briefChange,
    isSigned: true,
  });
  return [named.length > MOST_BARS && el("h3", {}, cut), chart];
}

function allScenarios() {
  return table({
    id: "scenario-table",
    title: t("Scenarios", "Сценарии"),
    isSearchable: study.scenarios.length > MOST_BARS,
    columns: [
      { title: t("Scenario", "Сценарий"), wraps: true },
      numeric(t("Welfare", "Благосостояние"), study.currency),
      numeric(t("Change", "Изменение"), study.currency, true),
      numeric(t("Traded", "Исполнено"), megawattHours()),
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
  });
}

export function overview() {
  const definition = t(
    "Welfare is the traded volume at the prices in the buyers' bids, less transit, less the same volume at the prices in the sellers' bids. Every change is against the base, summed over all days.",
    "Благосостояние — стоимость исполненного объёма по ценам заявок покупателей за вычетом стоимости транзита и стоимости того же объёма по ценам заявок продавцов. Изменения даны относительно базового сценария, в сумме за весь период.",
  );
  return part(
    "overview",
    welfareChange(),
    "",
    cards(),
    study.caveats.map((caveat) => notice(t("Note: ", "Внимание: "), t(...caveat))),
    named.length > MOST_CARDS ? bars() : [],
    sweeps(),
    el("p", { class: "lead below" }, definition, study.collateral && ` ${t(...study.collateral)}`),
    folded(t("Every scenario as a table", "Показать таблицу всех сценариев"), allScenarios()),
  );
}
