// What a user expects of the page. `cargo xtask page` writes the pages, and runs this.

import assert from "node:assert/strict";
import { after, test } from "node:test";

import { DESK, PHONE, assertNear, browser, change, contrast, grid, numbersIn, open } from "./tab.js";

after(() => browser.close());

// In `pocket`, a cutter of radius 5 and length 12 makes four passes of 40 along x, 7 apart.
const POCKET_WAY = 4 * 40 + 3 * 7;
const FLOOR = "yaw=0&pitch=-90&center=20,10.5,0&contact=off&edges=off";

/** When that cutter first covers a place. @param {number} x @param {number} y */
function timeOfCut(x, y) {
  for (let way = 0; way <= POCKET_WAY; way += 0.02) {
    const [pass, along] = [Math.floor(way / 47), way % 47];
    const at = [pass % 2 ? 40 - Math.min(along, 40) : Math.min(along, 40), 7 * pass + Math.max(along - 40, 0)];
    if (Math.hypot(at[0] - x, at[1] - y) <= 5) return way / POCKET_WAY;
  }
  return NaN;
}

/** Places of its floor with their times, except right beside a jump of the time. */
const floor = (/** @type {number} */ step) =>
  grid(-2, 42, -3, 24, step)
    .map(([x, y]) => ({ x, y, time: timeOfCut(x, y) }))
    .filter(({ x, y, time }) =>
      grid(x - 0.4, x + 0.41, y - 0.4, y + 0.41, 0.8).every((at) => Math.abs(timeOfCut(...at) - time) < 0.02),
    );

/** The colours of the key's scale from left to right. @param {import("./tab.js").Tab} tab */
async function scaleOf(tab) {
  const { x, y, width, height } = await tab.box("#scale");
  return tab.colors(Array.from({ length: 101 }, (_, step) => [x + 0.5 + ((width - 1) * step) / 100, y + height / 2]));
}

test("the curve of contact is red on the surface, and dotted where another pass covers it", async (t) => {
  const view = `t=${20 / POCKET_WAY}&yaw=90&pitch=0&center=20,0,6&edges=off&solid=off&opacity=0`;
  const tab = await open(t, "pocket", view);
  const at = await tab.ruler();
  const around = (/** @type {number[]} */ [x, y]) => tab.colors(grid(x - 3, x + 3, y - 8, y + 8, 1));
  const [outer, inner] = [await around(at(-5, 0)), await around(at(5, 0))];
  const isRed = (/** @type {number[]} */ [red, green]) => red - green > 40;
  assert.ok(outer.some(isRed));
  assert.ok(!inner.some(isRed) && inner.some(([red]) => red < 200));
});

test("each place of a pocket has the colour of the time at which it was cut, as on the scale", async (t) => {
  const tab = await open(t, "pocket", `${FLOOR}&color=time`);
  const [at, scale, places] = [await tab.ruler(), await scaleOf(tab), floor(0.7)];
  const colors = await tab.colors(places.map(({ x, y }) => at(x - 20, 10.5 - y)));
  await tab.keep("times");
  assert.ok(places.length > 1800);
  const isWrong = (/** @type {{ time: number }} */ { time }, /** @type {number} */ index) =>
    contrast(colors[index], scale[Math.round(100 * time)]) > 14;
  assert.deepEqual(places.filter(isWrong), []);
});

test("pointing at a place gives its time, and a click keeps that", async (t) => {
  const tab = await open(t, "pocket", FLOOR);
  const at = await tab.ruler();
  for (const { x, y, time } of floor(6.5)) {
    const numbers = numbersIn(await tab.read(at(x - 20, 10.5 - y)));
    assertNear(numbers.slice(0, 3), [x, y, 0], 0.2);
    assertNear([numbers[3]], [time], 0.005);
  }
  await tab.page.mouse.click(...at(0, 0));
  assertNear(numbersIn(await tab.read([5, 5])), [20, 10.5, 0], 0.2);
});

