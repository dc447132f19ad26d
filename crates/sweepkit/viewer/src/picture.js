// Puts the picture together, layer by layer.

import { CAP, GREY, PALE, PENS, actorColors, fieldOf, hasContact, isGrowing, resultColors, scaleOf } from "./colors.js";
import { contactAt } from "./contact.js";
import { FEED, RAPID, cornersOf, nodesOf } from "./model.js";
import { castAt, pathLines, positionOf } from "./motion.js";
import { Painter, inkOf } from "./painter.js";
import { remainsOf } from "./remains.js";
import { AT_REST, blend, norm, remembered, vectorAt } from "./vectors.js";

/** @import { Camera } from "./camera.js" */
/** @import { Field, Patch } from "./fields.js" */
/** @import { Model, Shape } from "./model.js" */
/** @import { Faces, Uniforms } from "./painter.js" */

/** The opacity of what cuts, which would else hide its work. */
const CUTTER = 0.6;
/** That of the stock that is gone. */
const GHOST = 0.08;
/** The share of their opacity that things keep where they lie behind others. */
const BEHIND = 0.3;

/** Both ends of each piece of each edge. */
const edgesOf = remembered((/** @type {Shape} */ { segments, points }) => {
  const node = (/** @type {number} */ end) => segments[4 * (end >> 1) + (end & 1)];
  return new Float32Array(1.5 * segments.length).map(
    (_, index) => points[3 * node(Math.floor(index / 3)) + (index % 3)],
  );
});

const paled = remembered((/** @type {Faces} */ faces) => {
  const colors = new Uint8Array((4 * faces.points.length) / 3).map((_, at) => PALE[at % 4] ?? 0);
  return { ...faces, colors };
});

/** @type {(shape: Shape, colors: Uint8Array, patches: Patch[]) => Faces} */
function facesOfPatches(shape, colors, patches) {
  const [points, normals] = [new Float32Array(9 * patches.length), new Float32Array(9 * patches.length)];
  const own = new Uint8Array(12 * patches.length);
  patches.forEach(({ triangle, weights }, index) => {
    const nodes = nodesOf(shape, triangle);
    weights.forEach((at, corner) => {
      points.set(blend(cornersOf(shape, triangle), at), 9 * index + 3 * corner);
      normals.set(
        blend(
          nodes.map((node) => vectorAt(shape.normals, node)),
          at,
        ),
        9 * index + 3 * corner,
      );
      own.set(colors.subarray(4 * nodes[0], 4 * nodes[0] + 4), 12 * index + 4 * corner);
    });
  });
  const values = new Float32Array(patches.flatMap((patch) => patch.values));
  return { points, normals, colors: own, values, triangles: new Uint32Array(values.length).map((_, index) => index) };
}

/** How far from the centre anything is drawn. @param {Model} model */
function reachOf({ result, stock, actors, copies }) {
  let reach = Math.max(result.radius, stock?.radius ?? 0);
  const shift = Math.max(...copies.map((copy) => norm(copy.position)));
  for (const { track, shape } of actors) {
    track.times.forEach((_, key) => (reach = Math.max(reach, norm(positionOf(track, key)) + shape.radius + shift)));
  }
  return reach;
}

export class Picture {
  /** @type {Map<string, { state: string, made: any }>} */
  kept = new Map();

  /** @param {WebGL2RenderingContext} gl @param {Model} model */
  constructor(gl, model) {
    this.painter = new Painter(gl);
    this.model = model;
    this.reach = reachOf(model);
  }

  /** What `make` gave last, unless `state` has changed. @template T @param {string} name @param {unknown[]} state @param {() => T} make @returns {T} */
  keep(name, state, make) {
    if (this.kept.get(name)?.state !== String(state)) this.kept.set(name, { state: String(state), made: make() });
    return this.kept.get(name)?.made;
  }

  /**
   * A solid lies within its sweep and touches it, so depths cannot tell which is in front. They are drawn as layers
   * instead: the far side of the sweep, the solids, and its near side. What cuts is drawn after what is cut.
   * @param {Camera} camera
   */
  draw(camera) {
    const [{ painter, model }, { settings }] = [this, camera];
    const { gl } = painter;
    const world = this.uniforms(camera);
    const skins = this.skins(settings.color, fieldOf(model, settings));
    gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
    gl.clearColor(1, 1, 1, 1);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    if (settings.opacity < 1) {
      if (!world.byValue[0])
        painter.fromBehind(() => painter.faces(skins[0], { ...world, opacity: [BEHIND * settings.opacity] }));
      if (settings.edges) painter.lines(edgesOf(model.result), world, { ...PENS.edge, alpha: BEHIND });
      if (settings.solid && !model.stock) this.drawActors(camera, world, 1);
      painter.forgetDepths();
    }
    this.drawResult(camera, world, skins);
    if (settings.contact && hasContact(model)) this.drawContact(settings.t, world);
    if (model.stock) this.drawCutting(camera, world, model.stock);
  }

