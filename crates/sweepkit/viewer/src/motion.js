// Where the actors are at a time.

import { ABSENT, moveAt } from "./model.js";
import { apart, clamp, composed, dot, lastUpTo, minus, mix, vectorAt } from "./vectors.js";

/** @import { Model, Track } from "./model.js" */
/** @import { Pose, Vector } from "./vectors.js" */

/** No more copies of a pattern are drawn than make this many solids. Of cutters, which hide the part, just one is. */
const MOST_SOLIDS = 200;

/** @type {(track: Track, key: number) => Vector} */
export const positionOf = ({ poses }, key) => [poses[7 * key], poses[7 * key + 1], poses[7 * key + 2]];

/** The cosine of half the turn from a key to the next, or its negative. @type {(track: Track, key: number) => number} */
export function agreement({ poses }, key) {
  let sum = 0;
  for (let index = 7 * key + 3; index < 7 * key + 7; index++) sum += poses[index] * poses[index + 7];
  return sum;
}

/** The pose some way from a key to the next. @type {(track: Track, key: number, share: number) => Pose} */
export function poseBetween(track, key, share) {
  // A quaternion and its negative are one rotation.
  const [{ poses }, sign] = [track, agreement(track, key) < 0 ? -1 : 1];
  const part = (/** @type {number} */ at) => poses[7 * key + at] * (1 - share) + sign * poses[7 * key + 7 + at] * share;
  const [x, y, z, w] = [part(3), part(4), part(5), part(6)];
  const length = Math.sqrt(x * x + y * y + z * z + w * w);
  const position = mix(positionOf(track, key), positionOf(track, key + 1), share);
  return { position, rotation: [x / length, y / length, z / length, w / length] };
}

/** The key before a time, and the share of the way to the next. @type {(track: Track, time: number) => number[]} */
export function spanAt({ times, gaits }, time) {
  let key = Math.min(lastUpTo(times, time), times.length - 2);
  if (gaits[key] === ABSENT && times[key] === time) key--;
  return [key, (time - times[key]) / (times[key + 1] - times[key]) || 0];
}

/** Each copy of each actor that is in use, with its twist. @param {Model} model @param {number} time */
export function castAt({ actors, copies, stock }, time) {
  return actors.flatMap((actor) => {
    const { track } = actor;
    const [key, share] = spanAt(track, time);
    if (track.gaits[key] === ABSENT || share < 0 || share > 1) return [];
    const pose = poseBetween(track, key, share);
    const twist = [0, 1].map((at) =>
      mix(vectorAt(track.twists, 2 * key + at), vectorAt(track.twists, 2 * key + 2 + at), share),
    );
    const shown = copies.slice(0, stock ? 1 : Math.ceil(MOST_SOLIDS / actors.length));
    return shown.map((copy) => ({ actor, pose: composed(copy, pose), twist: track.twists.length ? twist : null }));
  });
}

/** The ends of the lines that the tools' tips follow at one gait. @param {Model} model @param {number} gait */
export function pathLines({ tracks }, gait) {
  /** @type {number[]} */
  const ends = [];
  for (const track of tracks) {
    track.gaits.forEach(
      (own, key) => own === gait && ends.push(...positionOf(track, key), ...positionOf(track, key + 1)),
    );
  }
  return new Float32Array(ends);
}

/** When a line of the program brings the tip nearest to a point. @type {(model: Model, line: number, point: Vector) => number} */
export function timeOfLine({ tracks, lines }, line, point) {
  let [least, found] = [Infinity, 1];
  for (const track of tracks) {
    track.gaits.forEach((gait, key) => {
      const [start, end] = [track.times[key], track.times[key + 1]];
      if (gait === ABSENT || lines?.[moveAt(lines, (start + end) / 2)] !== line) return;
      const [from, to] = [positionOf(track, key), positionOf(track, key + 1)];
      const way = minus(to, from);
      // The very ends of a span belong to its neighbours too.
      const share = clamp(dot(minus(point, from), way) / dot(way, way) || 0, 0.01, 0.99);
      const distance = apart(mix(from, to, share), point);
      if (distance < least) [least, found] = [distance, start + share * (end - start)];
    });
  }
  return found;
}
