// What a user does to the page, as events. `cargo xtask page` adds this to a page and calls one of them.

const canvas = /** @type {HTMLCanvasElement} */ (document.querySelector("canvas"));

/** @param {number} right @param {number} down */
function drag(right, down) {
  const mouse = { pointerId: 1, buttons: 1 };
  canvas.dispatchEvent(new PointerEvent("pointerdown", mouse));
  canvas.dispatchEvent(new PointerEvent("pointermove", { ...mouse, clientX: right, clientY: down }));
  canvas.dispatchEvent(new PointerEvent("pointerup", mouse));
}

const field = (/** @type {string} */ name) =>
  /** @type {HTMLInputElement} */ (document.forms[0].elements.namedItem(name));

/** @param {Record<string, string>} values */
function enter(values) {
  for (const [name, value] of Object.entries(values)) {
    field(name).value = value;
    field(name).dispatchEvent(new Event("input", { bubbles: true }));
  }
}

export const gestures = {
  orbit: () => drag(100, 50),
  zoom: () => canvas.dispatchEvent(new WheelEvent("wheel", { deltaY: -Math.LN2 / 0.0015 })),
  reset() {
    this.orbit();
    this.zoom();
    canvas.dispatchEvent(new MouseEvent("dblclick"));
  },
  scrub: () => enter({ t: "0.2" }),
  colorByTime: () => enter({ color: "time" }),
  section: () => enter({ section: "y", cut: "0.55" }),
  opaque: () => enter({ opacity: "1" }),
  hideSolid: () => field("solid").click(),
  hideContact: () => field("contact").click(),
  hideEdges: () => field("edges").click(),
};
