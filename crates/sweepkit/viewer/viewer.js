// Draws a solid inside its sweep. The camera is orthographic, with z up.

/** @typedef {[number, number, number]} Vector */
/** @typedef {[number, number, number, number]} Vector4 */

/**
 * Each string is a little-endian array in Base64. Points are relative to the shape's centre.
 * @typedef {object} PackedShape
 * @property {number} radius
 * @property {string} points three f32 for each node
 * @property {string} normals three f32 for each node
 * @property {string} colors three u8 for each node
 * @property {string} triangles three u32 nodes each
 * @property {string} segments four u32 nodes for each piece of an edge: its ends on the left face, then on the right
 */

/**
 * @typedef {object} Scene
 * @property {PackedShape} sweep
 * @property {PackedShape} solid
 * @property {string} times an f32 for each node of the sweep; negative if unknown
 * @property {string} keys 14 f64 each: the time, then the fields of `State`
 */

/**
 * The solid's pose, and its velocity in its own frame.
 * @typedef {{ position: Vector, rotation: Vector4, angular: Vector, linear: Vector }} State
 */

/** @typedef {Pick<State, "position" | "rotation">} Pose */
/** @typedef {ReturnType<typeof unpack>} Shape */
/** @typedef {{ yaw: number, pitch: number, zoom: number, x: number, y: number }} Camera */

// Vectors

/** @type {(array: ArrayLike<number>, index: number) => Vector} */
const vectorAt = (array, index) => [array[3 * index], array[3 * index + 1], array[3 * index + 2]];
/** @type {(a: Vector, b: Vector) => number} */
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
/** @type {(a: Vector, b: Vector) => Vector} */
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
/** @type {(a: Vector, b: Vector, share: number) => Vector} */
const mix = (a, b, share) => [a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share, a[2] + (b[2] - a[2]) * share];
/** @type {(value: number, low: number, high: number) => number} */
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

// The scene

/** @param {string} text */
function bytes(text) {
  const binary = atob(text);
  return new Uint8Array(binary.length).map((_, index) => binary.charCodeAt(index)).buffer;
}

/** @param {PackedShape} shape */
function unpack(shape) {
  return {
    radius: shape.radius,
    points: new Float32Array(bytes(shape.points)),
    normals: new Float32Array(bytes(shape.normals)),
    colors: new Uint8Array(bytes(shape.colors)),
    triangles: new Uint32Array(bytes(shape.triangles)),
    segments: new Uint32Array(bytes(shape.segments)),
  };
}

/** The least and the greatest height of a shape along a direction. @type {(shape: Shape, along: Vector) => number[]} */
function extent(shape, along) {
  let [low, high] = [Infinity, -Infinity];
  for (let node = 0; node < shape.points.length / 3; node++) {
    const height = dot(vectorAt(shape.points, node), along);
    [low, high] = [Math.min(low, height), Math.max(high, height)];
  }
  return [low, high];
}

/** Both ends of each piece of each edge. @param {Shape} shape */
function edgeLines(shape) {
  return Array.from(shape.segments).flatMap((node, index) => (index % 4 < 2 ? vectorAt(shape.points, node) : []));
}

/** @type {(keys: Float64Array, time: number) => State} */
function stateAt(keys, time) {
  const KEY = 14;
  let [low, high] = [0, keys.length / KEY - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    [low, high] = keys[KEY * middle] <= time ? [middle, high] : [low, middle];
  }
  const [a, b] = [low, high].map((index) => Array.from(keys.subarray(KEY * index, KEY * (index + 1))));
  const share = (time - a[0]) / (b[0] - a[0]) || 0;
  const vector = (/** @type {number} */ at) => mix(vectorAt(a.slice(at), 0), vectorAt(b.slice(at), 0), share);
  // A quaternion and its negative are one rotation.
  const sign = a[4] * b[4] + a[5] * b[5] + a[6] * b[6] + a[7] * b[7] < 0 ? -1 : 1;
  const turn = [4, 5, 6, 7].map((index) => a[index] * (1 - share) + sign * b[index] * share);
  const rotation = /** @type {Vector4} */ (turn.map((part) => part / Math.hypot(...turn)));
  return { position: vector(1), rotation, angular: vector(8), linear: vector(11) };
}

