// The view, which is orthographic with z up, and the plane of the section.

import { ZOOMS } from "./settings.js";
import { clamp, cross, dot, minus, plus, remembered, vectorAt } from "./vectors.js";

/** @import { Model, Shape } from "./model.js" */
/** @import { Choices, Settings } from "./settings.js" */
/** @import { Vector } from "./vectors.js" */

/** At a zoom of 1 the result fills this share of the canvas. */
const FILL = 0.84;
/** The view is fitted to about this many nodes. */
const FITTED = 20_000;

/** The yaw and the pitch of each standard view. */
export const VIEWS = { front: [0, 0], right: [90, 0], top: [0, 90], back: [180, 0], left: [-90, 0], bottom: [0, -90] };

/** The directions to the right, up and towards the eye. @type {(yaw: number, pitch: number) => Vector[]} */
export function axesOf(yaw, pitch) {
  const [a, b] = [yaw, pitch].map((degrees) => (degrees * Math.PI) / 180);
  /** @type {Vector[]} */
  const [right, back] = [
    [Math.cos(a), Math.sin(a), 0],
    [Math.sin(a) * Math.cos(b), -Math.cos(a) * Math.cos(b), Math.sin(b)],
  ];
  return [right, cross(back, right), back];
}

/** Some nodes of a shape, among them the outermost along each axis. */
const outlineOf = remembered((/** @type {Shape} */ { points, groups, low, high }) => {
  const step = Math.ceil(groups.length / FITTED);
  const nodes = Array.from({ length: groups.length / step }, (_, index) => index * step);
  const outermost = [...low, ...high].map((end, side) =>
    points.findIndex((value, at) => value === end && at % 3 === side % 3),
  );
  return [...nodes, ...outermost.map((at) => Math.floor(at / 3))].map((node) => vectorAt(points, node));
});

export class Camera {
  /** @param {Model} model @param {Settings} settings @param {number[]} size of the canvas, in CSS pixels */
  constructor(model, settings, size) {
    this.model = model;
    this.settings = settings;
    this.size = size;
    this.axes = axesOf(settings.yaw, settings.pitch);
    const outline = outlineOf(model.result).concat(model.stock ? outlineOf(model.stock) : []);
    const spans = this.axes.map((axis) => {
      let [low, high] = [Infinity, -Infinity];
      for (const point of outline) [low, high] = [Math.min(low, dot(point, axis)), Math.max(high, dot(point, axis))];
      return { middle: (low + high) / 2, length: high - low };
    });
    /** Pixels to a millimetre. */
    this.scale = FILL * settings.zoom * Math.min(size[0] / spans[0].length, size[1] / spans[1].length);
    const middle = this.axes.reduce((sum, axis, index) => plus(sum, axis, spans[index].middle), [0, 0, 0]);
    /** The point in the middle of the canvas, about which the view turns. */
    this.target = settings.center ? minus(settings.center, model.center) : middle;
  }

  /** @param {Vector} point */
  pixelOf(point) {
    const [right, up] = this.axes.map((axis) => this.scale * dot(minus(point, this.target), axis));
    return [this.size[0] / 2 + right, this.size[1] / 2 - up];
  }

  /** The point at a pixel that is as far away as the target. @param {number[]} pixel */
  pointOf([x, y]) {
    const [right, up] = [(x - this.size[0] / 2) / this.scale, (this.size[1] / 2 - y) / this.scale];
    return plus(plus(this.target, this.axes[0], right), this.axes[1], up);
  }

  /** The view after the picture is magnified, and the place at one pixel is brought to another.
   * @param {number[]} from @param {number[]} to @returns {Choices} */
  dragged(from, to, factor = 1) {
    const zoom = clamp(this.settings.zoom * factor, ...ZOOMS);
    const target = plus(this.pointOf(from), minus(this.target, this.pointOf(to)), this.settings.zoom / zoom);
    return { zoom, center: plus(target, this.model.center) };
  }

  /** The view from another direction at the same scale. @param {number} right @param {number} down degrees @returns {Choices} */
  orbited(right, down) {
    const turned = { yaw: (this.settings.yaw - right) % 360, pitch: clamp(this.settings.pitch + down, -90, 90) };
    const { scale } = new Camera(this.model, { ...this.settings, ...turned }, this.size);
    const zoom = clamp((this.settings.zoom * this.scale) / scale, ...ZOOMS);
    return { ...turned, zoom, center: plus(this.target, this.model.center) };
  }

  /** The axis of the section, or -1, and the height of its plane along that. */
  get section() {
    const [axis, { low, high }] = ["xyz".indexOf(this.settings.section), this.model.result];
    return { axis, height: low[axis] + this.settings.cut * (high[axis] - low[axis]) };
  }

  /** Nothing is drawn where this form is positive, which is on the eye's side of the section. */
  get plane() {
    const { axis, height } = this.section;
    if (axis < 0) return [0, 0, 0, -1];
    const side = this.axes[2][axis] < 0 ? -1 : 1;
    // A face that lies in the section is whole, since the plane stands off by as much as the mesh may.
    return [...[0, 1, 2].map((index) => (index === axis ? side : 0)), -side * height - this.model.tolerance];
  }
}
