// The state of the page, which is also its address: `page.html#t=0.3&color=time&section=y`.

import { clamp, vectorAt } from "./vectors.js";

/** @import { Model } from "./model.js" */
/** @import { Vector } from "./vectors.js" */
/** @typedef {ReturnType<typeof usual>} Settings */
/** @typedef {Partial<Settings>} Choices */

export const ZOOMS = /** @type {const} */ ([0.05, 1e4]);

/** The ways to colour a model. @param {Model} model */
export const coloringsOf = ({ lines, design, actors }) => [
  ...(lines ? [] : ["source"]),
  ...(lines || actors.length > 1 ? ["body"] : []),
  "time",
  ...(design ? ["distance"] : []),
];

/** What holds unless it is chosen otherwise. Places are in the job's coordinates. @param {Model} model @param {string} [chosen] */
function usual(model, chosen) {
  const color = coloringsOf(model).includes("body") ? "body" : "source";
  const place = /** @type {Vector | null} */ (null);
  return {
    t: model.stock ? 1 : 0.5,
    color: /** @type {string} */ (color),
    opacity: model.stock || chosen === "time" ? 1 : 0.45,
    ...{ solid: true, contact: true, edges: true, stock: true, path: true, grow: true, controls: true },
    ...{ section: "none", cut: 0.5, yaw: 25, pitch: 28, zoom: 1, center: place, from: place, to: place, fault: 0 },
  };
}

/** @type {(model: Model, choices: Choices) => Settings} */
export const settingsOf = (model, choices) => ({ ...usual(model, choices.color), ...choices });

/** For each setting, what reads its text. That gives `undefined` for a text that is wrong. @param {Model} model */
function readers(model) {
  /** @type {(low: number, high: number) => (text: string) => number | undefined} */
  const number = (low, high) => (text) =>
    text && Number.isFinite(Number(text)) ? clamp(Number(text), low, high) : undefined;
  /** @type {(words: string[]) => (text: string) => string | undefined} */
  const oneOf = (words) => (text) => words.find((word) => word === text);
  const flag = (/** @type {string} */ text) => text === "on" || (text === "off" ? false : undefined);
  const place = (/** @type {string} */ text) => {
    const parts = text.split(",").map(Number);
    return parts.length === 3 && parts.every(Number.isFinite) ? vectorAt(parts, 0) : undefined;
  };
  const body = model.lines ? /^(tool|source)$/ : /^link$/;
  /** @type {Record<keyof Settings, (text: string) => unknown>} */
  const all = {
    ...{ t: number(0, 1), opacity: number(0, 1), cut: number(0, 1), section: oneOf(["none", "x", "y", "z"]) },
    ...{ solid: flag, contact: flag, edges: flag, stock: flag, path: flag, grow: flag, controls: flag },
    ...{ yaw: number(-Infinity, Infinity), pitch: number(-90, 90), zoom: number(...ZOOMS) },
    ...{ center: place, from: place, to: place, fault: number(0, model.faults.length) },
    color: (text) => oneOf(coloringsOf(model))(text.replace(body, "body")),
  };
  return new Map(Object.entries(all));
}

/** The choices of an address, and its parts that mean nothing. @param {Model} model @param {string} hash */
export function readAddress(model, hash) {
  /** @type {Record<string, unknown>} */
  const choices = {};
  const [known, unknown] = [readers(model), /** @type {string[]} */ ([])];
  for (const [name, text] of new URLSearchParams(hash.replace(/^#/, ""))) {
    const key = name.trim().toLowerCase();
    const value = known.get(key)?.(text.trim().toLowerCase());
    if (value === undefined) unknown.push(`${name}=${text}`);
    else choices[key] = value;
  }
  return { choices: /** @type {Choices} */ (choices), unknown };
}

/** The address of all that is not as usual. @param {Model} model @param {Settings} settings */
export function addressOf(model, settings) {
  /** @type {(value: unknown) => string} */
  const spell = (value) => {
    if (Array.isArray(value)) return value.map(spell).join(",");
    if (typeof value === "boolean") return value ? "on" : "off";
    return String(typeof value === "number" ? Number(value.toFixed(8)) : value);
  };
  const plain = new Map(Object.entries(usual(model, settings.color)));
  const changed = Object.entries(settings).filter(([name, value]) => spell(value) !== spell(plain.get(name)));
  return `#${changed.map(([name, value]) => `${name}=${spell(value)}`).join("&")}`;
}
