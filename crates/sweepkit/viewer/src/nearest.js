// The distance from a point to the triangles of a shape, found in a tree of boxes.

import { cornersOf } from "./model.js";
import { areaVector, dot, minus, norm, remembered } from "./vectors.js";

/** @import { Shape } from "./model.js" */
/** @import { Vector } from "./vectors.js" */
/** @typedef {{ low: Vector, high: Vector, from: number, to: number, halves?: Box[] }} Box */

/** The most triangles in a box that is not split. */
const LEAF = 4;
/** Triangles are equally near if their distances differ by less than this share of the shape's size. */
const TIE = 1e-6;

/** The square of the distance. @type {(box: { low: Vector, high: Vector }, point: Vector) => number} */
export function toBox({ low, high }, point) {
  let sum = 0;
  for (let axis = 0; axis < 3; axis++) sum += Math.max(low[axis] - point[axis], point[axis] - high[axis], 0) ** 2;
  return sum;
}

/** The same. It runs millions of times, so it makes no arrays. @type {(shape: Shape, triangle: number, point: Vector) => number} */
function toTriangle({ points: p, triangles }, triangle, point) {
  const a = 3 * triangles[3 * triangle],
    b = 3 * triangles[3 * triangle + 1],
    c = 3 * triangles[3 * triangle + 2];
  const ux = p[b] - p[a],
    uy = p[b + 1] - p[a + 1],
    uz = p[b + 2] - p[a + 2];
  const vx = p[c] - p[a],
    vy = p[c + 1] - p[a + 1],
    vz = p[c + 2] - p[a + 2];
  const x = point[0] - p[a],
    y = point[1] - p[a + 1],
    z = point[2] - p[a + 2];
  const uu = ux * ux + uy * uy + uz * uz,
    uv = ux * vx + uy * vy + uz * vz,
    vv = vx * vx + vy * vy + vz * vz;
  const pu = x * ux + y * uy + z * uz,
    pv = x * vx + y * vy + z * vz,
    pp = x * x + y * y + z * z;
  const area = uu * vv - uv * uv,
    s = (pu * vv - pv * uv) / area,
    t = (pv * uu - pu * uv) / area;
  if (s >= 0 && t >= 0 && s + t <= 1) return Math.max(pp - s * pu - t * pv, 0);
  return Math.min(
    toSide(pp, pu, uu),
    toSide(pp, pv, vv),
    toSide(pp - 2 * pu + uu, pv - pu - uv + uu, uu - 2 * uv + vv),
  );
}

/** The same for a point p and the line from 0 to u, given their products. @type {(pp: number, pu: number, uu: number) => number} */
const toSide = (pp, pu, uu) => Math.max(pu <= 0 ? pp : pu >= uu ? pp - 2 * pu + uu : pp - (pu * pu) / uu, 0);

/** A box is split when it is first entered, so a few questions cost little on a large shape. */
class Tree {
  /** @param {Shape} shape */
  constructor(shape) {
    this.shape = shape;
    this.order = new Uint32Array(shape.triangles.length / 3).map((_, index) => index);
    this.root = this.box(0, this.order.length);
  }

  /** @param {number} from @param {number} to @returns {Box} */
  box(from, to) {
    const { points, triangles } = this.shape;
    /** @type {Box} */
    const box = {
      low: [Infinity, Infinity, Infinity],
      high: [-Infinity, -Infinity, -Infinity],
      from,
      to,
      halves: undefined,
    };
    for (let index = 3 * from; index < 3 * to; index++) {
      const node = triangles[3 * this.order[Math.floor(index / 3)] + (index % 3)];
      for (let axis = 0; axis < 3; axis++) {
        box.low[axis] = Math.min(box.low[axis], points[3 * node + axis]);
        box.high[axis] = Math.max(box.high[axis], points[3 * node + axis]);
      }
    }
    return box;
  }

  /** Halves a box across the axis along which the centres of its triangles spread most. @param {Box} box */
  split({ from, to }) {
    const [{ points, triangles }, own] = [this.shape, this.order.subarray(from, to)];
    const along = (/** @type {number} */ axis) => {
      const at = (/** @type {number} */ corner) => points[3 * triangles[corner] + axis];
      const centers = new Float32Array(own.length).map(
        (_, i) => at(3 * own[i]) + at(3 * own[i] + 1) + at(3 * own[i] + 2),
      );
      const [low, high] = [centers.reduce((a, b) => Math.min(a, b)), centers.reduce((a, b) => Math.max(a, b))];
      return { centers, middle: (low + high) / 2, spread: high - low };
    };
    const { centers, middle } = [0, 1, 2].map(along).reduce((a, b) => (b.spread > a.spread ? b : a));
    const [below, above] = [own.filter((_, i) => centers[i] < middle), own.filter((_, i) => centers[i] >= middle)];
    own.set(below);
    own.set(above, below.length);
    const cut = from + (below.length || own.length >> 1);
    return [this.box(from, cut), this.box(cut, to)];
  }

  /** The distance, or `limit` if that is less. `meet` is told of the triangles that were tried.
   * @param {Vector} point @param {(triangle: number, distance: number) => void} [meet] */
  distance(point, limit = Infinity, meet) {
    const [boxes, tie] = [[this.root], meet ? TIE * this.shape.size : 0];
    for (let box; (box = boxes.pop());) {
      if (toBox(box, point) >= (limit + tie) ** 2) continue;
      if (box.to - box.from > LEAF) {
        const [a, b] = (box.halves ??= this.split(box));
        if (toBox(a, point) < toBox(b, point)) boxes.push(b, a);
        else boxes.push(a, b);
        continue;
      }
      for (let index = box.from; index < box.to; index++) {
        const distance = Math.sqrt(toTriangle(this.shape, this.order[index], point));
        limit = Math.min(limit, distance);
        meet?.(this.order[index], distance);
      }
    }
    return limit;
  }

  /** Negative inside. Of the nearest triangles, the one that faces the point most squarely decides. @param {Vector} point */
  signedDistance(point) {
    let [least, height] = [Infinity, 0];
    const tie = TIE * this.shape.size;
    const distance = this.distance(point, Infinity, (triangle, own) => {
      if (own > least + tie) return;
      const corners = cornersOf(this.shape, triangle);
      const normal = areaVector(corners);
      const above = dot(minus(point, corners[0]), normal) / norm(normal) || 0;
      if (own < least - tie || Math.abs(above) > Math.abs(height)) height = above;
      least = Math.min(least, own);
    });
    return height < 0 ? -distance : distance;
  }
}

export const treeOf = remembered((/** @type {Shape} */ shape) => new Tree(shape));