for (const [name, words] of Object.entries({
  capsule: ["face 0", "edge", "curve of contact"],
  gear: ["the stock", "stock before the cut"],
  plate: ["tool 1", "tool 2", "path of the tip", "rapid move"],
  arm: ["hand", "payload"],
})) {
  test(`${name} opens with a key, and with nothing over the model`, async (t) => {
    const tab = await open(t, name);
    await tab.keep(name);
    const [key, title, canvas] = [await tab.text("#key"), await tab.box("h1"), await tab.box("canvas")];
    for (const word of words) assert.ok(key.includes(word), `${word} is not in: ${key}`);
    assert.ok(title.y + title.height <= canvas.y && (await tab.box("#key")).x >= canvas.x + canvas.width);
    const picture = await tab.picture();
    assert.ok(picture.filter((color) => contrast(color, [255, 255, 255]) > 8).length > picture.length / 10);
    assert.ok(change(picture, await (await tab.go("t=0.25&grow=off")).picture()) > 0.005, "nothing moves");
  });
}

test("the stock is there until it is cut, also when time goes back", async (t) => {
  const view = "yaw=0&pitch=90&center=0,0,0&solid=off&contact=off&edges=off&stock=off";
  const tab = await open(t, "gear", view);
  const at = await tab.ruler();
  // The middles of two gaps, which the rack reaches after t = 0.1, and the bore.
  const places = [at(16, 0), at(0, -16), at(0, 0)];
  const filled = async (/** @type {number} */ time) => {
    const colors = await (await tab.go(`${view}&t=${time}`)).colors(places);
    return colors.map((color) => contrast(color, [255, 255, 255]) > 8);
  };
  assert.deepEqual(await filled(0.02), [true, true, false]);
  assert.deepEqual(await filled(0.6), [false, false, false]);
  assert.deepEqual(await filled(0.07), [true, true, false]);
  await (await tab.go("t=0.25")).keep("gear-growing");
  await (await open(t, "plate", "t=0.12")).keep("plate-growing");
});

test("the address follows the view, and gives the same view again", async (t) => {
  const tab = await open(t, "capsule");
  const { mouse } = tab.page;
  await mouse.move(300, 250);
  await mouse.down();
  await mouse.move(380, 290);
  await mouse.up();
  await mouse.wheel({ deltaY: -300 });
  await tab.page.select("[name=section]", "y");
  await tab.page.click("[name=edges]");
  await tab.page.click("[name=t]", { offset: { x: 90, y: 5 } });
  const [address, picture] = [await tab.address(), await tab.picture()];
  assert.deepEqual([...address.keys()].sort(), ["center", "edges", "pitch", "section", "t", "yaw", "zoom"]);
  assert.ok(change(picture, await (await open(t, "capsule", String(address))).picture()) < 0.001);
});

test("each setting of an edited address takes effect, in any letter case", async (t) => {
  const tab = await open(t, "capsule");
  const pictures = [await tab.picture()];
  const settings =
    "T=0.2 Color=TIME opacity=1 solid=OFF contact=off edges=off Section=Y section=y&cut=0.7 yaw=80 pitch=60 zoom=2";
  for (const address of settings.split(" ")) {
    const picture = await (await tab.go(address)).picture();
    assert.ok(
      pictures.every((other) => change(picture, other) > 0.001),
      address,
    );
    pictures.push(picture);
  }
  assert.match(await (await tab.go("colour=time&t=soon")).text("#notice"), /Not understood.*colour=time, t=soon/);
  assert.deepEqual(await (await tab.go("controls=off")).box("canvas"), { x: 0, y: 0, ...DESK });
});