  /** @param {Camera} camera @returns {Uniforms} */
  uniforms({ settings, axes, scale, size, target, plane }) {
    const { model } = this;
    const stops = this.keep("scale", [settings.color, fieldOf(model, settings)?.version], () =>
      scaleOf(model, settings.color),
    );
    const along = (/** @type {number[]} */ axis) => -axis.reduce((sum, part, index) => sum + part * target[index], 0);
    return {
      ...AT_REST,
      view: axes.flat(),
      scale: [(2 * scale) / size[0], (2 * scale) / size[1], -0.25 / this.reach],
      shift: [along(axes[0]), along(axes[1]), 0],
      plane,
      radius: [this.reach],
      lift: [0],
      byValue: [Number(Boolean(stops))],
      now: [isGrowing(model, settings) ? settings.t : 1e30],
      pale: inkOf(PALE, 1).slice(0, 3),
      ...(stops && { stops: stops.flatMap((stop) => inkOf(stop, stop[3])) }),
    };
  }

  /** The result's triangles, and the patches on them. @param {string} color @param {Field | null} field @returns {Faces[]} */
  skins(color, field) {
    const [{ model }, state] = [this, [color, field?.version]];
    const colors = this.keep("colors", [color], () => resultColors(model, color));
    const values = this.keep("values", state, () =>
      field?.version ? field.values.slice() : color === "distance" ? undefined : model.times,
    );
    const patches = field?.patches ?? [];
    const cover = this.keep("patches", [...state, patches.length], () => facesOfPatches(model.result, colors, patches));
    return [{ ...model.result, colors, values }, cover];
  }

  /** @param {Camera} camera @param {Uniforms} world @param {Faces[]} skins */
  drawResult({ settings, section }, world, [whole, patches]) {
    const [{ painter, model }, { opacity, edges }] = [this, settings];
    const remains = isGrowing(model, settings) ? remainsOf(model)?.faces : null;
    const draw = () => {
      painter.faces(patches, { ...world, opacity: [opacity] }, 1);
      painter.faces(whole, { ...world, opacity: [opacity] }, 2);
      if (remains) painter.faces(paled(remains), { ...world, opacity: [opacity] }, 3);
    };
    if (section.axis >= 0 && remains) painter.cap(remains, world, world, inkOf(PALE, opacity));
    if (section.axis >= 0) painter.cap(whole, world, world, inkOf(CAP, opacity));
    if (opacity < 1) painter.unseen(draw);
    draw();
    if (edges) painter.lines(edgesOf(model.result), world, PENS.edge);
  }

  /** @param {Camera} camera @param {Uniforms} world @param {number} opacity */
  drawActors({ settings: { t, color, edges }, section }, world, opacity) {
    const { painter, model } = this;
    const colors = this.keep("actors", [color], () => model.actors.map((actor) => actorColors(model, actor, color)));
    const cast = castAt(model, t).map(({ actor, pose }) => ({
      faces: { ...actor.shape, colors: colors[model.actors.indexOf(actor)] },
      ends: edgesOf(actor.shape),
      own: { ...world, ...pose, opacity: [opacity] },
    }));
    const draw = () => cast.forEach(({ faces, own }) => painter.faces(faces, own));
    if (section.axis >= 0) cast.forEach(({ faces, own }) => painter.cap(faces, own, world, inkOf(GREY, opacity)));
    if (opacity < 1) painter.unseen(draw);
    draw();
    if (edges) cast.forEach(({ ends, own }) => painter.lines(ends, own, PENS.edge));
  }

  /** What the result hides from the eye is faint. @param {number} time @param {Uniforms} world */
  drawContact(time, world) {
    const { painter, model } = this;
    const { shown, hidden } = this.keep("contact", [time], () => contactAt(model, time));
    const [through, lift] = [
      { ...world, lift: [2 * this.reach] },
      [4 * Math.max(...model.actors.map((actor) => actor.slack))],
    ];
    painter.lines(hidden, model.stock ? world : through, PENS.hidden);
    if (!model.stock) painter.lines(shown, through, { ...PENS.contact, alpha: BEHIND, width: 1.5 });
    painter.lines(shown, { ...world, lift }, PENS.contact);
  }

  /** The stock, the paths, and what cuts. @param {Camera} camera @param {Uniforms} world @param {Shape} stock */
  drawCutting(camera, world, stock) {
    const [{ painter, model }, { settings }] = [this, camera];
    if (settings.stock) {
      const colors = this.keep("stock", [], () =>
        new Uint8Array(4 * stock.groups.length).map((_, at) => PENS.stock.color[at % 4] ?? 0),
      );
      // The ghost would falsify a scale of colours.
      if (!world.byValue[0])
        painter.unrecorded(() => painter.faces({ ...stock, colors }, { ...world, opacity: [GHOST] }, 8));
      painter.lines(edgesOf(stock), world, PENS.stock);
    }
    if (settings.path && model.lines) {
      const [feeds, rapids] = this.keep("path", [], () => [FEED, RAPID].map((gait) => pathLines(model, gait)));
      painter.lines(feeds, { ...world, lift: [2 * model.tolerance] }, PENS.feed);
      painter.lines(rapids, world, PENS.rapid);
    }
    if (settings.opacity < 1) painter.forgetDepths();
    if (settings.solid) this.drawActors(camera, world, CUTTER);
  }
}
