// What is left of the stock at a time, roughly.
//
// The cutters are pressed into a grid at one pose after another. The surface lies a little within the true one, so the
// result shows wherever it is finished.

import { Grid, UNITS, cornerOfCell } from "./grid.js";
import { ABSENT } from "./model.js";
import { poseBetween } from "./motion.js";
import { spanAfter, travelAt } from "./travel.js";
import { clamp, composed, placed, plus, remembered, turned, unplaced } from "./vectors.js";

/** @import { Actor, Model, Shape } from "./model.js" */
/** @import { Pose, Vector } from "./vectors.js" */

/** About the most nodes of a grid. */
const NODES = 700_000;
// Lengths in steps of the grid.
/** How far within the stock the surface lies, and how far from the cutters. */
const [WITHIN, BEYOND] = [0.1, 0.6];
/** The travel from one pose to the next. */
const PACE = 0.7;
/** A node that is farther outside has no say in the surface. */
const GONE = 1.2;
/** The grid is saved at so many times, to go back to. */
const MARKS = 16;

export class Remains {
  /** The time that is asked for, and that of the faces. */
  wanted = 0;
  shown = NaN;
  /** @type {ReturnType<Grid["surface"]> | null} */
  faces = null;
  /** Rises when they change. */
  version = 0;

  /** @param {Model} model @param {Shape} stock */
  constructor(model, stock) {
    this.model = model;
    this.grid = new Grid(stock, Grid.stepFor(stock, NODES));
    this.steps = this.all(stock);
  }

  get isDone() {
    return this.shown === this.wanted;
  }

  /** @param {number} milliseconds */
  work(milliseconds) {
    for (const start = performance.now(); !this.isDone && performance.now() - start < milliseconds; ) this.steps.next();
  }

  /** @param {Shape} stock */
  *all(stock) {
    const { grid } = this;
    yield* grid.fill(stock, -WITHIN * grid.step);
    const [cutters, saved] = [yield* this.cutters(), [grid.values.slice()]];
    for (let now = 0; ; yield) {
      const goal = this.wanted;
      const mark = Math.min(Math.floor(goal * MARKS), saved.length - 1);
      if (goal < now || now < mark / MARKS) {
        grid.values.set(saved[mark]);
        now = mark / MARKS;
      }
      const next = Math.min(goal, (mark + 1) / MARKS);
      for (const [actor, cutter] of cutters) yield* this.cut(actor, cutter, [now, next]);
      now = next;
      if (now === saved.length / MARKS) saved.push(grid.values.slice());
      if (now === goal) [this.faces, this.shown, this.version] = [grid.surface(), goal, this.version + 1];
    }
  }

  /** The grid of each actor that is no holder. */
  *cutters() {
    const [{ actors, lines, origins, clearance }, { step }] = [this.model, this.grid];
    const [cutters, growth] = [/** @type {Map<Actor, Grid>} */ (new Map()), clearance + BEYOND * step];
    for (const actor of lines ? origins.flatMap((origin) => actors[origin.actor ?? -1] ?? []) : actors) {
      const cutter = new Grid(actor.shape, Math.max(step, Grid.stepFor(actor.shape, NODES, growth)), growth);
      yield* cutter.fill(actor.shape, growth);
      cutters.set(actor, cutter);
    }
    return cutters;
  }

  /** @param {Actor} actor @param {Grid} cutter @param {number[]} times */
  *cut(actor, cutter, times) {
    const pace = PACE * this.grid.step;
    const [first, last] = times.map((time) => travelAt(actor, time) / pace);
    for (let count = Math.ceil(first); count <= last && actor.track.times[0] <= times[1]; count++) {
      const [key, share] = spanAfter(actor, count * pace);
      for (const copy of actor.track.gaits[key] === ABSENT ? [] : this.model.copies) {
        this.press(cutter, composed(copy, poseBetween(actor.track, key, share)));
        yield;
      }
    }
  }

  /** Takes away a cutter at one pose. @param {Grid} cutter @param {Pose} pose */
  press(cutter, pose) {
    const [{ grid }, { values, counts, strides }] = [this, this.grid];
    const corner = (/** @type {number} */ _, /** @type {number} */ bits) => {
      const steps = /** @type {Vector} */ (cornerOfCell(bits).map((bit, axis) => bit * (cutter.counts[axis] - 1)));
      return grid.stepsTo(placed(pose, plus(cutter.low, steps, cutter.step)));
    };
    const corners = Array.from({ length: 8 }, corner);
    const [from, to] = [Math.min, Math.max].map((extreme) =>
      counts.map((count, axis) => clamp(Math.ceil(extreme(...corners.map((at) => at[axis]))), 0, count)),
    );
    const [origin, ratio] = [cutter.stepsTo(unplaced(pose, grid.low)), grid.step / cutter.step];
    const [a, b, c] = [1, 2, 4].map((bit) => turned(pose.rotation, plus([0, 0, 0], cornerOfCell(bit), ratio), -1));
    for (let z = from[2]; z < to[2]; z++) {
      for (let y = from[1]; y < to[1]; y++) {
        const row = plus(plus(origin, b, y), c, z);
        for (let x = from[0], node = x + strides[1] * y + strides[2] * z; x < to[0]; x++, node++) {
          if (values[node] > GONE * UNITS) continue;
          const depth = -cutter.between(row[0] + x * a[0], row[1] + x * a[1], row[2] + x * a[2]) / ratio;
          if (depth > values[node]) values[node] = Math.round(Math.min(depth, 2 * UNITS));
        }
      }
    }
  }
}

export const remainsOf = remembered((/** @type {Model} */ model) => model.stock && new Remains(model, model.stock));
