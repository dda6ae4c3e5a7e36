// What holds for a whole bid: its reference, side, zone and sections.

import { el } from "../../web/dom.js";
import { number, priceUnit, t } from "../../web/language.js";
import { choice, controls } from "../../web/page.js";
import { sectionsOf, usualSections } from "./draft.js";
import { desk } from "./store.js";
import { word } from "./words.js";

/** @typedef {import("./draft.js").Draft} Draft */
/** @typedef {import("./shapes.js").Terms} Terms */

/**
 * @param {Draft} draft
 * @param {Partial<Draft>} changes
 */
function update(draft, changes) {
  Object.assign(draft, changes);
  desk.redraw();
}

/**
 * @param {string} id
 * @param {string} label
 * @param {boolean} checked
 * @param {() => void} onchange
 */
function tick(id, label, checked, onchange) {
  return el(
    "label",
    { class: "tick" },
    el("input", { id, type: "checkbox", checked, onchange }),
    label,
  );
}

/**
 * @param {Draft} draft
 * @param {{zones: string[], terms: Terms}} bidder
 * @param {() => void} onReference
 */
export function heading(draft, { zones, terms }, onReference) {
  const oninput = () => {
    draft.reference = reference.value;
    onReference();
  };
  const reference = el("input", {
    id: "reference",
    value: draft.reference,
    autocomplete: "off",
    oninput,
  });
  const sides = ["", "sell", "buy"];
  const sideNames = sides.map((side) => word(side) || t("choose…", "выберите…"));
  const consents = [true, false, null];
  const consentNames = [
    t("allowed", "допускается"),
    t("all or nothing", "не допускается"),
    t("by hour", "по часам"),
  ];
  const own = [...new Set([...zones, draft.zone])];
  return controls(
    el(
      "label",
      { class: "field" },
      el("span", {}, t("Your reference", "Обозначение заявки")),
      reference,
    ),
    choice("side", t("Side", "Сторона"), sideNames, sides.indexOf(draft.side), (at) =>
      update(draft, { side: sides[at] }),
    ),
    choice("zone", t("Zone", "Зона торговли"), own, own.indexOf(draft.zone), (at) =>
      update(draft, { zone: own[at], sections: usualSections(terms, own[at]) }),
    ),
    choice(
      "partial",
      t("Partial execution", "Частичное исполнение"),
      consentNames,
      consents.indexOf(draft.partial),
      (at) => update(draft, { partial: consents[at] }),
    ),
  );
}

/**
 * @param {Draft} draft
 * @param {Terms} terms
 */
export function sectionChoice(draft, terms) {
  const all = sectionsOf(terms, draft.zone);
  const ticks = all.map((id, at) =>
    tick(`section-${at}`, id, draft.sections.includes(id), () => {
      const sections = all.filter((other) => draft.sections.includes(other) !== (other === id));
      update(draft, { sections });
    }),
  );
  const title = t("Name a price at these sections", "Сечения, на которых указывается цена");
  return el("fieldset", {}, el("legend", {}, title), ticks);
}

/** @param {Terms} terms */
export function limits({ volume_step, price_floor, price_cap, currency }) {
  const [step, unit] = [number(volume_step), priceUnit(currency)];
  const texts = [
    t(`Volumes go in steps of ${step} MWh.`, `Шаг объёма: ${step} МВт·ч.`),
    price_floor && `${t("Lowest price", "Минимальная цена")}: ${number(price_floor)} ${unit}.`,
    price_cap && `${t("Highest price", "Максимальная цена")}: ${number(price_cap)} ${unit}.`,
  ];
  return el("p", { class: "lead" }, texts.filter(Boolean).join(" "));
}
