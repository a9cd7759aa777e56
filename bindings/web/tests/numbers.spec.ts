/** The numbers on the axes and in the readout, against the command's. */

import {
  colourAt,
  expect,
  fromRecipe,
  idle,
  labfmt,
  open,
  placeOf,
  press,
  rows,
  template,
  test,
  ticks,
  written,
} from "./support";

const readings = (page) => page.locator("#legend .readings");

function recording(...traces: string[]) {
  const ramp = 'unit = "V"\nsignal = { type = "ramp", from = 1, to = 5 }';
  const entries = traces.map((axis, index) => `[[trace]]\nid = "e1.g${index + 1}.m1.c1"\naxis = ${axis}\n${ramp}`);
  return fromRecipe("two.xmx", `version = 1\nformat = "xmx"\n${entries.join("\n")}`);
}

test("each row of a heat map is at its own speed, and each cell reads its own value", async ({ page }) => {
  const path = template("sdf");
  await open(page, path);
  const axes = await ticks(page);
  const area = await page.locator(".u-over").boundingBox();
  expect(placeOf(axes.y, "y", 575)).toBeCloseTo(area.y + area.height, -0.6);
  expect(placeOf(axes.y, "y", 2575)).toBeCloseTo(area.y, -0.6);
  for (const scan of [0, 17, 39]) {
    const spectrum = rows(path, "--trace", "d0.v0", "--scan", String(scan), "--units", "db");
    const [hertz, decibels] = spectrum.reduce((best, row) => (row[1] > best[1] ? row : best));
    const rpm = 600 + 50 * scan;
    const at = [placeOf(axes.x, "x", hertz), placeOf(axes.y, "y", rpm)] as const;
    const [red, green] = await colourAt(page, ...at);
    expect(red + green, `the peak of scan ${scan} is bright`).toBeGreaterThan(380);
    await page.mouse.move(...at);
    await expect(readings(page)).toContainText(`in scan ${scan}, ${rpm} rpm`);
    const x = Number.parseFloat(await page.locator("#cursor-x").textContent());
    expect(Math.abs(x - hertz)).toBeLessThanOrEqual(2);
    const value = Number.parseFloat(await readings(page).textContent());
    expect(value).toBeCloseTo(x === hertz ? decibels : spectrum.find((row) => row[0] === x)[1], 3);
  }
});

test("uneven scans have rows of uneven height", async ({ page }) => {
  const speeds = [600, 700, 1500, 1600];
  const headings = speeds.map((rpm, scan) => `w scan ${scan} at ${rpm} rpm (V)`);
  await open(page, written("uneven.csv", `time (s),${headings}\n0,0,1,0,1\n1,0,1,0,1\n2,0,1,0,1\n`));
  const axes = await ticks(page);
  const x = placeOf(axes.x, "x", 1);
  for (const [rpm, scan] of [
    [600, 0],
    [700, 1],
    [1050, 1],
    [1150, 2],
    [1600, 3],
  ]) {
    const y = placeOf(axes.y, "y", rpm);
    expect((await colourAt(page, x, y))[0] > 200, `${rpm} rpm`).toBe(scan % 2 === 1);
    await page.mouse.move(x, y);
    await expect(readings(page)).toHaveText(`${scan % 2} V in scan ${scan}, ${speeds[scan]} rpm`);
  }
});

test("the keys move the cursor on a heat map by one cell, each way", async ({ page }) => {
  await open(page, template("sdf"));
  for (const [key, hertz, scan] of [
    ["ArrowRight", 400, 20],
    ["ArrowRight", 402, 20],
    ["ArrowUp", 402, 21],
    ["ArrowLeft", 400, 21],
    ["ArrowDown", 400, 20],
    ["ArrowDown", 400, 19],
  ] as const) {
    await page.locator("#figure").press(key);
    await expect(page.locator("#cursor-x")).toHaveText(`${hertz} Hz`);
    await expect(readings(page)).toContainText(`in scan ${scan},`);
  }
});

test("the scan box shows the scan that is drawn", async ({ page }) => {
  const path = template("sdf");
  await open(page, path);
  await page.getByLabel("Scan", { exact: true }).fill("99");
  await expect(page.getByLabel("Scan", { exact: true })).toHaveValue("39");
  await idle(page);
  await page.locator("#figure").press("ArrowRight");
  await expect(page.locator("#cursor-x")).toHaveText("400 Hz");
  const [, decibels] = rows(path, "--trace", "d0.v0", "--scan", "39", "--units", "db")[200];
  expect(Number.parseFloat(await readings(page).textContent())).toBeCloseTo(decibels, 2);
});