// The curve of contact

/** A point whose normal speed is below this share of the solid's speed slides. */
const SLIDING = 1e-4;

/**
 * Where the solid's boundary starts or stops advancing or retreating, as the ends of lines in its own frame.
 * A face that slides in itself gives its outline.
 * @type {(solid: Shape, state: State) => number[]}
 */
function contactLines(solid, { angular, linear }) {
  const speed = Math.hypot(...linear) + solid.radius * Math.hypot(...angular);
  if (speed === 0) return [];
  const advance = new Float32Array(solid.points.length / 3).map((_, node) => {
    const normal = vectorAt(solid.normals, node);
    return (dot(normal, linear) + dot(normal, cross(angular, vectorAt(solid.points, node)))) / speed;
  });
  return [SLIDING, -SLIDING].flatMap((level) => {
    const values = advance.map((value) => value - level);
    return contactOnFaces(solid, values).concat(contactOnEdges(solid, values));
  });
}

/** Where `values` changes sign within triangles. @type {(solid: Shape, values: Float32Array) => number[]} */
function contactOnFaces({ points, triangles }, values) {
  const ends = [];
  for (let corner = 0; corner < triangles.length; corner++) {
    const [a, b] = [triangles[corner], triangles[corner % 3 === 2 ? corner - 2 : corner + 1]];
    if (values[a] > 0 !== values[b] > 0) {
      ends.push(...mix(vectorAt(points, a), vectorAt(points, b), values[a] / (values[a] - values[b])));
    }
  }
  return ends;
}

/** Where `values` changes sign across convex edges. @type {(solid: Shape, values: Float32Array) => number[]} */
function contactOnEdges({ points, normals, segments }, values) {
  const ends = [];
  for (let index = 0; index < segments.length; index += 4) {
    const nodes = segments.subarray(index, index + 4);
    const [start, end] = [vectorAt(points, nodes[0]), vectorAt(points, nodes[1])];
    const fold = cross(vectorAt(normals, nodes[0]), vectorAt(normals, nodes[2]));
    if (dot(fold, end) < dot(fold, start) && Math.hypot(...fold) > 0.02) continue;
    const sides = [0, 2].map((side) => [values[nodes[side]], values[nodes[side + 1]]]);
    const roots = sides.map(([a, b]) => a / (a - b)).filter((root) => root > 0 && root < 1);
    const stops = [0, ...roots.sort((a, b) => a - b), 1];
    for (let stop = 1; stop < stops.length; stop++) {
      const [from, to] = [stops[stop - 1], stops[stop]];
      const [left, right] = sides.map(([a, b]) => a + ((b - a) * (from + to)) / 2 > 0);
      if (left !== right) ends.push(...mix(start, end, from), ...mix(start, end, to));
    }
  }
  return ends;
}

// WebGL

const VERTEX_HEAD = `#version 300 es
uniform vec3 position, scale, shift;
uniform vec4 rotation, plane;
uniform mat3 view;
out float beyond;
vec3 turned(vec3 v) { return v + 2.0 * cross(rotation.xyz, cross(rotation.xyz, v) + rotation.w * v); }
vec3 world(vec3 point) { return turned(point) + position; }
vec3 screen(vec3 point) { return (world(point) * view + shift) * scale; }
`;

const FRAGMENT_HEAD = `#version 300 es
precision highp float;
in float beyond;
out vec4 pixel;
`;

