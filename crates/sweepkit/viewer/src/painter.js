// Draws faces, lines and caps with WebGL. It keeps a buffer for each array that it is given.

import { linkPrograms } from "./shaders.js";

/** @import { Pen } from "./colors.js" */
/** @typedef {Record<string, number[]>} Uniforms */
/** @typedef {{ points: Float32Array, normals: Float32Array, triangles: Uint32Array, colors?: Uint8Array, values?: Float32Array }} Faces */

/** @type {(color: number[], alpha: number) => number[]} */
export const inkOf = (color, alpha) => [color[0] / 255, color[1] / 255, color[2] / 255, alpha];

export class Painter {
  /** @type {WeakMap<ArrayBufferView, WebGLBuffer>} */
  buffers = new WeakMap();

  /** @param {WebGL2RenderingContext} gl */
  constructor(gl) {
    this.gl = gl;
    this.programs = linkPrograms(gl);
    gl.enable(gl.DEPTH_TEST);
    gl.depthFunc(gl.LEQUAL);
    gl.enable(gl.BLEND);
    gl.blendFuncSeparate(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA, gl.ZERO, gl.ONE);
    gl.enable(gl.POLYGON_OFFSET_FILL);
    gl.enable(gl.STENCIL_TEST);
  }

  /** @param {number} target @param {ArrayBufferView} array */
  bind(target, array) {
    const { gl } = this;
    const known = this.buffers.get(array);
    const buffer = known ?? gl.createBuffer();
    gl.bindBuffer(target, buffer);
    if (!known) gl.bufferData(target, array, gl.STATIC_DRAW);
    this.buffers.set(array, buffer);
  }

  /** @param {WebGLProgram} program @param {Uniforms} uniforms */
  use(program, uniforms) {
    const { gl } = this;
    gl.useProgram(program);
    for (const [name, values] of Object.entries(uniforms)) {
      const place = gl.getUniformLocation(program, name);
      if (values.length === 9) gl.uniformMatrix3fv(place, false, values);
      else ([gl.uniform1fv, gl.uniform2fv, gl.uniform3fv][values.length - 1] ?? gl.uniform4fv).call(gl, place, values);
    }
    for (const place of [0, 1, 2, 3]) gl.disableVertexAttribArray(place);
  }

  /** @param {number} place @param {Float32Array | Uint8Array | undefined} array @param {number} size */
  feed(place, array, size, { stride = 0, offset = 0, divisor = 0 } = {}) {
    const { gl } = this;
    if (!array) return;
    this.bind(gl.ARRAY_BUFFER, array);
    gl.enableVertexAttribArray(place);
    gl.vertexAttribPointer(
      place,
      size,
      array instanceof Uint8Array ? gl.UNSIGNED_BYTE : gl.FLOAT,
      true,
      stride,
      offset,
    );
    gl.vertexAttribDivisor(place, divisor);
  }

  /** @param {Faces} faces @param {Uniforms} uniforms @param {number} offset of their depths, away from the eye */
  faces({ points, normals, colors, values, triangles }, uniforms, offset = 0) {
    const { gl } = this;
    if (!triangles.length) return;
    this.use(this.programs.faces, uniforms);
    this.feed(0, points, 3);
    this.feed(1, normals, 3);
    this.feed(2, colors, 4);
    this.feed(3, values, 1);
    this.bind(gl.ELEMENT_ARRAY_BUFFER, triangles);
    gl.polygonOffset(offset / 4, 16 * offset);
    gl.drawElements(gl.TRIANGLES, triangles.length, gl.UNSIGNED_INT, 0);
    gl.polygonOffset(0, 0);
  }

  /** @param {Float32Array} ends @param {Uniforms} uniforms @param {Pen} pen */
  lines(ends, uniforms, { color, alpha, width, dotted }) {
    const { gl } = this;
    if (!ends.length) return;
    const halfWidth = [gl.drawingBufferWidth, gl.drawingBufferHeight].map((side) => (width * devicePixelRatio) / side);
    const dots = [dotted ? 4 * devicePixelRatio : 0];
    this.use(this.programs.lines, { ...uniforms, ink: inkOf(color, alpha), halfWidth, dots });
    for (const place of [0, 1]) this.feed(place, ends, 3, { stride: 24, offset: 12 * place, divisor: 1 });
    this.unrecorded(() => gl.drawArraysInstanced(gl.TRIANGLE_STRIP, 0, 4, ends.length / 6));
  }

  /** Draws without recording depths. @param {() => void} draw */
  unrecorded(draw) {
    this.gl.depthMask(false);
    draw();
    this.gl.depthMask(true);
  }

  /** Records depths without drawing. @param {() => void} draw */
  unseen(draw) {
    this.gl.colorMask(false, false, false, false);
    draw();
    this.gl.colorMask(true, true, true, true);
  }

  /** Draws only the faces that look away. @param {() => void} draw */
  fromBehind(draw) {
    const { gl } = this;
    gl.enable(gl.CULL_FACE);
    gl.cullFace(gl.FRONT);
    this.unrecorded(draw);
    gl.disable(gl.CULL_FACE);
  }

  forgetDepths() {
    this.gl.clear(this.gl.DEPTH_BUFFER_BIT);
  }

  /**
   * Closes a shape where the plane cuts it, which is at the pixels that have an odd number of its faces.
   * @param {Faces} faces @param {Uniforms} own @param {Uniforms} world @param {number[]} ink
   */
  cap(faces, own, world, ink) {
    const { gl } = this;
    gl.clear(gl.STENCIL_BUFFER_BIT);
    gl.stencilOp(gl.KEEP, gl.INVERT, gl.INVERT);
    this.unseen(() => this.unrecorded(() => this.faces(faces, own)));
    gl.stencilOp(gl.KEEP, gl.KEEP, gl.KEEP);
    gl.stencilFunc(gl.EQUAL, 1, 1);
    this.use(this.programs.cap, { ...world, ink });
    gl.drawArrays(gl.TRIANGLE_STRIP, 0, 4);
    gl.stencilFunc(gl.ALWAYS, 0, 1);
  }
}
