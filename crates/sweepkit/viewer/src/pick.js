// What the eye sees of the result through a point.

import { axesOf } from "./camera.js";
import { cornersOf } from "./model.js";
import { apart, blend, dot, minus, plus, vectorAt } from "./vectors.js";

/** @import { Camera } from "./camera.js" */
/** @import { Model, Shape } from "./model.js" */
/** @import { Vector } from "./vectors.js" */
/** @typedef {{ point: Vector, triangle: number, weights: Vector, isCap: boolean }} Hit */

/** A point of a measurement snaps to the end of an edge within this many pixels. */
const SNAP = 8;
/** The yaw and the pitch of views that are tried in turn to show a place. */
const LOOKOUTS = [...[25, 115, 205, 295].map((yaw) => [yaw, 35]), [0, 90], ...[25, 205].map((yaw) => [yaw, -35])];

/** The nodes as last seen, two coordinates each. */
let flat = { view: "", places: new Float32Array() };

/** @type {(shape: Shape, axes: Vector[]) => Float32Array} */
function flattened({ points, groups }, axes) {
  if (flat.view !== String(axes)) {
    const places = new Float32Array(2 * groups.length);
    for (let index = 0; index < places.length; index++)
      places[index] = dot(vectorAt(points, index >> 1), axes[index & 1]);
    flat = { view: String(axes), places };
  }
  return flat.places;
}

/** The nearest hit that `plane` leaves. @type {(shape: Shape, axes: Vector[], through: Vector, plane: number[]) => Hit | null} */
export function pick(shape, axes, through, plane) {
  const [places, { triangles }, x, y] = [flattened(shape, axes), shape, dot(through, axes[0]), dot(through, axes[1])];
  const beyond = (/** @type {Vector} */ point) => dot(point, vectorAt(plane, 0)) + plane[3];
  let nearest = null;
  for (let corner = 0; corner < triangles.length; corner += 3) {
    const a = 2 * triangles[corner],
      b = 2 * triangles[corner + 1],
      c = 2 * triangles[corner + 2];
    const ax = places[a] - x,
      bx = places[b] - x,
      cx = places[c] - x;
    if ((ax > 0 && bx > 0 && cx > 0) || (ax < 0 && bx < 0 && cx < 0)) continue;
    const ay = places[a + 1] - y,
      by = places[b + 1] - y,
      cy = places[c + 1] - y;
    const u = bx * cy - by * cx,
      v = cx * ay - cy * ax,
      w = ax * by - ay * bx,
      area = u + v + w;
    if (!(u / area >= 0 && v / area >= 0 && w / area >= 0)) continue;
    /** @type {Vector} */
    const weights = [u / area, v / area, w / area];
    const point = blend(cornersOf(shape, corner / 3), weights);
    if (beyond(point) > 0 || (nearest && dot(minus(point, nearest.point), axes[2]) <= 0)) continue;
    // Only through the section does the eye see a triangle from behind.
    nearest = { point, triangle: corner / 3, weights, isCap: area < 0 && dot(vectorAt(plane, 0), axes[2]) > 0 };
  }
  if (nearest?.isCap)
    nearest.point = plus(nearest.point, axes[2], -beyond(nearest.point) / dot(vectorAt(plane, 0), axes[2]));
  return nearest;
}

/** @type {(camera: Camera, pixel: number[]) => Hit | null} */
export function pickAt(camera, pixel) {
  const hit = pick(camera.model.result, camera.axes, camera.pointOf(pixel), camera.plane);
  if (hit?.isCap) hit.point[camera.section.axis] = camera.section.height;
  return hit;
}

/** The point of a hit, or the end of an edge right beside it. @type {(camera: Camera, hit: Hit) => Vector} */
export function snapped({ model: { result }, scale }, { point, isCap }) {
  let [best, least] = [point, SNAP / scale];
  for (const node of isCap ? [] : result.segments) {
    const end = vectorAt(result.points, node);
    if (apart(end, point) < least) [best, least] = [end, apart(end, point)];
  }
  return best;
}

/** A direction from which the result does not hide a point: the present one if it will do.
 * @type {(model: Model, point: Vector, present: number[]) => { yaw: number, pitch: number }} */
export function lookout({ result, tolerance }, point, present) {
  const isOpen = (/** @type {number[]} */ [yaw, pitch]) => {
    const axes = axesOf(yaw, pitch);
    const hit = pick(result, axes, point, [0, 0, 0, -1]);
    return !hit || dot(minus(hit.point, point), axes[2]) < 2 * tolerance;
  };
  const [yaw, pitch] = [present, ...LOOKOUTS].find(isOpen) ?? present;
  return { yaw, pitch };
}