const FACE_SHADERS = [
  `layout(location = 0) in vec3 point;
  layout(location = 1) in vec3 normal;
  layout(location = 2) in vec3 color;
  layout(location = 3) in float time;
  out vec3 facing, sourceColor;
  out float when, unknown;
  void main() {
    gl_Position = vec4(screen(point), 1.0);
    beyond = dot(plane, vec4(world(point), 1.0));
    facing = turned(normal) * view;
    sourceColor = color / 255.0;
    when = time;
    unknown = float(time < 0.0);
  }`,
  `uniform float opacity, byTime, rim;
  in vec3 facing, sourceColor;
  in float when, unknown;
  void main() {
    if (beyond > 0.0) discard;
    vec3 early = mix(vec3(0.2, 0.32, 0.75), vec3(0.2, 0.72, 0.65), min(2.0 * when, 1.0));
    vec3 timeColor = unknown > 0.0 ? vec3(0.7) : mix(early, vec3(0.98, 0.82, 0.25), max(2.0 * when - 1.0, 0.0));
    vec3 normal = normalize(gl_FrontFacing ? facing : -facing);
    float lit = 0.5 + 0.55 * max(dot(normal, vec3(-0.35, 0.55, 0.76)), 0.0);
    float gloss = 0.2 * pow(max(dot(normal, vec3(-0.19, 0.29, 0.938)), 0.0), 50.0);
    float alpha = opacity + rim * opacity * (1.0 - opacity) * pow(max(1.0 - abs(normal.z), 0.0), 2.0);
    pixel = vec4(mix(sourceColor, timeColor, byTime) * lit + gloss, alpha);
  }`,
];

// Each line is an instance of a rectangle, lifted towards the camera so that its own faces do not hide it.
const LINE_SHADERS = [
  `layout(location = 0) in vec3 start;
  layout(location = 1) in vec3 end;
  uniform vec2 halfWidth;
  void main() {
    vec3 point = gl_VertexID < 2 ? start : end, at = screen(point);
    vec2 along = (screen(end).xy - screen(start).xy) / halfWidth;
    along /= max(length(along), 1e-9);
    vec2 aside = vec2(-along.y, along.x) * (gl_VertexID % 2 == 0 ? 1.0 : -1.0);
    vec2 offset = halfWidth * (aside + along * (gl_VertexID < 2 ? -0.4 : 0.4));
    gl_Position = vec4(at.xy + offset, at.z + 3.0 * halfWidth.y * scale.z / scale.y, 1.0);
    beyond = dot(plane, vec4(world(point), 1.0));
  }`,
  `uniform vec4 ink;
  void main() {
    if (beyond > 0.0) discard;
    pixel = ink;
  }`,
];

// A square in the section plane, of which the stencil keeps what lies within a shape.
const CAP_SHADERS = [
  `uniform float radius;
  void main() {
    vec2 corner = radius * (2.0 * vec2(gl_VertexID % 2, gl_VertexID / 2) - 1.0);
    gl_Position = vec4(screen(corner.x * plane.yzx + corner.y * plane.zxy - plane.w * plane.xyz), 1.0);
    beyond = 0.0;
  }`,
  `uniform vec4 ink;
  void main() {
    pixel = vec4(ink.rgb * (mod(gl_FragCoord.x - gl_FragCoord.y, 10.0) < 1.5 ? 0.7 : 1.0), ink.a);
  }`,
];

/** @typedef {Record<string, number[]>} Uniforms */
/** @typedef {{ array: WebGLVertexArrayObject, count: number }} Faces */
/** @typedef {Faces & { buffer: WebGLBuffer }} Lines */

/** The three kinds of thing that are drawn: faces, lines and the cap of a section. */
class Painter {
  /** @param {WebGL2RenderingContext} gl */
  constructor(gl) {
    this.gl = gl;
    this.programs = { faces: this.link(FACE_SHADERS), lines: this.link(LINE_SHADERS), cap: this.link(CAP_SHADERS) };
    gl.enable(gl.DEPTH_TEST);
    gl.depthFunc(gl.LEQUAL);
    gl.enable(gl.BLEND);
    gl.blendFuncSeparate(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA, gl.ZERO, gl.ONE);
  }

