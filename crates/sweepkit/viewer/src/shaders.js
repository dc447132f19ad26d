// The programs that draw faces, lines and the cap of a section.

const VERTEX_HEAD = `#version 300 es
uniform vec3 position, scale, shift;
uniform vec4 rotation, plane;
uniform mat3 view;
centroid out float beyond;
invariant gl_Position;
vec3 turned(vec3 v) { return v + 2.0 * cross(rotation.xyz, cross(rotation.xyz, v) + rotation.w * v); }
vec3 world(vec3 point) { return turned(point) + position; }
vec3 screen(vec3 point) { return (world(point) * view + shift) * scale; }
`;

const FRAGMENT_HEAD = `#version 300 es
precision highp float;
centroid in float beyond;
out vec4 pixel;
`;

// A scale of colours is hardly shaded, so that it can be read off the key.
const FACES = [
  `layout(location = 0) in vec3 point;
  layout(location = 1) in vec3 normal;
  layout(location = 2) in vec4 color;
  layout(location = 3) in float given;
  centroid out vec3 facing;
  centroid out float value;
  flat out vec4 paint;
  void main() {
    gl_Position = vec4(screen(point), 1.0);
    beyond = dot(plane, vec4(world(point), 1.0));
    facing = turned(normal) * view;
    paint = color;
    value = given;
  }`,
  `uniform float opacity, byValue, now;
  uniform vec3 pale;
  uniform vec4 stops[6];
  centroid in vec3 facing;
  centroid in float value;
  flat in vec4 paint;
  void main() {
    if (beyond > 0.0) discard;
    vec3 normal = normalize(gl_FrontFacing ? facing : -facing), color = paint.rgb;
    float lit = 0.5 + 0.55 * max(dot(normal, vec3(-0.35, 0.55, 0.76)), 0.0);
    float gloss = 0.2 * pow(max(dot(normal, vec3(-0.19, 0.29, 0.938)), 0.0), 50.0);
    float rim = 1.5 * opacity * (1.0 - opacity) * pow(max(1.0 - abs(normal.z), 0.0), 2.0);
    if (paint.a > 0.0 && value > now) {
      color = pale;
    } else if (paint.a * byValue > 0.0) {
      color = stops[0].rgb;
      for (int i = 1; i < 6; i++) {
        float share = (value - stops[i - 1].w) / max(stops[i].w - stops[i - 1].w, 1e-12);
        color = mix(color, stops[i].rgb, clamp(share, 0.0, 1.0));
      }
      lit = 0.88 + 0.12 * abs(normal.z);
      gloss = rim = 0.0;
    }
    pixel = vec4(color * lit + gloss, opacity + rim);
  }`,
];

// Each line is an instance of a rectangle, lifted towards the eye so that its own faces do not hide it.
const LINES = [
  `layout(location = 0) in vec3 start;
  layout(location = 1) in vec3 end;
  uniform vec2 halfWidth;
  uniform float lift;
  void main() {
    vec3 point = gl_VertexID < 2 ? start : end, at = screen(point);
    vec2 along = (screen(end).xy - screen(start).xy) / halfWidth;
    along /= max(length(along), 1e-9);
    vec2 aside = vec2(-along.y, along.x) * (gl_VertexID % 2 == 0 ? 1.0 : -1.0);
    vec2 offset = halfWidth * (aside + along * (gl_VertexID < 2 ? -0.4 : 0.4));
    gl_Position = vec4(at.xy + offset, at.z + scale.z * (lift + 3.0 * halfWidth.y / scale.y), 1.0);
    beyond = dot(plane, vec4(world(point), 1.0));
  }`,
  `uniform vec4 ink;
  uniform float dots;
  void main() {
    if (beyond > 0.0 || dots > 0.0 && mod(floor(gl_FragCoord.x / dots) + floor(gl_FragCoord.y / dots), 2.0) > 0.5) discard;
    pixel = ink;
  }`,
];

// A square in the section's plane, of which the stencil keeps what lies within a shape.
const SECTION = [
  `uniform float radius;
  void main() {
    vec2 corner = radius * (2.0 * vec2(gl_VertexID % 2, gl_VertexID / 2) - 1.0);
    gl_Position = vec4(screen(corner.x * plane.yzx + corner.y * plane.zxy - plane.w * plane.xyz), 1.0);
    beyond = 0.0;
  }`,
  `uniform vec4 ink;
  void main() {
    pixel = vec4(ink.rgb * (mod(gl_FragCoord.x - gl_FragCoord.y, 10.0) < 1.5 ? 0.8 : 1.0), ink.a);
  }`,
];

/** @param {WebGL2RenderingContext} gl */
export function linkPrograms(gl) {
  const link = (/** @type {string[]} */ [vertex, fragment]) => {
    const program = gl.createProgram();
    const logs = [VERTEX_HEAD + vertex, FRAGMENT_HEAD + fragment].map((source, index) => {
      const shader = /** @type {WebGLShader} */ (gl.createShader(index ? gl.FRAGMENT_SHADER : gl.VERTEX_SHADER));
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
      return gl.getShaderInfoLog(shader);
    });
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS))
      throw new Error(logs.join("") + gl.getProgramInfoLog(program));
    return program;
  };
  return { faces: link(FACES), lines: link(LINES), cap: link(SECTION) };
}