test("a section at the floor of a pocket is clean, and has axes and a place in mm", async (t) => {
  const tab = await open(t, "crash", "yaw=0&pitch=70&center=20,10,-2&section=z&solid=off&path=off&edges=off&stock=off");
  await tab.page.click("[name=height]", { count: 3 });
  await tab.page.keyboard.type("-2");
  assertNear([Number((await tab.address()).get("cut"))], [0.8], 1e-3);
  await tab.keep("section");
  const at = await tab.ruler();
  const colors = await tab.colors(grid(-18, 18, -8, -3, 0.3).map((place) => at(...place)));
  assert.ok(colors.every((color) => contrast(color, colors[0]) <= 2));
  assert.match(await tab.read(at(0, -6)), /-2\.00\) mm.*line 4/);
  assert.match(await tab.read(at(0, 14)), /-2\.00\) mm · in the section/);
  assert.match(await tab.text("svg"), /^xyz/);

  const sweep = await open(
    t,
    "pocket",
    "yaw=0&pitch=70&center=20,10,0&section=z&cut=0&opacity=1&solid=off&contact=off&edges=off",
  );
  const within = await sweep.ruler();
  const cap = await sweep.colors(grid(-18, 18, -9, 9, 0.5).map((place) => within(...place)));
  assert.ok(
    cap.every((color) =>
      [1, 0.8].some(
        (hatch) =>
          contrast(
            color,
            [242, 199, 128].map((part) => hatch * part),
          ) <= 2,
      ),
    ),
  );
  assert.equal(await sweep.page.$eval("input[name=height]", (input) => input.valueAsNumber), 0);
});

test("the wheel zooms to the pointer; keys and buttons give standard views and a reset", async (t) => {
  const tab = await open(t, "pocket");
  const [{ keyboard, mouse }, home] = [tab.page, await tab.picture()];
  const before = numbersIn(await tab.read([400, 250])).slice(0, 3);
  await mouse.wheel({ deltaY: -600 });
  assert.ok(Number((await tab.address()).get("zoom")) > 2);
  await mouse.move(0, 0);
  assertNear(numbersIn(await tab.read([400, 250])), before, 0.05);
  await mouse.click(400, 250, { count: 2 });
  assert.equal(String(await tab.address()), "");
  await keyboard.press("3");
  assert.equal(String(await tab.address()), "yaw=0&pitch=90");
  for (const key of /** @type {const} */ (["ArrowUp", "ArrowLeft", "."])) await keyboard.press(key);
  assert.match(String(await tab.address()), /^t=0.51&yaw=15&pitch=75/);
  await tab.page.click("[name=right]");
  assert.equal(String(await tab.address()), "t=0.51&yaw=90&pitch=0");
  for (const key of /** @type {const} */ ([",", "0"])) await keyboard.press(key);
  assert.ok(change(home, await (await tab.settled()).picture()) < 0.001);
});

test("the page says that the context is lost, and recovers", async (t) => {
  const tab = await open(t, "capsule", "yaw=70");
  const picture = await tab.picture();
  const loser = await tab.page.evaluateHandle(() => ({
    extension: document.querySelector("canvas")?.getContext("webgl2")?.getExtension("WEBGL_lose_context"),
  }));
  await loser.evaluate(({ extension }) => extension?.loseContext());
  await tab.page.waitForSelector("[data-state=lost]");
  assert.match(await tab.text("#message"), /took the graphics away/);
  await loser.evaluate(({ extension }) => extension?.restoreContext());
  await tab.page.waitForSelector("[data-state=drawn]");
  assert.equal(change(picture, await tab.picture()), 0);
});

test("two corners of the stock are measured", async (t) => {
  const tab = await open(t, "crash", "yaw=0&pitch=0&center=20,0,-5");
  const at = await tab.ruler();
  await tab.page.keyboard.press("m");
  await tab.page.mouse.click(...at(-19.8, -4.8));
  await tab.page.mouse.click(...at(19.8, 2.8));
  await tab.settled();
  assertNear(numbersIn(await tab.text("#notice")), [Math.hypot(40, 8), 40, 0, 8], 0.02);
});

