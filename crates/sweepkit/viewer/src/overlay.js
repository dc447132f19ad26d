// What is drawn flat over the picture: the axes, the bar of length, the measurement and the marks of faults.

import { apart, minus } from "./vectors.js";
import { figure } from "./words.js";

/** @import { Camera } from "./camera.js" */
/** @import { Vector } from "./vectors.js" */

/** In pixels: the length of an axis, and the most of the bar. */
const [ARM, BAR] = [28, 110];
/** No more faults are marked, besides the chosen one. */
const MOST_MARKS = 100;

/** @param {SVGElement} svg @param {Camera} camera @param {Vector | null} pinned the place that was clicked */
export function drawOverlay(svg, camera, pinned) {
  const { model, settings, size } = camera;
  svg.replaceChildren();
  /** @type {(tag: string, attributes: Record<string, string | number>, text?: string) => void} */
  const add = (tag, attributes, text = "") => {
    const element = svg.appendChild(document.createElementNS(svg.namespaceURI, tag));
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
    element.textContent = text;
  };
  /** @type {(from: number[], to: number[], kind: string) => void} */
  const line = ([x1, y1], [x2, y2], kind) => add("line", { x1, y1, x2, y2, class: kind });
  /** @type {(at: number[], text: string, kind: string) => void} */
  const label = ([x, y], text, kind) => add("text", { x, y, class: kind }, text);
  /** @type {(at: number[], r: number, kind: string) => void} */
  const ring = ([cx, cy], r, kind) => add("circle", { cx, cy, r, class: kind });

  [..."xyz"].forEach((name, axis) => {
    const [right, up] = camera.axes.map((direction) => direction[axis]);
    const at = (/** @type {number} */ length) => [ARM + 18 + length * right, size[1] - ARM - 18 - length * up];
    line(at(0), at(ARM), name);
    label(at(ARM + 9), name, name);
  });
  const power = 10 ** Math.floor(Math.log10(BAR / camera.scale));
  const length = power * ([5, 2].find((step) => step * power * camera.scale <= BAR) ?? 1);
  const [end, bar] = [[size[0] - 24, size[1] - 14], length * camera.scale];
  line([end[0] - bar, end[1]], end, "bar");
  label([end[0] - bar / 2, end[1] - 11], `${Number(length.toPrecision(1))} mm`, "bar");

  model.faults.forEach(({ point }, index) => {
    const isChosen = index + 1 === settings.fault;
    if (isChosen || index < MOST_MARKS)
      ring(camera.pixelOf(point), isChosen ? 14 : 6, isChosen ? "fault chosen" : "fault");
  });
  if (pinned) ring(camera.pixelOf(pinned), 4, "measure");
  const ends = [settings.from, settings.to].flatMap((place) =>
    place ? [camera.pixelOf(minus(place, model.center))] : [],
  );
  for (const at of ends) ring(at, 4, "measure");
  if (settings.from && settings.to) {
    line(ends[0], ends[1], "measure");
    const middle = [(ends[0][0] + ends[1][0]) / 2, (ends[0][1] + ends[1][1]) / 2 - 12];
    label(middle, `${figure(model, apart(settings.from, settings.to))} mm`, "measure");
  }
}
