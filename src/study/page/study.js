// A study's page.

import { longDate, number, t } from "../../web/language.js";
import { start } from "../../web/page.js";
import { bottlenecks, sweeps } from "./capacity.js";
import { study } from "./data.js";
import { overview, scenarios } from "./overview.js";
import { flows, winners } from "./parts.js";

start(() => {
  const span = [...new Set(study.dates)].map(longDate).join(" – ");
  const [days, hours] = [number(study.days), number(study.hours)];
  return {
    kicker: t("Day-ahead auction · study", "Торги на сутки вперёд · исследование"),
    title: t(...study.title),
    subtitle: `${span} · ${t(`days: ${days}, hours: ${hours}`, `дней: ${days}, часов: ${hours}`)}`,
    parts: [
      overview(),
      scenarios(),
      study.sweeps.length > 0 && sweeps(),
      study.block !== null && bottlenecks(),
      study.scenarios.length > 1 && winners(),
      flows(),
    ],
  };
});