test("a program names the first line that cuts a place, and jumps to each fault", async (t) => {
  const tab = await open(t, "crash", "yaw=0&pitch=90&center=20,15,0&color=distance&path=off&solid=off");
  const [at, scale] = [await tab.ruler(), await scaleOf(tab)];
  assert.match(await tab.read(at(-15, -6)), /line 4 · tool 1 · as designed/);
  assert.match(await tab.read(at(-15, 0)), /line 6 · tool 1 · as designed/);
  assert.match(await tab.read(at(0, -5)), /line 11 · tool 2 · gouge of 1\.00 mm/);
  assert.match(await tab.read(at(0, 10)), /the stock · excess of 2\.00 mm/);
  const colors = await tab.colors([at(0, -5), at(-15, 0), at(0, 10)]);
  colors.forEach((color, index) => assertNear(color, scale[50 * index], 8));
  await tab.go("");
  for (const [fault, clock] of [
    [/Gouge of 1\.0.*line 1[01], tool 2/, /line 1[01]/],
    [/Excess of 2\.0/, /1\.000/],
    [/rapid move: line 14/, /line 14/],
  ]) {
    await tab.page.click("[name=next]");
    await tab.settled();
    assert.match(await tab.text("#notice"), fault);
    assert.match(await tab.text("[name=clock]"), clock);
  }
  assertNear(numbersIn((await tab.address()).get("center") ?? ""), [35, 25, -0.5], 2.1);
  await tab.keep("crash");
});

test("what is not cut yet is pale", async (t) => {
  const tab = await open(t, "crash", "yaw=0&pitch=90&center=20,15,0&path=off&solid=off&stock=off");
  const at = await tab.ruler();
  const places = [at(-15, -6), at(-15, 0)];
  const done = await tab.colors(places);
  assert.deepEqual(done[0], done[1]);
  const early = await (
    await tab.go("yaw=0&pitch=90&center=20,15,0&path=off&solid=off&stock=off&t=0.25")
  ).colors(places);
  assert.match(await tab.text("[name=clock]"), /line [45]/);
  assert.ok(contrast(early[0], done[0]) === 0 && contrast(early[1], done[1]) > 30);
});

test("all bodies move in their own colours, and names stay text", async (t) => {
  const tab = await open(t, "names", "yaw=0&pitch=90&center=20,10,0&t=0.25&opacity=0&edges=off&contact=off");
  const at = await tab.ruler();
  const [first, second, ...empty] = await tab.colors([at(-10, -10), at(10, 10), at(10, -10), at(-10, 10)]);
  assert.deepEqual(empty.flat(), Array(6).fill(255));
  assert.ok([contrast(first, second), contrast(first, empty[0]), contrast(second, empty[0])].every((by) => by > 30));
  await tab.page.keyboard.press("n");
  assert.match(await (await tab.settled()).text("#notice"), /^Nearest to <\/script><img src=x>"\\@@script@@: /);
  assert.equal(await tab.page.$("img"), null);
});

test("on a phone all fits, a tap reads, one finger orbits and two zoom", async (t) => {
  const tab = await open(t, "plate", "", PHONE);
  const [{ touchscreen }, canvas] = [tab.page, await tab.box("canvas")];
  const isWide = (/** @type {Element[]} */ all) => all.some((one) => one.scrollWidth > 360);
  assert.ok(canvas.width === 360 && canvas.height > 300 && !(await tab.page.$$eval("html, aside, footer", isWide)));
  const y = Math.round(canvas.y + canvas.height / 2);
  await touchscreen.tap(100, y);
  assert.match(await (await tab.settled()).text("#reading"), /mm · /);
  await tab.keep("phone");
  const finger = await touchscreen.touchStart(100, y);
  await finger.move(150, y);
  await finger.end();
  const turned = await tab.address();
  assertNear([Number(turned.get("yaw"))], [5], 0.5);
  const fingers = [await touchscreen.touchStart(150, y), await touchscreen.touchStart(210, y)];
  await fingers[0].move(120, y);
  await fingers[1].move(240, y);
  for (const one of fingers) await one.end();
  assertNear([Number((await tab.address()).get("zoom")) / Number(turned.get("zoom"))], [2], 0.05);
});