  /** @param {string[]} sources */
  link([vertex, fragment]) {
    const { gl } = this;
    const program = gl.createProgram();
    const logs = [VERTEX_HEAD + vertex, FRAGMENT_HEAD + fragment].map((source, index) => {
      const shader = /** @type {WebGLShader} */ (gl.createShader(index ? gl.FRAGMENT_SHADER : gl.VERTEX_SHADER));
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
      return gl.getShaderInfoLog(shader);
    });
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error(logs.join("") + gl.getProgramInfoLog(program));
    return program;
  }

  /** @param {WebGLProgram} program @param {Uniforms} uniforms */
  use(program, uniforms) {
    const { gl } = this;
    gl.useProgram(program);
    for (const [name, values] of Object.entries(uniforms)) {
      const place = gl.getUniformLocation(program, name);
      if (values.length === 9) gl.uniformMatrix3fv(place, false, values);
      else [gl.uniform1fv, gl.uniform2fv, gl.uniform3fv, gl.uniform4fv][values.length - 1].call(gl, place, values);
    }
  }

  /** @param {Shape} shape @param {Float32Array} times @returns {Faces} */
  newFaces(shape, times) {
    const { gl } = this;
    const array = gl.createVertexArray();
    gl.bindVertexArray(array);
    [shape.points, shape.normals, Float32Array.from(shape.colors), times].forEach((values, place) => {
      gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
      gl.bufferData(gl.ARRAY_BUFFER, values, gl.STATIC_DRAW);
      gl.enableVertexAttribArray(place);
      gl.vertexAttribPointer(place, values === times ? 1 : 3, gl.FLOAT, false, 0, 0);
    });
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
    gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, shape.triangles, gl.STATIC_DRAW);
    return { array, count: shape.triangles.length };
  }

  /** @param {number[]} ends @returns {Lines} */
  newLines(ends) {
    const { gl } = this;
    const lines = { array: gl.createVertexArray(), buffer: gl.createBuffer(), count: 0 };
    gl.bindVertexArray(lines.array);
    this.setLines(lines, ends);
    for (const place of [0, 1]) {
      gl.enableVertexAttribArray(place);
      gl.vertexAttribPointer(place, 3, gl.FLOAT, false, 24, 12 * place);
      gl.vertexAttribDivisor(place, 1);
    }
    return lines;
  }

  /** @param {Lines} lines @param {number[]} ends */
  setLines(lines, ends) {
    const { gl } = this;
    gl.bindBuffer(gl.ARRAY_BUFFER, lines.buffer);
    gl.bufferData(gl.ARRAY_BUFFER, new Float32Array(ends), gl.DYNAMIC_DRAW);
    lines.count = ends.length / 6;
  }

  /** @param {Faces} faces @param {Uniforms} uniforms */
  faces({ array, count }, uniforms) {
    const { gl } = this;
    this.use(this.programs.faces, uniforms);
    gl.bindVertexArray(array);
    gl.drawElements(gl.TRIANGLES, count, gl.UNSIGNED_INT, 0);
  }

  /** @param {Lines} lines @param {Uniforms} uniforms @param {Vector4} ink @param {number} width in CSS pixels */
  lines({ array, count }, uniforms, ink, width) {
    const { gl } = this;
    const halfWidth = [gl.drawingBufferWidth, gl.drawingBufferHeight].map((side) => (width * devicePixelRatio) / side);
    this.use(this.programs.lines, { ...uniforms, ink, halfWidth });
    gl.bindVertexArray(array);
    gl.depthMask(false);
    gl.drawArraysInstanced(gl.TRIANGLE_STRIP, 0, 4, count);
    gl.depthMask(true);
  }

  /**
   * Forgets all depths and records those of `faces`. The stencil then marks the pixels with an odd number of
   * faces, which are those at which the section plane lies within the shape.
   * @param {Faces} faces @param {Uniforms} uniforms
   */
  beginLayer(faces, uniforms) {
    const { gl } = this;
    gl.clear(gl.DEPTH_BUFFER_BIT | gl.STENCIL_BUFFER_BIT);
    gl.enable(gl.STENCIL_TEST);
    gl.stencilFunc(gl.ALWAYS, 0, 1);
    gl.stencilOp(gl.KEEP, gl.INVERT, gl.INVERT);
    gl.colorMask(false, false, false, false);
    this.faces(faces, uniforms);
    gl.colorMask(true, true, true, true);
    gl.disable(gl.STENCIL_TEST);
  }

  /** Closes the shape of the current layer where the plane cuts it. @param {Uniforms} uniforms @param {Vector4} ink */
  cap(uniforms, ink) {
    const { gl } = this;
    this.use(this.programs.cap, { ...uniforms, ink });
    gl.bindVertexArray(null);
    gl.enable(gl.STENCIL_TEST);
    gl.stencilFunc(gl.EQUAL, 1, 1);
    gl.stencilOp(gl.KEEP, gl.KEEP, gl.KEEP);
    gl.drawArrays(gl.TRIANGLE_STRIP, 0, 4);
    gl.disable(gl.STENCIL_TEST);
  }
}

