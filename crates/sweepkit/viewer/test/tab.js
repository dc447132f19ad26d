// A page in a real browser, opened from its file and worked as a user would.

import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import puppeteer from "puppeteer-core";

const { PAGES = "", BROWSER = "" } = process.env;
assert.ok(PAGES && BROWSER, "run these tests with `cargo xtask page`");

export const isFirefox = BROWSER.includes("firefox");
export const DESK = { width: 900, height: 600 };
export const PHONE = { width: 360, height: 700, hasTouch: true, ...(!isFirefox && { isMobile: true }) };

// Chromium does not start as root with its sandbox on.
const flags = [
  "--enable-unsafe-swiftshader",
  "--disable-component-update",
  ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
];
export const browser = await puppeteer.launch(
  isFirefox
    ? {
        browser: "firefox",
        executablePath: BROWSER,
        headless: !process.env.DISPLAY,
        extraPrefsFirefox: { "webgl.force-enabled": true },
      }
    : { executablePath: BROWSER, args: flags, pipe: true },
);

/** @param {import("node:test").TestContext} test @param {string} name */
export async function open(test, name, address = "", viewport = DESK) {
  const tab = new Tab(await browser.newPage());
  /** @type {unknown[]} */
  const errors = [];
  tab.page.on("pageerror", (error) => errors.push(error));
  test.after(async () => {
    await tab.page.close();
    assert.deepEqual(errors, []);
  });
  await tab.page.setViewport(viewport);
  await tab.page.goto(`${pathToFileURL(join(PAGES, `${name}.html`))}#${address}`);
  assert.equal(await tab.text("#message"), "");
  return tab.settled();
}

export class Tab {
  /** @param {import("puppeteer-core").Page} page */
  constructor(page) {
    this.page = page;
  }

  async settled() {
    await this.page.waitForFunction(() => document.querySelector("canvas")?.ariaBusy === "false", {
      polling: 50,
      timeout: 120_000,
    });
    return this;
  }

  /** Edits the address. @param {string} address */
  async go(address) {
    const edit = (/** @type {string} */ hash) =>
      new Promise((done) => {
        addEventListener("hashchange", () => done(null), { once: true });
        location.hash = hash;
      });
    await this.page.evaluate(edit, address);
    return this.settled();
  }

  /** The address, once it has followed the view. */
  async address() {
    await this.settled();
    await this.page.evaluate(() => new Promise((done) => setTimeout(done, 250)));
    return new URLSearchParams(await this.page.evaluate(() => location.hash.slice(1)));
  }

  /** @param {string} selector */
  text(selector) {
    return this.page.$eval(selector, (element) => element.textContent ?? "");
  }

  /** @param {string} selector */
  box(selector) {
    return this.page.$eval(selector, (element) => {
      const { x, y, width, height } = element.getBoundingClientRect();
      return { x, y, width, height };
    });
  }

  /** The pixel so many millimetres to the right of and above the middle of the canvas, by the bar of length. */
  async ruler() {
    const { x, y, width, height } = await this.box("canvas");
    const bar = await this.page.$eval("line.bar", (line) => line.x2.baseVal.value - line.x1.baseVal.value);
    const scale = bar / parseFloat(await this.text("text.bar"));
    /** @type {(right: number, up: number) => [number, number]} */
    return (right, up) => [Math.round(x + width / 2 + right * scale), Math.round(y + height / 2 - up * scale)];
  }

  /** What the page says with the mouse at a pixel. @param {[number, number]} pixel */
  async read(pixel) {
    await this.page.mouse.move(...pixel);
    return this.text("#reading");
  }

  /** Red, green and blue on the screen at each pixel. @param {number[][]} pixels */
  async colors(pixels) {
    const sample = async (/** @type {string} */ png, /** @type {number[][]} */ pixels) => {
      const image = await createImageBitmap(new Blob([Uint8Array.from(atob(png), (char) => char.charCodeAt(0))]));
      const context = /** @type {OffscreenCanvasRenderingContext2D} */ (
        new OffscreenCanvas(image.width, image.height).getContext("2d")
      );
      context.drawImage(image, 0, 0);
      const { data } = context.getImageData(0, 0, image.width, image.height);
      return pixels.map(([x, y]) =>
        [0, 1, 2].map((part) => data[4 * (Math.floor(y) * image.width + Math.floor(x)) + part]),
      );
    };
    return this.page.evaluate(sample, await this.page.screenshot({ encoding: "base64" }), pixels);
  }

  /** The colours at every fifth pixel of the canvas. */
  async picture() {
    const { x, y, width, height } = await this.box("canvas");
    return this.colors(grid(x, x + width - 1, y, y + height - 1, 5));
  }

  /** Keeps a screenshot beside the pages. @param {string} name */
  async keep(name) {
    await this.page.screenshot({ path: `${join(PAGES, name)}.png` });
  }
}

/** @type {(left: number, right: number, low: number, high: number, step: number) => [number, number][]} */
export function grid(left, right, low, high, step) {
  /** @type {[number, number][]} */
  const places = [];
  for (let x = left; x <= right; x += step) for (let y = low; y <= high; y += step) places.push([x, y]);
  return places;
}

/** The most that two colours differ in one part. @type {(a: number[], b: number[]) => number} */
export const contrast = (a, b) => Math.max(...a.map((part, index) => Math.abs(part - b[index])));
/** The share of the pixels at which two pictures differ. @type {(a: number[][], b: number[][]) => number} */
export const change = (a, b) => a.filter((color, index) => contrast(color, b[index]) > 8).length / a.length;
/** @type {(text: string) => number[]} */
export const numbersIn = (text) => (text.match(/-?\d+(\.\d+)?/g) ?? []).map(Number);

/** @type {(actual: number[], expected: number[], within: number) => void} */
export function assertNear(actual, expected, within) {
  assert.ok(contrast(expected, actual) <= within, `${actual} is not within ${within} of ${expected}`);
}
