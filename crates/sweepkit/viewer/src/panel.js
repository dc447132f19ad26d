// The controls and the key. Names from a job enter the page only as `textContent`.

import { CAP, GREY, PALE, PENS, fieldOf, hasContact, isGrowing, paintOf, scaleOf } from "./colors.js";
import { coloringsOf } from "./settings.js";
import { clamp } from "./vectors.js";
import { figure, timeInWords } from "./words.js";

/** @import { Camera } from "./camera.js" */
/** @import { Pen } from "./colors.js" */
/** @import { Model } from "./model.js" */
/** @import { Choices, Settings } from "./settings.js" */

/** The key names no more colours. */
const MOST_SWATCHES = 16;

export const element = (/** @type {string} */ selector) =>
  /** @type {HTMLElement} */ (document.querySelector(selector));
export const control = (/** @type {string} */ name) => /** @type {HTMLInputElement} */ (element(`[name=${name}]`));
const css = (/** @type {number[]} */ [red, green, blue]) => `rgb(${red}, ${green}, ${blue})`;

/** @param {string} tag @param {string} text */
const tagged = (tag, text = "") => Object.assign(document.createElement(tag), { textContent: text });

/** Keeps the controls that a model has use for, and tells `choose` what is entered. @param {Model} model @param {(choices: Choices) => void} choose */
export function setUpPanel(model, choose) {
  const has = {
    contact: hasContact(model),
    stock: model.stock,
    grow: model.stock,
    path: model.lines,
    fault: model.faults.length,
  };
  for (const [name, isOfUse] of Object.entries(has))
    /** @type {HTMLElement} */ (control(name).closest("label, p")).hidden = !isOfUse;
  const title = (/** @type {string} */ color) => (color !== "body" ? color : model.lines ? "tool" : "body or link");
  control("color").append(...coloringsOf(model).map((color) => new Option(title(color), color)));
  control("fault").append(new Option(`Findings (${model.faults.length})`, "0"));
  model.faults.forEach((fault, index) => control("fault").append(new Option(fault.text, String(index + 1))));
  element("form").onsubmit = (event) => event.preventDefault();
  element("form").oninput = (event) => {
    const { name, type, value, checked } = /** @type {HTMLInputElement} */ (event.target);
    const axis = "xyz".indexOf(control("section").value);
    const [low, high] = [model.result.low[axis], model.result.high[axis]];
    if (name === "height" && value)
      choose({ cut: clamp((Number(value) - model.center[axis] - low) / (high - low), 0, 1) });
    else if (type === "checkbox") choose({ [name]: checked });
    else if (type === "range") choose({ [name]: Number(value) });
    else if (name === "color" || name === "section") choose({ [name]: value });
  };
}

/** @param {Camera} camera */
export function showSettings({ model, settings, section }) {
  for (const [name, value] of Object.entries(settings)) {
    if (control(name)) Object.assign(control(name), typeof value === "boolean" ? { checked: value } : { value });
  }
  control("clock").value = timeInWords(model, settings.t);
  element("#cutting").hidden = section.axis < 0;
  element("#axis").textContent = `${settings.section} =`;
  if (section.axis >= 0 && document.activeElement !== control("height")) {
    control("height").value = figure(model, section.height + model.center[section.axis]);
  }
  const { color, opacity, contact, edges, stock, path } = settings;
  const state = String([
    color,
    opacity,
    contact,
    edges,
    stock,
    path,
    section.axis,
    isGrowing(model, settings),
    fieldOf(model, settings)?.version,
  ]);
  if (element("#key").dataset.state !== state) element("#key").replaceChildren(...keyOf(model, settings));
  element("#key").dataset.state = state;
}

/** @param {Model} model @param {Settings} settings */
function keyOf(model, settings) {
  const stops = scaleOf(model, settings.color);
  const paints = model.origins.map((origin) => paintOf(model, origin, settings.color));
  const named = stops ? [] : [...new Map(paints.map((paint) => [paint.name, paint])).values()];
  const swatches = [
    ...named.slice(0, MOST_SWATCHES),
    ...(model.stock && settings.color === "time" ? [{ name: "the stock", color: GREY }] : []),
    ...(isGrowing(model, settings) ? [{ name: "not cut yet", color: PALE }] : []),
    ...(settings.section === "none" ? [] : [{ name: "section", color: CAP }]),
  ];
  const pens = [
    ...(settings.edges ? [PENS.edge] : []),
    ...(settings.contact && hasContact(model) ? [PENS.contact, PENS.hidden] : []),
    ...(settings.stock && model.stock ? [PENS.stock] : []),
    ...(settings.path && model.lines ? [PENS.feed, PENS.rapid] : []),
  ];
  const more = named.length - MOST_SWATCHES;
  return [
    stops ? scaleBar(model, settings, stops) : tagged("h2", "Made by"),
    ...swatches.map(({ name, color }) => entry(name, { background: css(color) })),
    ...(more > 0 ? [tagged("span", `and ${more} more: point at one`)] : []),
    ...pens.map((/** @type {Pen} */ pen) =>
      entry(pen.name, {
        height: "0",
        borderTop: `${Math.ceil(pen.width)}px ${pen.dotted ? "dashed" : "solid"} ${css(pen.color)}`,
      }),
    ),
    ...(model.faults.length
      ? [entry("finding", { width: "8px", height: "8px", border: "2px solid #d0c", borderRadius: "50%" })]
      : []),
  ];
}

/** @param {string} name @param {Partial<CSSStyleDeclaration>} style of its sample */
function entry(name, style) {
  const [item, sample] = [tagged("span", name), tagged("i")];
  Object.assign(sample.style, style);
  item.prepend(sample);
  return item;
}

/** @param {Model} model @param {Settings} settings @param {number[][]} stops */
function scaleBar(model, { color, opacity }, stops) {
  const isTime = color === "time";
  const [scale, bar, ticks] = [tagged("div"), tagged("div"), tagged("div")];
  const places = isTime ? [0, 20, 40, 60, 80, 100] : [0, 40, 40, 60, 60, 100];
  const background = `linear-gradient(to right, ${stops.map((stop, index) => `${css(stop)} ${places[index]}%`)})`;
  Object.assign(bar.style, { background, opacity });
  const words = isTime
    ? ["0", "0.5", "1"]
    : [`gouge ${figure(model, -stops[0][3])}`, "none", `excess ${figure(model, stops[5][3])}`];
  ticks.append(...words.map((word) => tagged("span", word)));
  [scale.className, bar.id, ticks.id] = ["scale", "scale", "ticks"];
  scale.append(tagged("h2", isTime ? "Time of the first touch" : "Distance from the design, in mm"), bar, ticks);
  return scale;
}
