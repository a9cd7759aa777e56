import { expect, expectPlot, glitch, idle, ink, open, press, template, test } from "./support";

test("each kind of trace gets its view", async ({ page }) => {
  await open(page, template("sdf"));
  await expect(page.locator("#legend .ramp")).toContainText("dB g²");
  await page.getByRole("option", { name: "d1.v0" }).click();
  await expect(page.locator("#figure canvas")).toHaveCount(2);
  await page.locator("#figure").press("ArrowRight");
  await expect(page.locator("#plot-pane output")).toHaveText([/^400 Hz$/, /dB g\/N$/, /°$/]);
  await page.getByLabel("Log x").check();
  await expect(page.locator("#cursor-x")).toHaveText("40 Hz");

  await open(page, template("siglent-bin"));
  await expect(page.locator("#legend .name")).toHaveText(["C1", "C2", "D0", "D1"]);
  await page.getByRole("option", { name: "C2" }).locator(".tick").click();
  await expect(page.locator("#legend .name")).toHaveText(["C1", "D0", "D1"]);
  await expectPlot(page);
});

test("one sample in a million shows at every zoom, down to the sample itself", async ({ page }) => {
  await open(page, glitch(1e6));
  const area = await page.locator(".u-over").boundingBox();
  const moveTo = (share: number) => page.mouse.move(area.x + share * area.width, area.y + 100);
  const peak = () =>
    page.locator("#figure canvas").evaluate((canvas: HTMLCanvasElement) => {
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, 60);
      const at = data.findIndex((red, at) => at % 4 === 0 && data[at + 3] > 100 && data[at + 2] - red > 100);
      return canvas.getBoundingClientRect().left + ((at / 4) % canvas.width);
    });
  for (let step = 0; step < 4; step++) {
    const [{ top, bottom }] = await ink(page);
    expect(bottom - top).toBeGreaterThan(0.7);
    const share = ((await peak()) - area.x) / area.width;
    await moveTo(share - 0.025);
    await page.mouse.down();
    await moveTo(share + 0.025);
    await page.mouse.up();
    await idle(page);
  }
  await page.mouse.move(await peak(), area.y + 100);
  await expect(page.locator("#plot-pane output")).toHaveText(["654.321 ms", /^(3|2\.9\d*|3\.0\d*) V$/]);
  await press(page, "Show all");
  await expect(page.getByRole("button", { name: "Show all" })).toBeDisabled();
});
