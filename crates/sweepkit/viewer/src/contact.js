// The curve of contact, and which parts of it lie on the result.

import { castAt } from "./motion.js";
import { treeOf } from "./nearest.js";
import { apart, cross, dot, mix, norm, placed, vectorAt } from "./vectors.js";

/** @import { Model, Shape } from "./model.js" */
/** @import { Vector } from "./vectors.js" */

/** A point whose normal speed is below this share of the solid's speed slides. */
const SLIDING = 1e-4;
/** An edge is flat if the sine of its angle is less. */
const FLAT = 0.02;
/** The longest piece that is shown or hidden as one, as a share of the solid's size. */
const PIECE = 0.02;

/** The ends of the lines that lie on the result, and of those that other times cover. @param {Model} model @param {number} time */
export function contactAt(model, time) {
  /** @type {{ shown: number[], hidden: number[] }} */
  const { shown, hidden } = { shown: [], hidden: [] };
  for (const { actor, pose, twist } of castAt(model, time)) {
    const ends = twist ? contactOn(actor.shape, twist).map((end) => placed(pose, end)) : [];
    for (let index = 0; index < ends.length; index += 2) {
      const pieces = Math.ceil(apart(ends[index], ends[index + 1]) / (PIECE * actor.shape.size));
      const at = (/** @type {number} */ piece) => mix(ends[index], ends[index + 1], piece / pieces);
      for (let piece = 0; piece < pieces; piece++) {
        const isOn = treeOf(model.result).distance(at(piece + 0.5), actor.slack) < actor.slack;
        (isOn ? shown : hidden).push(...at(piece), ...at(piece + 1));
      }
    }
  }
  return { shown: new Float32Array(shown), hidden: new Float32Array(hidden) };
}

/**
 * Where the solid's boundary starts or stops advancing or retreating, as the ends of lines in its own frame.
 * A face that slides in itself gives its outline.
 * @type {(solid: Shape, twist: Vector[]) => Vector[]}
 */
function contactOn(solid, [angular, linear]) {
  const speed = norm(linear) + solid.radius * norm(angular);
  if (speed === 0) return [];
  const advance = new Float32Array(solid.groups.length).map((_, node) => {
    const normal = vectorAt(solid.normals, node);
    return (dot(normal, linear) + dot(normal, cross(angular, vectorAt(solid.points, node)))) / speed;
  });
  return [SLIDING, -SLIDING].flatMap((level) => {
    const values = advance.map((value) => value - level);
    return contactOnFaces(solid, values).concat(contactOnEdges(solid, values));
  });
}

/** Where `values` changes sign within triangles. @type {(solid: Shape, values: Float32Array) => Vector[]} */
function contactOnFaces({ points, triangles }, values) {
  const ends = [];
  for (let corner = 0; corner < triangles.length; corner++) {
    const [a, b] = [triangles[corner], triangles[corner % 3 === 2 ? corner - 2 : corner + 1]];
    if (values[a] > 0 !== values[b] > 0) {
      ends.push(mix(vectorAt(points, a), vectorAt(points, b), values[a] / (values[a] - values[b])));
    }
  }
  return ends;
}

/** Where `values` changes sign across convex edges. @type {(solid: Shape, values: Float32Array) => Vector[]} */
function contactOnEdges({ points, normals, segments }, values) {
  const ends = [];
  for (let index = 0; index < segments.length; index += 4) {
    const nodes = segments.subarray(index, index + 4);
    const [start, end] = [vectorAt(points, nodes[0]), vectorAt(points, nodes[1])];
    const fold = cross(vectorAt(normals, nodes[0]), vectorAt(normals, nodes[2]));
    if (dot(fold, end) < dot(fold, start) && norm(fold) > FLAT) continue;
    const sides = [0, 2].map((side) => [values[nodes[side]], values[nodes[side + 1]]]);
    const roots = sides.map(([a, b]) => a / (a - b)).filter((root) => root > 0 && root < 1);
    const stops = [0, ...roots.sort((a, b) => a - b), 1];
    for (let stop = 1; stop < stops.length; stop++) {
      const [from, to] = [stops[stop - 1], stops[stop]];
      const [left, right] = sides.map(([a, b]) => a + ((b - a) * (from + to)) / 2 > 0);
      if (left !== right) ends.push(mix(start, end, from), mix(start, end, to));
    }
  }
  return ends;
}
