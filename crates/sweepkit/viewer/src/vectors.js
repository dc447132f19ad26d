// Vectors and poses.

/** @typedef {[number, number, number]} Vector */
/** @typedef {{ position: Vector, rotation: number[] }} Pose The rotation is a quaternion: x, y, z, w. */

/** @type {Pose} */
export const AT_REST = { position: [0, 0, 0], rotation: [0, 0, 0, 1] };

/** @type {(array: ArrayLike<number>, index: number) => Vector} */
export const vectorAt = (array, index) => [array[3 * index], array[3 * index + 1], array[3 * index + 2]];
/** @type {(a: Vector, b: Vector) => number} */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
/** @type {(a: Vector, b: Vector) => Vector} */
export const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
/** `a` plus `times` `b`. @type {(a: Vector, b: Vector, times?: number) => Vector} */
export const plus = (a, b, times = 1) => [a[0] + b[0] * times, a[1] + b[1] * times, a[2] + b[2] * times];
/** @type {(a: Vector, b: Vector) => Vector} */
export const minus = (a, b) => plus(a, b, -1);
/** @type {(a: Vector, b: Vector, share: number) => Vector} */
export const mix = (a, b, share) => plus(a, minus(b, a), share);
/** @type {(a: Vector) => number} */
export const norm = (a) => Math.sqrt(dot(a, a));
/** @type {(a: Vector, b: Vector) => number} */
export const apart = (a, b) => norm(minus(a, b));
/** @type {(corners: Vector[], weights: Vector) => Vector} */
export const blend = ([a, b, c], [, y, z]) => plus(mix(a, b, y), minus(c, a), z);
/** Twice the area of a triangle, along its normal. @type {(corners: Vector[]) => Vector} */
export const areaVector = ([a, b, c]) => cross(minus(b, a), minus(c, a));
/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** @type {(rotation: number[], vector: Vector, sense?: number) => Vector} */
export function turned(rotation, vector, sense = 1) {
  const axis = vectorAt(rotation, 0);
  return plus(vector, cross(axis, plus(cross(axis, vector), vector, sense * rotation[3])), 2);
}

/** @type {(pose: Pose, point: Vector) => Vector} */
export const placed = ({ position, rotation }, point) => plus(turned(rotation, point), position);
/** The inverse of `placed`. @type {(pose: Pose, point: Vector) => Vector} */
export const unplaced = ({ position, rotation }, point) => turned(rotation, minus(point, position), -1);

/** `inner`, and then `outer`. @type {(outer: Pose, inner: Pose) => Pose} */
export function composed(outer, inner) {
  const [a, b, v, w] = [vectorAt(outer.rotation, 0), vectorAt(inner.rotation, 0), outer.rotation[3], inner.rotation[3]];
  return {
    position: placed(outer, inner.position),
    rotation: [...plus(plus(cross(a, b), a, w), b, v), v * w - dot(a, b)],
  };
}

/** The last index whose value is at most `value`, or 0. @type {(rising: ArrayLike<number>, value: number) => number} */
export function lastUpTo(rising, value) {
  let [low, high] = [0, rising.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (rising[middle] <= value) low = middle;
    else high = middle;
  }
  return low;
}

/** `make`, called once for each key. @type {<K extends object, V>(make: (key: K) => V) => (key: K) => V} */
export function remembered(make) {
  const known = new WeakMap();
  return (key) => known.get(key) ?? known.set(key, make(key)).get(key);
}
