/** Other tools' files coming in, and the choices of an export. */

import { downloaded, expect, expectPlot, idle, labfmt, open, press, rows, template, test, written } from "./support";

async function exported(page, target: string) {
  await press(page, "Export…");
  await page.locator("#export-target").selectOption(target);
  return downloaded(page, "Export");
}

test("all that the command imports is plotted, and exported with the command's bytes", async ({ page }) => {
  const source = template("siglent-bin");
  for (const kind of ["csv", "npy", "npz", "mat", "wav", "uff", "fits", "sr"]) {
    const path = written(`in.${kind}`, labfmt(["convert", source, "--trace", "C1", "--to", kind, "-o", "-"]));
    await open(page, path);
    await expectPlot(page);
    await expect(page.getByRole("tab", { name: "Fields" })).toBeHidden();
    const { name, bytes } = await exported(page, "xmx");
    expect([name, Buffer.compare(bytes, labfmt(["convert", path, "--to", "xmx", "-o", "-"]))]).toEqual(["in.xmx", 0]);
  }
});

test("it asks in place for a rate and a unit, and then writes every instrument's format", async ({ page }) => {
  const path = written("load.csv", "load\n1.5\n-2\n0.25\n4\n");
  await open(page, path);
  await expect(page.locator("#import .asked")).toContainText(["Sample rate", "Unit"]);
  await page.getByLabel("Sample rate").fill("1000");
  await page.getByLabel("Unit", { exact: true }).fill("V");
  await page.keyboard.press("Enter");
  await expect(page.locator("#import .asked")).toHaveCount(0);
  await page.locator("#figure").press("ArrowRight");
  await page.locator("#figure").press("ArrowRight");
  await expect(page.locator("#plot-pane output")).toHaveText(["2 ms", "0.25 V"]);
  for (const format of await page.locator("#templates code").allTextContents()) {
    const { name, bytes } = await exported(page, format);
    const expected = labfmt(["convert", path, "--rate", "1000", "--unit", "V", "--to", format, "-o", "-"]);
    expect(Buffer.compare(bytes, expected), format).toBe(0);
    // It has no location, and so no proper name, but it is a waveform.
    if (format === "star") expect(name).toBe("load.TIM");
    await expect(page.locator("#message")).not.toContainText("--");
  }
});

test("a table that can be read in two ways asks for its decimal mark", async ({ page }) => {
  await open(page, written("marks.csv", "time (s);a (V)\n0;1.125\n1;2.250\n"));
  await expect(page.locator("#import-notes .error")).toContainText("decimal mark");
  await expect(page.locator("#import .asked")).toContainText("Decimal mark");
  await page.getByLabel("Decimal mark").selectOption("point");
  await expect(page.locator("#trace-count")).toHaveText("1");
  expect((await exported(page, "csv")).bytes.toString()).toContain("\n0,1.125\n");
});

test("an export offers only what applies to its format", async ({ page }) => {
  await open(page, template("siglent-bin"));
  await press(page, "Export…");
  const offered = async (target: string) => {
    await page.locator("#export-target").selectOption(target);
    return page
      .locator("#export-options :is(input, select):visible")
      .evaluateAll((all) => all.map(({ id }) => id.slice(7)));
  };
  expect(await offered("csv")).toEqual(["all", "plotted"]);
  expect(await offered("wav")).toEqual(["all", "plotted", "dtype", "normalize"]);
  expect(await offered("sdf")).toEqual(["all", "plotted", "variant", "clip"]);
  expect(await offered("json")).toEqual([]);
});

test("the range in sight can be exported, also of a spectrum that is plotted against velocity", async ({ page }) => {
  for (const [format, id] of [
    ["star", "data"],
    ["sdd", "slot1"],
  ]) {
    const path = template(format);
    await open(page, path);
    await press(page, "Zoom in");
    await idle(page);
    await press(page, "Export…");
    await page.getByLabel("in the range that is in sight").check();
    const part = rows(written("part.csv", (await downloaded(page, "Export")).bytes));
    const whole = rows(path, "--trace", id);
    const first = whole.findIndex(([x]) => Math.abs(x - part[0][0]) <= Math.abs(x) * 1e-12);
    expect(Math.abs(first - whole.length / 4), format).toBeLessThanOrEqual(1);
    expect(Math.abs(part.length - whole.length / 2), format).toBeLessThanOrEqual(1);
  }
});

test("a new file can have only the damage that its variant has a place for", async ({ page }) => {
  await press(page, "Make a random file, valid or damaged…");
  await page.locator("#new-format").selectOption("siglent-bin");
  const folder = test.info().outputPath("random");
  const counts = new Set();
  for (const variant of ["old", "v4"]) {
    await page.locator("#new-variant").selectOption(variant);
    await idle(page);
    const kinds = (await page.locator("#new-damage option").allTextContents()).slice(2);
    for (const kind of kinds)
      labfmt(["gen", "siglent-bin", "--variant", variant, "--damage", kind, "--count", "1", "-f", "-o", folder]);
    counts.add(kinds.length);
  }
  expect(counts.size).toBe(2);
});
