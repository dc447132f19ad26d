// What the mouse, fingers and keys do.

import { VIEWS } from "./camera.js";
import { clamp } from "./vectors.js";

/** @import { Viewer } from "./main.js" */

const DEGREES_PER_PIXEL = 0.4;
/** A pointer that moves fewer pixels while it is down has clicked. */
const CLICK = 5;
/** What one key does: degrees, pixels, a factor of zoom, and time. */
const STEPS = { turn: 15, pan: 40, zoom: 1.25, time: 0.01 };

/** @param {HTMLCanvasElement} canvas @param {Viewer} viewer */
export function followPointers(canvas, viewer) {
  /** Where each pointer that is down is now. @type {Map<number, number[]>} */
  const pressed = new Map();
  let way = 0;
  const pixelOf = (/** @type {MouseEvent} */ event) => {
    const { left, top } = canvas.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  };
  /** @type {(a: number[], b: number[]) => number} */
  const between = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    way = pressed.size || event.button ? Infinity : 0;
    pressed.set(event.pointerId, pixelOf(event));
  };
  canvas.onpointerup = (event) => pressed.delete(event.pointerId) && way < CLICK && viewer.click(pixelOf(event));
  canvas.onpointercancel = (event) => pressed.delete(event.pointerId);
  canvas.onpointerleave = () => viewer.hover(null);
  canvas.onpointermove = (event) => {
    const [before, now] = [pressed.get(event.pointerId), pixelOf(event)];
    if (!before) return viewer.hover(now);
    way = Math.max(way, between(before, now));
    if (way < CLICK) return;
    pressed.set(event.pointerId, now);
    const other = [...pressed.values()].find((pixel) => pixel !== now);
    if (other) {
      const [from, to] = [before, now].map(([x, y]) => [(x + other[0]) / 2, (y + other[1]) / 2]);
      viewer.choose(viewer.camera.dragged(from, to, (between(now, other) + 1) / (between(before, other) + 1)));
    } else if (event.shiftKey || event.buttons > 1) {
      viewer.choose(viewer.camera.dragged(before, now));
    } else {
      viewer.choose(
        viewer.camera.orbited(DEGREES_PER_PIXEL * (now[0] - before[0]), DEGREES_PER_PIXEL * (now[1] - before[1])),
      );
    }
  };
  canvas.onwheel = (event) => {
    event.preventDefault();
    const factor = Math.exp(-event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 0.0015 : 0.05));
    viewer.choose(viewer.camera.dragged(pixelOf(event), pixelOf(event), factor));
  };
  canvas.ondblclick = () => viewer.isMeasuring || viewer.look();
  canvas.oncontextmenu = (event) => event.preventDefault();
}

/** @param {Viewer} viewer */
export function followKeys(viewer) {
  addEventListener("keydown", (event) => {
    const { camera } = viewer;
    const middle = camera.size.map((side) => side / 2);
    /** @type {(right: number, down: number) => () => void} */
    const arrow = (right, down) => () => {
      const panned = camera.dragged([0, 0], [STEPS.pan * right, STEPS.pan * down]);
      viewer.choose(event.shiftKey ? panned : camera.orbited(STEPS.turn * right, STEPS.turn * down));
    };
    const zoom = (/** @type {number} */ factor) => () => viewer.choose(camera.dragged(middle, middle, factor));
    const step = (/** @type {number} */ by) => () => viewer.choose({ t: clamp(camera.settings.t + by, 0, 1) });
    /** @type {Record<string, () => void>} */
    const actions = {
      ...{ arrowleft: arrow(-1, 0), arrowright: arrow(1, 0), arrowup: arrow(0, -1), arrowdown: arrow(0, 1) },
      ...{
        "+": zoom(STEPS.zoom),
        "=": zoom(STEPS.zoom),
        "-": zoom(1 / STEPS.zoom),
        ",": step(-STEPS.time),
        ".": step(STEPS.time),
      },
      ...Object.fromEntries(Object.values(VIEWS).map((view, index) => [index + 1, () => viewer.look(view)])),
      ...{ 0: () => viewer.look(), " ": () => viewer.play(), n: () => viewer.jumpBy(1), p: () => viewer.jumpBy(-1) },
      ...{ m: () => viewer.measure(!viewer.isMeasuring), escape: () => viewer.measure(false) },
    };
    const key = event.key.toLowerCase();
    // A control keeps the keys that work it.
    const owners = `select, [type=number]${key === " " ? ", button, summary, [type=checkbox]" : key.startsWith("arrow") ? ", [type=range]" : ""}`;
    if (event.ctrlKey || event.metaKey || event.altKey || !actions[key] || document.activeElement?.matches(owners))
      return;
    event.preventDefault();
    actions[key]();
  });
}
