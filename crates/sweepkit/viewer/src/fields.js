// Values over the result: the time of the first touch, and the distance from the design.
//
// A value at each node is not enough, since it may jump or bend within a triangle. So triangles are probed, the largest
// first, and where the nodes' values are wrong they are covered by smaller patches. This goes on between frames.

import { cornersOf, nodesOf } from "./model.js";
import { treeOf } from "./nearest.js";
import { firstTouch } from "./touch.js";
import { apart, areaVector, blend, dot, mix, norm, remembered, vectorAt } from "./vectors.js";

/** @import { Model, Shape } from "./model.js" */
/** @import { Vector } from "./vectors.js" */
/** @typedef {{ triangle: number, weights: Vector[], values: number[] }} Patch Its corners are weights of the triangle's. */

// Lengths of a patch, as shares of the result's size.
/** A longer one is split whatever its probes say. */
const COARSE = 1 / 12;
/** A shorter one is right if its middle is. */
const SMALL = 1 / 60;
/** A shorter one has one value. */
const FINE = 1 / 300;
/** A corner is probed this share of the way to the middle, since on an edge the next face has its say too. */
const INSET = 0.05;
/** Times are shown to within this. */
const TIME_PRECISION = 0.01;
/** The most milliseconds of work on one field. */
const PATIENCE = 60_000;

export class Field {
  /** @type {Patch[]} */
  patches = [];
  isDone = false;
  /** Rises when the values or the patches change. */
  version = 0;
  spent = 0;

  /**
   * @param {Shape} shape @param {number} precision
   * @param {(node: number) => number} ofNode
   * @param {(triangle: number, point: Vector, known: number) => number} exact given the value between the nodes
   */
  constructor(shape, precision, ofNode, exact) {
    this.shape = shape;
    this.precision = precision;
    this.exact = exact;
    this.values = new Float32Array(shape.groups.length);
    this.steps = this.all(ofNode);
  }

  /** @param {number} milliseconds */
  work(milliseconds) {
    const start = performance.now();
    while (!this.isDone && performance.now() - start < milliseconds) this.isDone = Boolean(this.steps.next().done);
    this.spent += performance.now() - start;
  }

  /** @param {(node: number) => number} ofNode */
  *all(ofNode) {
    const { shape, values } = this;
    for (let node = 0; node < values.length; node++) {
      values[node] = ofNode(node);
      if (node % 256 === 0) yield;
    }
    this.version++;
    const areas = new Float32Array(shape.triangles.length / 3);
    for (let triangle = 0; triangle < areas.length; triangle++) {
      areas[triangle] = norm(areaVector(cornersOf(shape, triangle)));
      if (triangle % 4096 === 0) yield;
    }
    const visible = new Uint32Array(areas.length)
      .map((_, at) => at)
      .filter((at) => areas[at] > (FINE * shape.size) ** 2 / 16);
    for (const triangle of visible.sort((a, b) => areas[b] - areas[a])) {
      if (this.spent > PATIENCE) break;
      yield* this.cover(triangle);
    }
    this.version++;
  }

  /** Adds the patches that a triangle needs. @param {number} triangle */
  *cover(triangle) {
    const { shape, precision } = this;
    const corners = cornersOf(shape, triangle);
    const atNodes = vectorAt(
      nodesOf(shape, triangle).map((node) => this.values[node]),
      0,
    );
    const probe = (/** @type {Vector} */ at) => this.exact(triangle, blend(corners, at), dot(atNodes, at));
    /** @type {(at: Vector, value: number) => boolean} */
    const isKnown = (at, value) => Math.abs(value - dot(atNodes, at)) <= precision;
    /** @type {Vector[][]} */
    const open = [
      [
        [1, 0, 0],
        [0, 1, 0],
        [0, 0, 1],
      ],
    ];
    for (let weights; (weights = open.pop()); yield) {
      const points = weights.map((at) => blend(corners, at));
      const sides = points.map((point, side) => apart(point, points[(side + 1) % 3]) / shape.size);
      const [length, middle] = [Math.max(...sides), blend(weights, [1 / 3, 1 / 3, 1 / 3])];
      if (length <= COARSE) {
        const value = probe(middle);
        if (length <= SMALL && weights.flat().every(Number.isInteger) && isKnown(middle, value)) continue;
        const values = weights.map((at) => (length <= FINE ? value : probe(mix(at, middle, INSET))));
        if (Math.abs((values[0] + values[1] + values[2]) / 3 - value) <= precision / 2) {
          const isRight = weights.every((at, corner) => isKnown(mix(at, middle, INSET), values[corner]));
          if (!isRight) this.patches.push({ triangle, weights, values });
          continue;
        }
      }
      const [from, to, apex] = [0, 1, 2].map(
        (step) => /** @type {Vector[]} */ (weights)[(sides.indexOf(length) + step) % 3],
      );
      open.push([from, mix(from, to, 0.5), apex], [mix(from, to, 0.5), to, apex]);
    }
  }
}

export const timesOf = remembered((/** @type {Model} */ model) => {
  /** @type {Field["exact"]} */
  const exact = (triangle, point, known) => firstTouch(model, triangle, point, known)?.time ?? known;
  return new Field(model.result, TIME_PRECISION, (node) => model.times[node], exact);
});

export const distancesOf = remembered((/** @type {Model} */ { result, design, tolerance }) => {
  const distance = (/** @type {Vector} */ point) => (design ? treeOf(design).signedDistance(point) : 0);
  return new Field(
    result,
    tolerance,
    (node) => distance(vectorAt(result.points, node)),
    (_, point) => distance(point),
  );
});
