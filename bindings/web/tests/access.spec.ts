/** Finding things, by eye, by keyboard and on a phone. */

import { readFileSync } from "node:fs";
import axe from "axe-core";
import { expect, fromRecipe, idle, open, press, select, showTab, template, test, written } from "./support";

async function expectAccessible(page, what: string) {
  await idle(page);
  const tags = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"];
  const { violations } = await page.evaluate((tags) => window.axe.run({ runOnly: tags }), tags);
  expect(
    violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)),
    what,
  ).toEqual([]);
  const cutOff = await page
    .locator(":is(button, input, select):visible")
    .evaluateAll((all) =>
      all
        .filter((it) => it.getBoundingClientRect().right > innerWidth || it.getBoundingClientRect().left < 0)
        .map(({ id }) => id),
    );
  expect(cutOff, what).toEqual([]);
}

for (const [colorScheme, width] of [
  ["light", 1280],
  ["dark", 390],
] as const) {
  test(`every view meets WCAG AA and fits, ${colorScheme} and ${width} pixels wide`, async ({ page }) => {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 800 });
    await page.evaluate(axe.source);
    await expectAccessible(page, "the first screen");
    await open(page, written("cut.dat", readFileSync(template("sdf")).subarray(0, -10)));
    await expectAccessible(page, "the plot");
    await select(page, "measurement.title");
    await press(page, "Edit");
    await expectAccessible(page, "the fields");
    await showTab(page, "Findings");
    await expectAccessible(page, "the findings");
    for (const dialog of ["New…", "Calibrate…", "Scrub…", "Export…"]) {
      await press(page, dialog);
      await expect(page.getByRole("dialog")).toBeVisible();
      await expectAccessible(page, dialog);
      await page.keyboard.press("Escape");
    }
    await open(page, written("load.csv", "load\n1.5\n-2\n"));
    await expectAccessible(page, "an import");
  });
}

test("Tab reaches every control", async ({ page }) => {
  await open(page, template("sdf"));
  for (const tab of ["Plot", "Fields"]) {
    await showTab(page, tab);
    await idle(page);
    const controls = page.locator(":is(button, input, select, .list, #figure):visible:not(:disabled, [role=tab])");
    const left = new Set(await controls.evaluateAll((all) => all.map((it) => it.id || it.textContent)));
    for (let step = 0; step < 30; step++) {
      await page.keyboard.press("Tab");
      left.delete(await page.evaluate(() => document.activeElement.id || document.activeElement.textContent));
    }
    expect([...left]).toEqual([]);
  }
});

test("long names and readings in the legend do not overprint", async ({ page }) => {
  const trace = `repeat = 8\nid = "e1.g{n}.m1.c1"\nlabel = "A very long name of channel {n}"\nunit = "m/s^2"`;
  const signal = 'axis = { rate = 1000, points = 9000 }\nsignal = { type = "noise" }';
  await open(page, fromRecipe("many.xmx", `version = 1\nformat = "xmx"\n[[trace]]\n${trace}\n${signal}`));
  await page.locator("#figure").press("ArrowRight");
  await expect(page.locator("#legend output").last()).toContainText("…");
  const spilt = await page
    .locator("#legend li > :is(.name, .readings)")
    .evaluateAll((all) =>
      all.filter(
        (it) =>
          it.getBoundingClientRect().right > it.parentElement.getBoundingClientRect().right + 1 ||
          getComputedStyle(it).overflow !== "hidden",
      ),
    );
  expect([await page.locator("#legend li").count(), spilt]).toEqual([8, []]);
});

test("a search finds what people call things, and every row has its meaning", async ({ page }) => {
  const found = async (query: string) => {
    await showTab(page, "Fields");
    await page.getByRole("searchbox").fill(query);
    await idle(page);
    return page.locator("#tree .name").allTextContents();
  };
  await open(page, template("siglent-bin"));
  expect(await found("V/div")).toContain("header.scales[0].value");
  await found("date");
  await expect(page.locator("#search-note")).toHaveText("This file has no date");
  await found("");
  expect(await page.locator("#tree .meaning").allTextContents()).not.toContain("");
  await open(page, template("siglent-mlg"));
  expect((await found("date"))[0]).toBe("common.date");
});

test("an offset is typed as the page shows it", async ({ page }) => {
  await open(page, template("star"));
  await showTab(page, "Fields");
  for (const [typed, base, offset] of [
    ["00000040", "hex", 64],
    ["1a0", "decimal", 416],
    ["40", "decimal", 40],
  ]) {
    await page.locator("#address-base").selectOption(base);
    await page.getByLabel("Go to a byte").fill(typed);
    await page.getByLabel("Go to a byte").press("Enter");
    await expect(page.locator("#cursor-note")).toContainText(`(${offset})`);
  }
});
