// What the page says of a place, a time and a measurement.

import { ON_DESIGN } from "./colors.js";
import { moveAt, nodesOf, originOf } from "./model.js";
import { treeOf } from "./nearest.js";
import { firstTouch } from "./touch.js";
import { apart, minus, plus } from "./vectors.js";

/** @import { Model } from "./model.js" */
/** @import { Hit } from "./pick.js" */
/** @import { Vector } from "./vectors.js" */

/** A length, to as many places as the mesh's tolerance warrants. @type {(model: Model, length: number) => string} */
export function figure({ tolerance }, length) {
  const places = Math.min(Math.max(Math.ceil(-Math.log10(tolerance)), 1), 9);
  return (Number(length.toFixed(places)) + 0).toFixed(places);
}

/** @type {(model: Model, time: number) => string} */
export function timeInWords({ lines }, time) {
  return `t = ${time.toFixed(3)}${lines?.length ? ` · line ${lines[moveAt(lines, time)]}` : ""}`;
}

/** @type {(model: Model, hit: Hit) => string} */
export function placeInWords(model, { point, triangle, weights, isCap }) {
  const words = [
    `(${plus(point, model.center)
      .map((part) => figure(model, part))
      .join(", ")}) mm`,
  ];
  if (isCap) return `${words[0]} · in the section`;
  const known = nodesOf(model.result, triangle).reduce(
    (sum, node, corner) => sum + weights[corner] * model.times[node],
    0,
  );
  const touch = firstTouch(model, triangle, point, known);
  if (touch) words.push(timeInWords(model, touch.time));
  words.push(touch && model.lines ? touch.actor.name : originOf(model, triangle).name);
  if (model.design) {
    const distance = treeOf(model.design).signedDistance(point);
    const fault = `${distance < 0 ? "gouge" : "excess"} of ${figure(model, Math.abs(distance))} mm`;
    words.push(Math.abs(distance) > ON_DESIGN * model.tolerance ? fault : "as designed");
  }
  return words.join(" · ");
}

/** @type {(model: Model, from: Vector, to: Vector) => string} */
export function measureInWords(model, from, to) {
  const parts = minus(to, from).map((part, axis) => `Δ${"xyz"[axis]} ${figure(model, part)}`);
  return `Distance ${figure(model, apart(from, to))} mm · ${parts.join(", ")}`;
}