// The picture

/** @type {Pose} */
const AT_REST = { position: [0, 0, 0], rotation: [0, 0, 0, 1] };

/** The directions to the right, up and towards the camera. @param {Camera} camera @returns {Vector[]} */
function axes(camera) {
  const [yaw, pitch] = [camera.yaw, camera.pitch].map((degrees) => (degrees * Math.PI) / 180);
  /** @type {Vector[]} */
  const [right, back] = [
    [Math.cos(yaw), Math.sin(yaw), 0],
    [Math.sin(yaw) * Math.cos(pitch), -Math.cos(yaw) * Math.cos(pitch), Math.sin(pitch)],
  ];
  return [right, cross(back, right), back];
}

class Picture {
  /** @param {WebGL2RenderingContext} gl @param {Scene} scene @param {Camera} camera */
  constructor(gl, scene, camera) {
    const painter = (this.painter = new Painter(gl));
    this.camera = camera;
    this.keys = new Float64Array(bytes(scene.keys));
    const [sweep, solid] = [unpack(scene.sweep), unpack(scene.solid)];
    const load = (/** @type {Shape} */ shape, /** @type {Float32Array} */ times) => ({
      shape,
      faces: painter.newFaces(shape, times),
      edges: painter.newLines(edgeLines(shape)),
    });
    this.sweep = load(sweep, new Float32Array(bytes(scene.times)));
    this.solid = load(solid, new Float32Array(solid.points.length / 3).fill(-1));
    this.contact = painter.newLines([]);
    /** The sweep's extent to the right and upwards in the first view, which a zoom of 1 fits in. */
    this.frame = axes(camera).map((axis) => extent(sweep, axis));
  }

  /** CSS pixels to a millimetre. @param {HTMLCanvasElement} canvas */
  magnification(canvas) {
    const [width, height] = this.frame.map(([low, high]) => high - low);
    return 0.84 * this.camera.zoom * Math.min(canvas.clientWidth / width, canvas.clientHeight / height);
  }

  /** The plane beyond which nothing is drawn. It cuts away the camera's side. @param {Settings} settings */
  plane({ section, cut }) {
    if (section < 0) return [0, 0, 0, -1];
    const axis = /** @type {Vector} */ ([0, 1, 2].map((index) => Number(index === section)));
    const [low, high] = extent(this.sweep.shape, axis);
    const side = axes(this.camera)[2][section] < 0 ? -1 : 1;
    return [...axis, -(low + cut * (high - low))].map((part) => side * part);
  }

