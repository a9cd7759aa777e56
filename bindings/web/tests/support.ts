import { readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { test as base, expect, type Page } from "@playwright/test";
import { labfmt, pageUrl } from "./programs.js";

export { expect, labfmt };

/** Keeps, on each canvas, the texts that are on it now and where they are. */
function recordLabels() {
  const { fillText, clearRect } = CanvasRenderingContext2D.prototype;
  CanvasRenderingContext2D.prototype.clearRect = function (...box) {
    this.canvas.labels = [];
    clearRect.apply(this, box);
  };
  CanvasRenderingContext2D.prototype.fillText = function (text, x, y) {
    this.canvas.labels?.push({ text, x, y, isUpright: this.textAlign === "right" });
    fillText.call(this, text, x, y);
  };
}

/** Every test starts on the page, offline, and fails if it makes a request or throws. */
export const test = base.extend({
  page: async ({ page, context }, use) => {
    const faults = [];
    context.on("request", (request) => {
      if (request.url() !== pageUrl && !/^(blob|data):/.test(request.url())) faults.push(request.url());
    });
    page.on("pageerror", (error) => faults.push(error.message));
    await page.addInitScript(recordLabels);
    await context.setOffline(true);
    await page.goto(pageUrl);
    await expect(page.locator("#templates button").first()).toBeVisible();
    await use(page);
    expect(faults).toEqual([]);
  },
});

export function written(name: string, bytes: Buffer | string) {
  const path = test.info().outputPath(name);
  writeFileSync(path, bytes);
  return path;
}

export function fromRecipe(name: string, recipe: Buffer | string) {
  return written(name, labfmt(["new", "-", "-o", "-"], recipe));
}

export function template(format: string) {
  return fromRecipe(`${format}.made`, labfmt(["new", "--template", format]));
}

/** A flat waveform with one glitch of 3 V, at 0.654321 of its length. */
export function glitch(points: number) {
  const signal = `{ type = "impulse", index = ${Math.round(points * 0.654321)}, amplitude = 3 }`;
  const trace = `id = "C1"\naxis = { rate = 1e6, points = ${points} }\nsignal = ${signal}`;
  return fromRecipe("glitch.bin", `version = 1\nformat = "siglent-bin"\nvariant = "v4"\n[[trace]]\n${trace}`);
}

export function json(...args: string[]) {
  return JSON.parse(labfmt([...args, "--json"]).toString());
}

export async function idle(page: Page) {
  await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  await expect(page.locator("body")).toHaveAttribute("aria-busy", "false");
}

export async function open(page: Page, path: string) {
  await page.locator("input[type=file]").setInputFiles(path);
  await expect(page.locator("#name")).toHaveText(basename(path));
  await idle(page);
}

export function press(page: Page, name: string) {
  return page.getByRole("button", { name, exact: true }).click();
}

export function showTab(page: Page, name: string) {
  return page.getByRole("tab", { name }).click();
}

export async function downloaded(page: Page, button = "Download") {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, button)]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}

export async function expectDownload(page: Page, bytes: Buffer) {
  expect(Buffer.compare((await downloaded(page)).bytes, bytes)).toBe(0);
}

export async function select(page: Page, path: string) {
  await showTab(page, "Fields");
  await page.getByRole("searchbox").fill(path);
  await page.getByRole("treeitem").getByText(path, { exact: true }).click();
  await expect(page.locator("#inspector h2")).toHaveText(path);
}

export async function setText(page: Page, path: string, value: string) {
  await select(page, path);
  await press(page, "Edit");
  await page.getByRole("textbox", { name: path }).fill(value);
  await page.keyboard.press("Enter");
}

/** For each panel, the box around its coloured pixels as shares of its size. Axes are grey, and so do not count. */
export function ink(page: Page) {
  return page.locator("#figure canvas").evaluateAll((canvases: HTMLCanvasElement[]) =>
    canvases.map((canvas) => {
      const { width, height } = canvas;
      const { data } = canvas.getContext("2d").getImageData(0, 0, width, height);
      const box = { count: 0, top: 1, bottom: 0 };
      for (let at = 0; at < data.length; at += 4) {
        const colour = data.subarray(at, at + 3);
        if (data[at + 3] < 60 || Math.max(...colour) - Math.min(...colour) < 45) continue;
        box.count++;
        box.bottom = at / 4 / width / height;
        box.top = Math.min(box.top, box.bottom);
      }
      return box;
    }),
  );
}

export async function expectPlot(page: Page) {
  await expect.poll(async () => (await ink(page)).map(({ count }) => count > 100).join()).toMatch(/^true(,true)*$/);
}

/** The numbers on a panel's axes, each with the place on the screen at which it is drawn. */
export async function ticks(page: Page, panel = 0) {
  await idle(page);
  const labels = await page
    .locator("#figure canvas")
    .nth(panel)
    .evaluate((canvas) => {
      const { left, top } = canvas.getBoundingClientRect();
      return canvas.labels.map((label) => ({ ...label, x: label.x + left, y: label.y + top }));
    });
  const numbered = labels
    .map((label) => ({ ...label, value: Number(label.text.replace(/k$/, "e3") || Number.NaN) }))
    .filter(({ value }) => !Number.isNaN(value));
  return { x: numbered.filter(({ isUpright }) => !isUpright), y: numbered.filter(({ isUpright }) => isUpright) };
}

/** Where the ticks of an even axis put `value`. */
export function placeOf(ticks, key: "x" | "y", value: number) {
  const [first, last] = [ticks[0], ticks.at(-1)];
  return first[key] + ((value - first.value) / (last.value - first.value)) * (last[key] - first[key]);
}

/** The colour of the screen at a place in a panel. */
export function colourAt(page: Page, x: number, y: number, panel = 0) {
  return page
    .locator("#figure canvas")
    .nth(panel)
    .evaluate(
      (canvas: HTMLCanvasElement, [x, y]) => {
        const { left, top } = canvas.getBoundingClientRect();
        return [...canvas.getContext("2d").getImageData(x - left, y - top, 1, 1).data];
      },
      [x, y],
    );
}

/** The rows that the command gives for a file. */
export function rows(path: string, ...flags: string[]) {
  const text = labfmt(["convert", path, ...flags, "--to", "csv", "-o", "-"]).toString();
  return text
    .trim()
    .split("\n")
    .slice(1)
    .map((row) => row.split(",").map(Number));
}
