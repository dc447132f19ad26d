// The colours of all that is drawn. The picture and its key both take them from here.

import { distancesOf, timesOf } from "./fields.js";

/** @import { Field } from "./fields.js" */
/** @import { Actor, Model, Origin } from "./model.js" */
/** @import { Settings } from "./settings.js" */
/** @typedef {{ name: string, color: number[], alpha: number, width: number, dotted?: boolean }} Pen */

export const GREY = [180, 186, 194];
export const CAP = [242, 199, 128];
export const PALE = [232, 234, 238];
/** A distance from the design is none up to this many tolerances: that of the part, and half of it for the design. */
export const ON_DESIGN = 1.5;

/** @satisfies {Record<string, Pen>} */
export const PENS = {
  edge: { name: "edge", color: [26, 31, 51], alpha: 0.85, width: 1.2 },
  contact: { name: "curve of contact on the surface", color: [217, 20, 26], alpha: 1, width: 3 },
  hidden: { name: "the same where it leaves no mark", color: [60, 60, 70], alpha: 0.8, width: 1.5, dotted: true },
  stock: { name: "stock before the cut", color: [150, 105, 50], alpha: 0.8, width: 1.2 },
  feed: { name: "path of the tip at feed", color: [10, 70, 190], alpha: 0.6, width: 1 },
  rapid: { name: "rapid move", color: [235, 110, 0], alpha: 0.9, width: 1.5, dotted: true },
};

/** @type {(model: Model, settings: Settings) => boolean} */
export const isGrowing = ({ stock }, { grow, t, color }) => Boolean(stock) && grow && t < 1 && color !== "distance";
/** A body that is grown by a clearance does not touch the result, and a spinning tool has no twist. @param {Model} model */
export const hasContact = ({ lines, clearance }) => !lines && clearance === 0;

/** The values that the picture needs. @type {(model: Model, settings: Settings) => Field | null} */
export function fieldOf(model, settings) {
  if (settings.color === "distance") return distancesOf(model);
  return settings.color === "time" || isGrowing(model, settings) ? timesOf(model) : null;
}

/** Six colours, each followed by its value, if the colouring is by value. @type {(model: Model, color: string) => number[][] | null} */
export function scaleOf(model, color) {
  if (color === "time") {
    const colors = [
      [68, 60, 160],
      [48, 115, 200],
      [40, 170, 180],
      [95, 200, 115],
      [200, 215, 65],
      [250, 170, 50],
    ];
    return colors.map((own, index) => [...own, index / 5]);
  }
  if (color !== "distance") return null;
  const [{ values, patches }, band] = [distancesOf(model), ON_DESIGN * model.tolerance];
  let [low, high] = [-2 * band, 2 * band];
  for (const some of [values, ...patches.map((patch) => patch.values)]) {
    for (const value of some) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  const right = [140, 205, 150];
  return [
    [200, 20, 30, low],
    [250, 175, 110, -band],
    [...right, -band],
    [...right, band],
    [160, 200, 245, band],
    [30, 60, 190, high],
  ];
}

/** @type {(model: Model, origin: Origin, color: string) => { name: string, color: number[] }} */
export const paintOf = ({ actors }, origin, color) =>
  color === "body" && origin.actor !== null ? actors[origin.actor] : origin;

/** Red, green and blue for each node, and whether its value counts. @type {(groups: Uint32Array, ofGroup: (group: number) => number[]) => Uint8Array} */
function nodeColors(groups, ofGroup) {
  const [colors, palette] = [new Uint8Array(4 * groups.length), /** @type {number[][]} */ ([])];
  groups.forEach((group, node) => colors.set((palette[group] ??= ofGroup(group)), 4 * node));
  return colors;
}

/** @param {Model} model @param {string} color */
export function resultColors(model, color) {
  return nodeColors(model.result.groups, (group) => {
    const origin = model.origins[group];
    return [...paintOf(model, origin, color).color, origin.actor !== null || color === "distance" ? 255 : 0];
  });
}

/** By source, a face has the colour of what it makes. @param {Model} model @param {Actor} actor @param {string} color */
export function actorColors({ origins, actors }, actor, color) {
  const own = origins.filter((origin) => origin.actor === actors.indexOf(actor));
  const ofFace = (/** @type {number} */ face) => own.find((origin) => origin.face === face)?.color ?? GREY;
  return nodeColors(actor.shape.groups, (face) => [
    ...(color === "source" ? ofFace(face) : color === "body" ? actor.color : GREY),
    0,
  ]);
}