  /**
   * The solid lies within the sweep and touches it, so depths cannot tell which is in front. They are drawn as
   * layers instead: the far side of the sweep, the solid, the near side of the sweep, and the curve of contact.
   * @param {HTMLCanvasElement} canvas @param {Settings} settings
   */
  draw(canvas, settings) {
    const { painter, camera, sweep, solid } = this;
    const { gl } = painter;
    const [radius, magnification] = [sweep.shape.radius, this.magnification(canvas)];
    const [x, y] = this.frame.map(([low, high]) => (low + high) / 2);
    const still = {
      ...AT_REST,
      view: axes(camera).flat(),
      scale: [(2 * magnification) / canvas.clientWidth, (2 * magnification) / canvas.clientHeight, -0.25 / radius],
      shift: [camera.x - x, camera.y - y, 0],
      plane: this.plane(settings),
      radius: [radius],
      byTime: [Number(settings.byTime)],
    };
    const state = stateAt(this.keys, settings.time);
    const moving = { ...still, position: state.position, rotation: state.rotation };
    gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
    gl.clearColor(1, 1, 1, 1);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    this.drawFarSide(still, settings);
    if (settings.solid) this.drawLayer(solid, [still, moving], settings, 1, [0.62, 0.65, 0.7]);
    this.drawLayer(sweep, [still, still], settings, settings.opacity, [0.95, 0.78, 0.5]);
    if (settings.contact) this.drawContact(state, moving);
  }

  /** @param {Uniforms} still @param {Settings} settings */
  drawFarSide(still, { opacity, edges }) {
    const { painter, sweep } = this;
    const { gl } = painter;
    gl.depthMask(false);
    gl.enable(gl.CULL_FACE);
    gl.cullFace(gl.FRONT);
    painter.faces(sweep.faces, { ...still, opacity: [0.3 * opacity], rim: [0] });
    gl.disable(gl.CULL_FACE);
    gl.depthMask(true);
    if (edges) painter.lines(sweep.edges, still, [0.1, 0.12, 0.2, 0.3], 1);
  }

  /**
   * Draws the nearest surface of a shape over all that was drawn before.
   * @param {{ faces: Faces, edges: Lines }} part @param {Uniforms[]} frames those of the world and of the shape
   * @param {Settings} settings @param {number} opacity @param {Vector} capColor
   */
  drawLayer({ faces, edges }, [world, own], settings, opacity, capColor) {
    const { painter } = this;
    painter.beginLayer(faces, own);
    if (settings.section >= 0) painter.cap(world, [...capColor, opacity]);
    painter.faces(faces, { ...own, opacity: [opacity], rim: [1.5] });
    if (settings.edges) painter.lines(edges, own, [0.1, 0.12, 0.2, 0.85], 1.2);
  }

  /** The part that the solid hides is faint. @param {State} state @param {Uniforms} moving */
  drawContact(state, moving) {
    const { painter, solid, contact } = this;
    painter.setLines(contact, contactLines(solid.shape, state));
    painter.gl.clear(painter.gl.DEPTH_BUFFER_BIT);
    painter.lines(contact, moving, [0.85, 0.08, 0.1, 0.2], 1.5);
    painter.beginLayer(solid.faces, moving);
    painter.lines(contact, moving, [0.85, 0.08, 0.1, 1], 3);
  }
}

// The controls

/** @typedef {ReturnType<typeof readSettings>} Settings */

const form = document.forms[0];
const field = (/** @type {string} */ name) => /** @type {HTMLInputElement} */ (form.elements.namedItem(name));
const element = (/** @type {string} */ selector) => /** @type {HTMLElement} */ (document.querySelector(selector));

function readSettings() {
  return {
    time: Number(field("t").value),
    byTime: field("color").value === "time",
    opacity: Number(field("opacity").value),
    solid: field("solid").checked,
    contact: field("contact").checked,
    edges: field("edges").checked,
    section: ["x", "y", "z"].indexOf(field("section").value),
    cut: Number(field("cut").value),
  };
}

/** Sets the controls from an address such as `page.html#t=0.3&edges=off`, and gives its camera. @returns {Camera} */
function readAddress() {
  const given = new URLSearchParams(location.hash.slice(1));
  for (const input of /** @type {NodeListOf<HTMLInputElement>} */ (form.querySelectorAll("input, select"))) {
    const value = given.get(input.name);
    if (value !== null && input.type === "checkbox") input.checked = value !== "off";
    else if (value !== null) input.value = value;
  }
  document.body.classList.toggle("bare", given.get("controls") === "off");
  const number = (/** @type {string} */ name, /** @type {number} */ usual) => {
    const value = parseFloat(given.get(name) ?? "");
    return Number.isFinite(value) ? value : usual;
  };
  return { yaw: number("yaw", 25), pitch: number("pitch", 28), zoom: clamp(number("zoom", 1), 0.05, 1e3), x: 0, y: 0 };
}

