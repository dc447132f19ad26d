// Holds the state of the page, and starts it.

import { Camera, VIEWS } from "./camera.js";
import { fieldOf, isGrowing } from "./colors.js";
import { followKeys, followPointers } from "./gestures.js";
import { unpack } from "./model.js";
import { timeOfLine } from "./motion.js";
import { drawOverlay } from "./overlay.js";
import { control, element, setUpPanel, showSettings } from "./panel.js";
import { lookout, pickAt, snapped } from "./pick.js";
import { Picture } from "./picture.js";
import { remainsOf } from "./remains.js";
import { addressOf, readAddress, settingsOf } from "./settings.js";
import { plus } from "./vectors.js";
import { measureInWords, placeInWords } from "./words.js";

/** @import { Model } from "./model.js" */
/** @import { Hit } from "./pick.js" */
/** @import { Choices } from "./settings.js" */

/** In milliseconds: playing the motion, one spell of work on a task, and the wait before the address is written. */
const [PLAYING, SPELL, SETTLING] = [8000, 30, 200];
/** The zoom at which a fault is shown. */
const CLOSE_UP = 3;
const HINT = "Point at a place to read it. Drag to orbit; scroll or pinch to zoom.";

/** @type {(state: "drawn" | "lost" | "failed", trouble?: string) => void} */
function declare(state, trouble = "") {
  document.body.dataset.state = state;
  element("#message").textContent = trouble;
}

export class Viewer {
  /** @type {Choices} */
  choices = {};
  /** @type {Picture | null} */
  picture = null;
  /** @type {Hit | null} */
  pinned = null;
  isMeasuring = false;
  /** What is said while nothing else is. */
  notice = HINT;
  requests = { frame: 0, play: 0, work: 0, address: 0 };

  /** @param {HTMLCanvasElement} canvas @param {Model} model */
  constructor(canvas, model) {
    this.canvas = canvas;
    this.model = model;
    this.camera = this.aim();
  }

  /** @returns {Camera} */
  aim() {
    const size = [this.canvas.clientWidth || 1, this.canvas.clientHeight || 1];
    return (this.camera = new Camera(this.model, settingsOf(this.model, this.choices), size));
  }

  /** Also after the context was lost. */
  acquire() {
    const gl = this.canvas.getContext("webgl2", { stencil: true, alpha: false });
    if (!gl) throw new Error("this browser has no WebGL 2");
    this.picture = new Picture(gl, this.model);
    this.draw();
    if (gl.getError() !== gl.NO_ERROR) throw new Error("WebGL refused to draw it");
    declare("drawn");
  }

  followAddress() {
    const { choices, unknown } = readAddress(this.model, location.hash);
    clearTimeout(this.requests.address);
    [this.choices, this.pinned] = [choices, null];
    this.notice = unknown.length ? `Not understood in the address: ${unknown.join(", ")}` : HINT;
    document.body.classList.toggle("bare", choices.controls === false);
    this.redraw();
  }

  /** @param {Choices} choices */
  choose(choices) {
    Object.assign(this.choices, choices);
    this.redraw();
    clearTimeout(this.requests.address);
    const write = () => history.replaceState(null, "", addressOf(this.model, this.camera.settings));
    this.requests.address = setTimeout(write, SETTLING);
  }

  redraw() {
    this.aim();
    this.canvas.ariaBusy = "true";
    this.requests.frame ||= requestAnimationFrame(() => this.draw());
  }