test("traces of unequal step and length each read their own x, and nothing past their end", async ({ page }) => {
  await open(page, recording("{ rate = 1, points = 5 }", "{ rate = 4, points = 9 }"));
  const axes = await ticks(page);
  await page.mouse.move(placeOf(axes.x, "x", 1.26), 400);
  await expect(page.locator("#cursor-x")).toHaveText("1.25 s");
  await expect(readings(page)).toHaveText(["2 V at 1 s", "3.5 V"]);
  await page.mouse.move(placeOf(axes.x, "x", 3.1), 400);
  await expect(page.locator("#cursor-x")).toHaveText("3 s");
  await expect(readings(page)).toHaveText(["4 V", ""]);
  // The point is drawn where both axes say.
  expect((await colourAt(page, placeOf(axes.x, "x", 3), placeOf(axes.y, "y", 4)))[2]).toBeGreaterThan(150);
});

test("a magnitude, its phase and a logic line read as the command gives them, on its own ticks", async ({ page }) => {
  const path = template("sdf");
  await open(page, path);
  await page.getByRole("option", { name: "d1.v0" }).click();
  const { y } = await ticks(page);
  const svg = labfmt(["plot", path, "--trace", "d1.v0", "-o", "-"]).toString().split("\n");
  expect(svg.filter((line) => /^-?\d+$/.test(line)).slice(0, y.length)).toEqual(y.map(({ text }) => text));
  await page.locator("#figure").press("ArrowRight");
  await expect(page.locator("#cursor-x")).toHaveText("400 Hz");
  const [, decibels, degrees] = rows(path, "--trace", "d1.v0", "--parts", "mag,phase", "--units", "db")[200];
  const shown = (await page.locator("#legend output").allTextContents()).map(Number.parseFloat);
  expect(shown[0]).toBeCloseTo(decibels, 2);
  expect(shown[1]).toBeCloseTo(degrees, 1);

  const scope = template("siglent-bin");
  await open(page, scope);
  const axes = await ticks(page, 1);
  const levels = rows(scope, "--trace", "D1");
  for (const microseconds of [-3.5, -2.5]) {
    await page.mouse.move(placeOf(axes.x, "x", microseconds), 400);
    await expect(readings(page).last()).toHaveText(String(levels.find(([x]) => x >= microseconds * 1e-6)[1]));
  }
});

test("close in on the trigger, x reads 0 and has the digits of its step", async ({ page }) => {
  await open(page, template("siglent-bin"));
  const figure = page.locator("#figure");
  await page.mouse.move(placeOf((await ticks(page, 1)).x, "x", 0), 400);
  for (let step = 0; step < 8; step++) await figure.press("+");
  await page.mouse.move(placeOf((await ticks(page, 1)).x, "x", 0), 400);
  await expect(page.locator("#cursor-x")).toHaveText("0 ns");
  for (const key of ["ArrowRight", "ArrowRight"]) await figure.press(key);
  await expect(page.locator("#cursor-x")).toHaveText(/^[12] ns$/);
  expect((await ticks(page, 1)).x.map(({ text }) => text).join(" ")).toMatch(/^(-?\d+ )+0( \d+)+$/);
});

test("the zoom and the colours stay when a trace is hidden or a scan is stepped", async ({ page }) => {
  const labels = async (panel: number) => (await ticks(page, panel)).x.map(({ text }) => text);
  const colours = () => page.locator("#legend .swatch").evaluateAll((all) => all.map(({ style }) => style.background));
  await open(page, template("siglent-bin"));
  await press(page, "Zoom in");
  const [zoomed, before] = [await labels(1), await colours()];
  await page.getByRole("option", { name: "C1" }).locator(".tick").click();
  await expect.poll(colours).toEqual(before.slice(1));
  expect(await labels(1)).toEqual(zoomed);

  await open(page, template("sdf"));
  await press(page, "Zoom in");
  const hertz = await labels(0);
  expect(hertz[0]).toBe("200");
  for (const scan of ["3", "4"]) {
    await page.getByLabel("Scan", { exact: true }).fill(scan);
    expect(await labels(0)).toEqual(hertz);
  }
});

test("a trace that is pushed out of the plot is named, with the reason", async ({ page }) => {
  await open(page, template("sdf"));
  await page.getByRole("option", { name: "d1.v0" }).locator(".tick").click();
  await expect(page.locator("#message")).toContainText("d0.v0 is a heat map, which takes the whole plot");
});
