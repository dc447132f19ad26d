// What the page shows, as `src/page/contents.rs` packs it. Arrays are little-endian bytes in Base64. Places are
// relative to the result's centre.

import { apart, vectorAt } from "./vectors.js";

/** @import { Pose, Vector } from "./vectors.js" */

/**
 * @typedef {object} PackedShape
 * @property {number} radius the greatest distance of a point from the origin
 * @property {number} chord the most that it lies from the true solid
 * @property {string} points three f32 for each node
 * @property {string} normals three i16 for each node
 * @property {string} groups a u32 for each node: the index of its origin in the result, of its face in a solid
 * @property {string} triangles three u32 nodes each
 * @property {string} segments four u32 nodes for each piece of an edge: its ends on the left face, then on the right
 */

/**
 * @typedef {object} PackedTrack
 * @property {number} stray how far the solid may be from its true place between keys
 * @property {string} times an f64 for each key
 * @property {string} poses seven f32 for each key: position and quaternion
 * @property {string} twists six f32 for each key, or none: angular and linear velocity in the solid's frame
 * @property {string} gaits a u8 for each key, which holds until the next: `FEED`, `RAPID` or `ABSENT`
 */

/** @typedef {{ name: string, color: number[], actor: number | null, face: number | null }} Origin */
/** @typedef {{ text: string, point: Vector, line?: number, time?: number }} Fault */

/**
 * @typedef {object} Contents
 * @property {Vector} center
 * @property {number} tolerance that of the result's mesh
 * @property {number} clearance
 * @property {PackedShape} result
 * @property {string} times an f32 for each node of the result: a time at which it is touched
 * @property {Origin[]} origins what made the parts of the result
 * @property {{ name: string, color: number[], shape: PackedShape, track: number }[]} actors
 * @property {PackedTrack[]} tracks
 * @property {Pose[]} copies
 * @property {PackedShape | null} stock
 * @property {PackedShape | null} design
 * @property {string | null} lines for a program, a u32 for each move. All moves take equally long.
 * @property {Fault[]} faults
 */

/** @typedef {ReturnType<typeof unpackShape>} Shape */
/** @typedef {ReturnType<typeof unpackTrack>} Track */
/** @typedef {ReturnType<typeof unpack>} Model */
/** @typedef {Model["actors"][number]} Actor */

export const [FEED, RAPID, ABSENT] = [0, 1, 2];

/** @param {string} text */
function bytes(text) {
  const binary = atob(text);
  const array = new Uint8Array(binary.length);
  for (let index = 0; index < array.length; index++) array[index] = binary.charCodeAt(index);
  return array.buffer;
}

/** @param {PackedShape} shape */
function unpackShape(shape) {
  const points = new Float32Array(bytes(shape.points));
  /** @type {Vector[]} */
  const [low, high] = [vectorAt(points, 0), vectorAt(points, 0)];
  points.forEach((value, index) => {
    low[index % 3] = Math.min(low[index % 3], value);
    high[index % 3] = Math.max(high[index % 3], value);
  });
  return {
    ...shape,
    points,
    low,
    high,
    size: apart(low, high),
    normals: new Float32Array(new Int16Array(bytes(shape.normals))).map((part) => part / 0x7fff),
    groups: new Uint32Array(bytes(shape.groups)),
    triangles: new Uint32Array(bytes(shape.triangles)),
    segments: new Uint32Array(bytes(shape.segments)),
  };
}

/** @param {PackedTrack} track */
function unpackTrack(track) {
  return {
    stray: track.stray,
    times: new Float64Array(bytes(track.times)),
    poses: new Float32Array(bytes(track.poses)),
    twists: new Float32Array(bytes(track.twists)),
    gaits: new Uint8Array(bytes(track.gaits)),
  };
}

/** @param {Contents} contents */
export function unpack(contents) {
  const tracks = contents.tracks.map(unpackTrack);
  const actors = contents.actors.map((actor) => {
    const [shape, track] = [unpackShape(actor.shape), tracks[actor.track]];
    // The slack is how far its mesh may be from that of the result where the true solids touch.
    return { ...actor, shape, track, slack: contents.tolerance + shape.chord + track.stray };
  });
  return {
    ...contents,
    tracks,
    actors,
    result: unpackShape(contents.result),
    times: new Float32Array(bytes(contents.times)),
    stock: contents.stock && unpackShape(contents.stock),
    design: contents.design && unpackShape(contents.design),
    lines: contents.lines === null ? null : new Uint32Array(bytes(contents.lines)),
  };
}

/** @type {(shape: Shape, triangle: number) => Vector} */
export const nodesOf = (shape, triangle) => vectorAt(shape.triangles, triangle);
/** @type {(shape: Shape, triangle: number) => Vector[]} */
export const cornersOf = (shape, triangle) => nodesOf(shape, triangle).map((node) => vectorAt(shape.points, node));
/** @type {(model: Model, triangle: number) => Origin} */
export const originOf = ({ origins, result }, triangle) => origins[result.groups[result.triangles[3 * triangle]]];
/** The index of the move that is made at a time. @type {(lines: Uint32Array, time: number) => number} */
export const moveAt = (lines, time) => Math.min(Math.floor(time * lines.length), lines.length - 1);
