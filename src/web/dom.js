// Builds elements. A string only ever becomes a text node or an attribute's value.

/** @typedef {Node | string | null | undefined | false} Child */
/** @typedef {Record<string, string | number | boolean | undefined | ((event: any) => void)>} Attributes */

/**
 * @template {HTMLElement | SVGElement} E
 * @param {E} element
 * @param {Attributes} attributes
 * @param {(Child | Child[])[]} children
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice("on".length), value);
    else if (name === "style") setStyle(element, String(value ?? ""));
    else if (value !== undefined && value !== false) element.setAttribute(name, String(value));
  }
  for (const child of children.flat()) if (child) element.append(child);
  return element;
}

/**
 * A strict content security policy forbids the attribute, but not its properties.
 * @param {HTMLElement | SVGElement} element
 * @param {string} style
 */
function setStyle(element, style) {
  for (const [, name, value] of style.matchAll(/([\w-]+):([^;]+)/g)) {
    element.style.setProperty(name, value.trim());
  }
}

/**
 * An HTML element. An attribute such as `onclick` takes a function.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} [attributes]
 * @param {(Child | Child[])[]} children
 */
export function el(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/**
 * An SVG element.
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} [attributes]
 * @param {(Child | Child[])[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @type {WeakMap<Element, {draw: (width: number) => Node, width: number}>} */
const drawings = new WeakMap();

// Drawing inside the observer would change the heights that it is watching.
const observer = new ResizeObserver((changes) => {
  for (const { target } of changes) if (!target.isConnected) observer.unobserve(target);
  requestAnimationFrame(fitAll);
});
let isFitDue = false;

/** Measures every box before it draws any, so that the page is laid out once. */
function fitAll() {
  isFitDue = false;
  // For print a picture shrinks instead: the pages are counted before it could be drawn again.
  if (matchMedia("print").matches) return;
  const boxes = [...document.querySelectorAll(".fitted")];
  const widths = boxes.map((box) => box.clientWidth);
  for (const [index, box] of boxes.entries()) {
    const drawing = drawings.get(box);
    if (!drawing || widths[index] === 0 || widths[index] === drawing.width) continue;
    drawing.width = widths[index];
    box.replaceChildren(drawing.draw(drawing.width));
  }
}

/**
 * A box that draws its content anew whenever its width changes, so that labels keep their size.
 * @param {(width: number) => Node} draw
 */
export function fitted(draw) {
  const box = el("div", { class: "fitted" });
  drawings.set(box, { draw, width: 0 });
  observer.observe(box);
  if (!isFitDue) queueMicrotask(fitAll);
  isFitDue = true;
  return box;
}

/**
 * Shortens a text to about this many characters.
 * @param {string} text
 * @param {number} length
 */
export function clipped(text, length) {
  const characters = [...text];
  return characters.length > length ? `${characters.slice(0, length - 1).join("")}…` : text;
}
