// The travel of an actor: a bound on how far any of its points has gone since the start.

import { agreement, positionOf, spanAt } from "./motion.js";
import { apart, clamp, lastUpTo, remembered } from "./vectors.js";

/** @import { Actor } from "./model.js" */

/** For each key, the travel. */
export const travelOf = remembered((/** @type {Actor} */ { track, shape }) => {
  const travel = new Float64Array(track.times.length);
  for (let key = 0; key + 1 < travel.length; key++) {
    const [from, to] = [key, key + 1].map((at) => track.poses.subarray(7 * at + 3, 7 * at + 7));
    const sign = Math.sign(agreement(track, key));
    const turn =
      2 * Math.hypot(from[0] - sign * to[0], from[1] - sign * to[1], from[2] - sign * to[2], from[3] - sign * to[3]);
    travel[key + 1] = travel[key] + apart(positionOf(track, key), positionOf(track, key + 1)) + turn * shape.radius;
  }
  return travel;
});

/** @param {Actor} actor @param {number} time */
export function travelAt(actor, time) {
  const [travel, [key, share]] = [travelOf(actor), spanAt(actor.track, time)];
  return travel[key] + clamp(share, 0, 1) * (travel[key + 1] - travel[key]);
}

/** The key before some travel, and the share of the way to the next. @param {Actor} actor @param {number} way */
export function spanAfter(actor, way) {
  const travel = travelOf(actor);
  const key = way > 0 ? Math.min(lastUpTo(travel, way), travel.length - 2) : 0;
  return [key, (way - travel[key]) / (travel[key + 1] - travel[key]) || 0];
}
