// A study's page.

import { longDate, number, t } from "../../web/language.js";
import { start } from "../../web/page.js";
import { bottlenecks } from "./bottlenecks.js";
import { study } from "./data.js";
import { overview } from "./overview.js";
import { flows, winners } from "./parts.js";

start(() => {
  const span = [...new Set(study.dates)].map(longDate).join(" – ");
  const [days, hours] = [number(study.days), number(study.hours)];
  return {
    kicker: t("Day-ahead auction · study", "Торги на сутки вперёд · сценарный расчёт"),
    title: t(...study.title),
    subtitle: `${span} · ${t(`days: ${days}, hours: ${hours}`, `суток: ${days}, часов: ${hours}`)}`,
    parts: [
      overview(),
      study.scenarios.length > 1 && winners(),
      study.block !== null && bottlenecks(),
      flows(),
    ],
  };
});