  draw() {
    cancelAnimationFrame(this.requests.frame);
    this.requests.frame = 0;
    const [{ canvas, model }, camera] = [this, this.aim()];
    const [field, tasks] = [fieldOf(model, camera.settings), this.tasks()];
    // A bare page is there to have its picture taken, so it is finished before it is drawn.
    for (const task of camera.settings.controls ? [] : tasks) while (!task.isDone) task.work(SPELL);
    const [width, height] = camera.size.map((side) => Math.round(side * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    this.picture?.draw(camera);
    drawOverlay(/** @type {SVGElement} */ (document.querySelector("svg")), camera, this.pinned?.point ?? null);
    showSettings(camera);
    this.hover(null);
    canvas.ariaBusy = String(this.tasks().length > 0);
    element("#busy").hidden = !field || field.isDone;
    if (this.tasks().length) this.requests.work ||= setTimeout(() => this.work());
  }

  /** What the picture needs that is not done. */
  tasks() {
    const [{ model }, { settings }] = [this, this.camera];
    const remains = isGrowing(model, settings) ? remainsOf(model) : null;
    if (remains) remains.wanted = settings.t;
    return [remains, fieldOf(model, settings)].flatMap((task) => (task && !task.isDone ? [task] : []));
  }

  work() {
    for (const task of this.tasks()) {
      const { version } = task;
      task.work(SPELL);
      if (task.version !== version) this.redraw();
    }
    this.requests.work = this.tasks().length ? setTimeout(() => this.work()) : 0;
  }

  /** @param {number[] | null} pixel */
  hover(pixel) {
    const { from, to, fault } = this.camera.settings;
    const hit = (pixel && pickAt(this.camera, pixel)) ?? this.pinned;
    const task = this.isMeasuring && `Pick the ${from && !to ? "second" : "first"} point.`;
    const standing = (from && to && measureInWords(this.model, from, to)) || task || this.model.faults[fault - 1]?.text;
    element("#reading").textContent = hit ? placeInWords(this.model, hit) : "";
    element("#notice").textContent = standing || (hit ? "" : this.notice);
  }

  /** @param {number[]} pixel */
  click(pixel) {
    const [hit, { from, to }] = [pickAt(this.camera, pixel), this.camera.settings];
    this.pinned = this.isMeasuring ? null : hit;
    const place = hit && this.isMeasuring ? plus(snapped(this.camera, hit), this.model.center) : null;
    this.choose(!place ? {} : from && !to ? { to: place } : { from: place, to: null });
  }

  /** @param {boolean} isOn */
  measure(isOn) {
    [this.isMeasuring, this.pinned, control("measure").ariaPressed] = [isOn, null, String(isOn)];
    this.choose({ from: null, to: null });
  }

  /** Shows all of the result, from the usual direction unless a yaw and a pitch are given. @param {number[]} [view] */
  look(view) {
    const { yaw, pitch } = settingsOf(this.model, view ? { yaw: view[0], pitch: view[1] } : {});
    this.choose({ yaw, pitch, zoom: 1, center: null, fault: 0 });
  }

  play() {
    let before = performance.now();
    const advance = () => {
      const now = performance.now();
      this.choose({ t: (this.camera.settings.t + (now - before) / PLAYING) % 1 });
      before = now;
      return (this.requests.play = requestAnimationFrame(advance));
    };
    cancelAnimationFrame(this.requests.play);
    this.requests.play = this.requests.play ? 0 : advance();
    control("play").textContent = this.requests.play ? "Pause" : "Play";
  }

  /** Shows a fault, counted from 1, at its time. @param {number} fault */
  jumpTo(fault) {
    const [{ model }, { yaw, pitch }] = [this, this.camera.settings];
    if (!model.faults[fault - 1]) return this.look();
    if (this.requests.play) this.play();
    const { point, line, time } = model.faults[fault - 1];
    const t = time ?? (line === undefined ? 1 : timeOfLine(model, line, point));
    const view = { ...lookout(model, point, [yaw, pitch]), center: plus(point, model.center), zoom: CLOSE_UP };
    this.pinned = null;
    this.choose({ ...view, fault, t, section: "none", ...(model.design && { color: "distance" }) });
  }

  /** @param {number} step */
  jumpBy(step) {
    const [count, { fault }] = [this.model.faults.length, this.camera.settings];
    if (count) this.jumpTo(((Math.max(fault - 1 + step, -1) + count) % count) + 1);
  }
}

/** @param {() => void} act */
function attempt(act) {
  try {
    act();
  } catch (error) {
    declare("failed", `The result cannot be shown: ${error instanceof Error ? error.message : error}`);
  }
}

attempt(() => {
  const canvas = /** @type {HTMLCanvasElement} */ (element("canvas"));
  const viewer = new Viewer(canvas, unpack(JSON.parse(element("#scene").textContent ?? "")));
  element("#scene").remove();
  setUpPanel(viewer.model, (choices) => viewer.choose(choices));
  viewer.followAddress();
  viewer.acquire();
  addEventListener("hashchange", () => viewer.followAddress());
  const isResized = () => String(viewer.camera.size) !== String([canvas.clientWidth, canvas.clientHeight]);
  new ResizeObserver(() => isResized() && viewer.draw()).observe(canvas);
  followPointers(canvas, viewer);
  followKeys(viewer);
  for (const [name, view] of Object.entries(VIEWS)) control(name).onclick = () => viewer.look(view);
  control("reset").onclick = () => viewer.look();
  control("play").onclick = () => viewer.play();
  control("measure").onclick = () => viewer.measure(!viewer.isMeasuring);
  control("fault").oninput = () => viewer.jumpTo(Number(control("fault").value));
  control("next").onclick = () => viewer.jumpBy(1);
  canvas.addEventListener("webglcontextlost", (event) => {
    // Only then does the browser give it back.
    event.preventDefault();
    viewer.picture = null;
    declare("lost", "The browser took the graphics away. The picture returns when they do; if not, reload the page.");
  });
  canvas.addEventListener("webglcontextrestored", () => attempt(() => viewer.acquire()));
});
