// A solid as its distances at the nodes of a grid: from triangles, and back to them.

import { cornersOf } from "./model.js";
import { treeOf } from "./nearest.js";
import { areaVector, dot, minus, norm, plus, vectorAt } from "./vectors.js";

/** @import { Shape } from "./model.js" */
/** @import { Vector } from "./vectors.js" */

/** A step of the grid is this many units of its values, which are bytes. */
export const UNITS = 50;
/** Values are exact within this many steps of zero. */
const BAND = 2.5;
/** Keeps the nodes off the edges of a shape. */
const ASKEW = /** @type {Vector} */ ([0.5497, 0.4711, 0.6892]);

export class Grid {
  /** It reaches `margin` beyond a shape, and a few steps more. @param {Shape} shape @param {number} step */
  constructor({ low, high }, step, margin = 0) {
    const room = margin + BAND * step;
    this.step = step;
    this.low = plus(plus(low, [1, 1, 1], -room), ASKEW, -step);
    this.counts = minus(high, this.low).map((side) => Math.ceil((side + room) / step) + 1);
    this.strides = [1, this.counts[0], this.counts[0] * this.counts[1]];
    /** Negative inside. */
    this.values = new Int8Array(this.strides[2] * this.counts[2]);
  }

  /** The step at which about `count` nodes cover a shape. @param {Shape} shape @param {number} count */
  static stepFor({ low, high, size }, count, margin = 0) {
    const [x, y, z] = minus(high, low).map((side) => side + 2 * margin + size / 50);
    return Math.cbrt((x * y * z) / count);
  }

  /** A place in steps from the first node. @param {Vector} point */
  stepsTo(point) {
    return plus([0, 0, 0], minus(point, this.low), 1 / this.step);
  }

  /** Takes the distances to a shape that is grown by `growth`. @param {Shape} shape @param {number} growth */
  *fill(shape, growth) {
    const [{ values, counts, strides, step }, tree] = [this, treeOf(shape)];
    const windings = yield* this.crossings(shape);
    for (let z = 0, node = 0; z < counts[2]; z++) {
      for (let y = 0; y < counts[1]; y++, yield) {
        for (let x = 0; x < counts[0]; x++, node++) {
          const side = (windings[node] += z && windings[node - strides[2]]) > 0 ? -1 : 1;
          const limit = Math.max(BAND * step + side * growth, 0);
          const distance = side * tree.distance(plus(this.low, [x, y, z], step), limit) - growth;
          values[node] = Math.round(UNITS * Math.max(distance / step, -BAND));
        }
      }
    }
  }

  /** For each node, how often the way up from the node below enters a shape. @param {Shape} shape */
  *crossings(shape) {
    const entries = new Int8Array(this.values.length);
    for (let triangle = 0; 3 * triangle < shape.triangles.length; triangle++) {
      const corners = cornersOf(shape, triangle).map((corner) => this.stepsTo(corner));
      const [normal, [xs, ys]] = [areaVector(corners), [0, 1].map((axis) => corners.map((corner) => corner[axis]))];
      for (let y = Math.ceil(Math.min(...ys)); y <= Math.max(...ys); y++) {
        for (let x = Math.ceil(Math.min(...xs)); x <= Math.max(...xs); x++) {
          const turn = (/** @type {number} */ a, /** @type {number} */ b) =>
            ((xs[a] - x) * (ys[b] - y) - (ys[a] - y) * (xs[b] - x)) * normal[2];
          if (turn(0, 1) <= 0 || turn(1, 2) <= 0 || turn(2, 0) <= 0) continue;
          const z = Math.ceil(dot(minus(corners[0], [x, y, 0]), normal) / normal[2]);
          entries[x + this.strides[1] * y + this.strides[2] * z] -= Math.sign(normal[2]);
        }
      }
      yield;
    }
    return entries;
  }

  /** The value so many steps from the first node. It runs millions of times. @type {(x: number, y: number, z: number) => number} */
  between(x, y, z) {
    const { values: v, counts, strides } = this;
    if (x < 0 || y < 0 || z < 0 || x >= counts[0] - 1 || y >= counts[1] - 1 || z >= counts[2] - 1) return Infinity;
    const a = (x | 0) + strides[1] * (y | 0) + strides[2] * (z | 0),
      b = a + strides[1],
      c = a + strides[2],
      d = b + strides[2];
    x -= x | 0;
    y -= y | 0;
    const below = (v[a] + x * (v[a + 1] - v[a])) * (1 - y) + (v[b] + x * (v[b + 1] - v[b])) * y;
    const above = (v[c] + x * (v[c + 1] - v[c])) * (1 - y) + (v[d] + x * (v[d + 1] - v[d])) * y;
    return below + (z - (z | 0)) * (above - below);
  }

  /** Closed triangles round the negative nodes, with one point in each cell that they pass through. */
  surface() {
    const { values, counts, strides } = this;
    /** @type {number[][]} */
    const [points, normals, triangles] = [[], [], []];
    const numbers = new Uint32Array(values.length);
    const offsets = [0, 1, 2, 3, 4, 5, 6, 7].map((bits) => dot(cornerOfCell(bits), vectorAt(strides, 0)));
    for (let node = 0; node + offsets[7] < values.length; node++) {
      let differs = 0;
      for (let corner = 1; corner < 8; corner++) differs |= values[node] ^ values[node + offsets[corner]];
      if (differs >= 0) continue;
      const { place, slope } = zeroOfCell(offsets.map((offset) => values[node + offset]));
      const cell = strides.map((stride, axis) => Math.floor(node / stride) % counts[axis]);
      numbers[node] = points.length / 3;
      points.push(...plus(this.low, plus(place, vectorAt(cell, 0)), this.step));
      normals.push(...plus([0, 0, 0], slope, 1 / (norm(slope) || 1)));
      for (let axis = 0; axis < 3; axis++) {
        if ((values[node] ^ values[node + strides[axis]]) >= 0) continue;
        const [u, v] = (values[node] < 0 ? [1, 2] : [2, 1]).map((turn) => strides[(axis + turn) % 3]);
        const [a, b, c, d] = [0, u, u + v, v].map((back) => numbers[node - back]);
        triangles.push(a, b, c, a, c, d);
      }
    }
    return {
      points: new Float32Array(points),
      normals: new Float32Array(normals),
      triangles: new Uint32Array(triangles),
    };
  }
}

/** @type {(bits: number) => Vector} */
export const cornerOfCell = (bits) => [bits & 1, (bits >> 1) & 1, bits >> 2];

/** The mean of the places at which the sides of a cell are zero, and the way in which it rises. @param {number[]} values */
function zeroOfCell(values) {
  /** @type {Vector[]} */
  const [sum, slope] = [0, 0].map(cornerOfCell);
  let count = 0;
  for (let side = 0; side < 24; side++) {
    const [from, axis] = [side & 7, side >> 3];
    const rise = values[from | (1 << axis)] - values[from];
    slope[axis] += rise;
    if ((values[from] ^ (values[from] + rise)) >= 0) continue;
    for (let own = 0; own < 3; own++) sum[own] += own === axis ? -values[from] / rise : (from >> own) & 1;
    count++;
  }
  return { place: plus([0, 0, 0], sum, 1 / count), slope };
}