/** @type {(canvas: HTMLCanvasElement, picture: Picture, redraw: () => void) => void} */
function followPointers(canvas, picture, redraw) {
  const { camera } = picture;
  const home = { ...camera };
  /** @type {Map<number, PointerEvent>} */
  const pressed = new Map();
  const zoom = (/** @type {number} */ factor) => (camera.zoom = clamp(camera.zoom * factor, 0.05, 1e3));
  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, event);
  };
  canvas.onpointerup = canvas.onpointercancel = (event) => pressed.delete(event.pointerId);
  canvas.onpointermove = (event) => {
    const before = pressed.get(event.pointerId);
    if (!before) return;
    pressed.set(event.pointerId, event);
    const [right, down] = [event.clientX - before.clientX, event.clientY - before.clientY];
    const other = [...pressed.values()].find((pointer) => pointer !== event);
    if (other) {
      const [was, is] = [before, event].map((at) => Math.hypot(at.clientX - other.clientX, at.clientY - other.clientY));
      zoom((is + 1) / (was + 1));
    }
    if (other || event.shiftKey || event.buttons > 1) {
      const step = 1 / (pressed.size * picture.magnification(canvas));
      [camera.x, camera.y] = [camera.x + right * step, camera.y - down * step];
    } else {
      [camera.yaw, camera.pitch] = [camera.yaw - 0.4 * right, clamp(camera.pitch + 0.4 * down, -90, 90)];
    }
    redraw();
  };
  canvas.onwheel = (event) => {
    event.preventDefault();
    zoom(Math.exp(-event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 0.0015 : 0.05)));
    redraw();
  };
  canvas.ondblclick = () => {
    Object.assign(camera, home);
    redraw();
  };
  canvas.oncontextmenu = (event) => event.preventDefault();
}

/** @param {() => void} redraw */
function followPlayButton(redraw) {
  const MILLISECONDS = 6000;
  let request = 0;
  field("play").onclick = () => {
    let before = performance.now();
    const advance = () => {
      const now = performance.now();
      field("t").value = String((Number(field("t").value) + (now - before) / MILLISECONDS) % 1);
      before = now;
      redraw();
      return (request = requestAnimationFrame(advance));
    };
    cancelAnimationFrame(request);
    request = request ? 0 : advance();
    field("play").textContent = request ? "Pause" : "Play";
  };
}

function start() {
  const canvas = /** @type {HTMLCanvasElement} */ (element("canvas"));
  const gl = canvas.getContext("webgl2", { stencil: true, alpha: false });
  if (!gl) throw new Error("this browser has no WebGL 2");
  const picture = new Picture(gl, JSON.parse(element("#scene").textContent ?? ""), readAddress());
  let due = false;
  const draw = () => {
    due = false;
    const settings = readSettings();
    field("clock").value = `t = ${settings.time.toFixed(3)}`;
    field("cut").disabled = settings.section < 0;
    element("#legend").hidden = !settings.byTime;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.round(side * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    picture.draw(canvas, settings);
  };
  const redraw = () => {
    if (!due) requestAnimationFrame(draw);
    due = true;
  };
  draw();
  if (gl.getError() !== gl.NO_ERROR) throw new Error("WebGL refused to draw it");
  form.oninput = redraw;
  new ResizeObserver(draw).observe(canvas);
  followPointers(canvas, picture, redraw);
  followPlayButton(redraw);
}

try {
  start();
  element("#message").textContent = "Drag to orbit, shift-drag to pan, scroll to zoom, double-click to reset.";
  document.body.dataset.state = "drawn";
} catch (error) {
  element("#message").textContent = `The sweep cannot be shown: ${error instanceof Error ? error.message : error}`;
}
