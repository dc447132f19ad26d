// When a place of the result is first touched.
//
// The mesh knows one time for each place. Where passes overlap it may be any of them, so the motion is searched up to
// that time. A solid that is some distance from the place must travel that far before it touches.

import { ABSENT, moveAt, originOf } from "./model.js";
import { poseBetween } from "./motion.js";
import { toBox, treeOf } from "./nearest.js";
import { spanAfter, travelAt, travelOf } from "./travel.js";
import { clamp, minus, unplaced } from "./vectors.js";

/** @import { Actor, Model } from "./model.js" */
/** @import { Vector } from "./vectors.js" */

// Shares of the solid's girth, which is half its least extent.
/** Further away than this, the distance to its box serves. */
const AFAR = 0.3;
/** The step along a near miss, and towards the closest approach. */
const CREEP = 0.04;
/** Two touches within this travel are one, and the mesh's time for it is the more exact. */
const ONE_TOUCH = 0.25;
/** The solid approaches if the distance falls by more than this share of the step. */
const APPROACH = 0.01;

class Search {
  /** @param {Actor} actor @param {number} clearance @param {Vector} point */
  constructor(actor, clearance, point) {
    this.actor = actor;
    this.point = point;
    this.clearance = clearance;
    this.travel = travelOf(actor);
    this.girth = Math.min(...minus(actor.shape.high, actor.shape.low)) / 2 + clearance;
  }

  /** The time after some travel, and the distance then, or less if it is far. @param {number} way */
  at(way) {
    const [{ track, shape, slack }, { travel }] = [this.actor, this];
    const [key, share] = spanAfter(this.actor, way);
    const time = track.times[key] + share * (track.times[key + 1] - track.times[key]);
    if (track.gaits[key] === ABSENT) return { time, gap: travel[key + 1] - way + 2 * slack };
    const local = unplaced(poseBetween(track, key, share), this.point);
    const rough = Math.sqrt(toBox(shape, local)) - this.clearance;
    return { time, gap: rough > AFAR * this.girth + slack ? rough : treeOf(shape).distance(local) - this.clearance };
  }

  /** The travel at the first touch before `end`, if there is one. @param {number} end */
  first(end) {
    const { slack } = this.actor;
    const creep = Math.max(CREEP * this.girth, slack / 2);
    for (let way = 0, step = 0, before = Infinity; way <= end; way += step) {
      const { gap } = this.at(way);
      if (gap <= slack) return this.closest(way, gap, creep, end);
      step = Math.max(gap - slack, before - gap > APPROACH * step ? slack / 2 : Math.min(2 * step, creep));
      before = gap;
    }
    return null;
  }

  /** Goes on while the solid comes nearer. @param {number} way @param {number} gap @param {number} step @param {number} end */
  closest(way, gap, step, end) {
    for (; way + step <= end; way += step) {
      const next = this.at(way + step).gap;
      if (gap - next <= APPROACH * step) break;
      gap = next;
    }
    return way;
  }
}

/**
 * When a point of a triangle is first touched and by what, given the mesh's time for it. Stock that is not cut has none.
 * @type {(model: Model, triangle: number, point: Vector, known: number) => { time: number, actor: Actor } | null}
 */
export function firstTouch(model, triangle, point, known) {
  const [{ lines, actors, origins }, own] = [model, originOf(model, triangle).actor];
  if (own === null) return null;
  // Of a program, the mesh knows only the move.
  const [from, to] = lines ? [0, 1].map((side) => (moveAt(lines, known) + side) / lines.length) : [known, known];
  let first = null;
  for (const index of lines ? origins.flatMap((origin) => origin.actor ?? []) : [own]) {
    for (const copy of actors[index].track.times[0] <= to ? model.copies : []) {
      const search = new Search(actors[index], model.clearance, unplaced(copy, point));
      const way = search.first(travelAt(actors[index], first?.time ?? to));
      if (way === null) continue;
      const isKnown = index === own && travelAt(actors[index], from) - way < ONE_TOUCH * search.girth;
      // The very ends of a move belong to its neighbours too.
      const [{ time }, hair] = [search.at(way), (to - from) / 1000];
      first = { time: isKnown ? clamp(time, from + hair, to - hair) : time, actor: actors[index] };
    }
  }
  return first ?? { time: known, actor: actors[own] };
}
