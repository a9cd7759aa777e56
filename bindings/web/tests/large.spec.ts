import { statSync } from "node:fs";
import { launchOptions } from "./programs.js";
import {
  expect,
  expectDownload,
  expectPlot,
  fromRecipe,
  glitch,
  labfmt,
  open,
  press,
  setText,
  showTab,
  test,
} from "./support";

// With 64 MiB for the module, a file of 40 MB opens, but there is no room for an edited copy.
test.use({ launchOptions: { ...launchOptions, args: ["--js-flags=--wasm-max-mem-pages=1024"] } });

test("a long list opens in runs, and only the rows in sight exist", async ({ page }) => {
  const trace = `repeat = 1500\nid = "e{n}.g1.m1.c1"\naxis = { rate = 64, points = 64 }\nsignal = { type = "sine", frequency = 4 }`;
  await open(page, fromRecipe("events.xmx", `version = 1\nformat = "xmx"\n[[trace]]\n${trace}`));
  await page.getByRole("listbox").press("End");
  await expect(page.getByRole("option", { name: "e1500." })).toBeInViewport();
  expect(await page.getByRole("option").count()).toBeLessThan(40);
  await showTab(page, "Fields");
  await page.getByLabel("Go to a byte").fill((statSync(test.info().outputPath("events.xmx")).size - 100).toString(16));
  await page.keyboard.press("Enter");
  await expect(page.locator("#inspector h2")).toContainText("events[1499]");
  await expect(page.getByRole("treeitem", { selected: true })).toBeInViewport();
  expect(await page.getByRole("treeitem").count()).toBeLessThan(40);
});

test("a large file scrolls to its last byte, and survives running out of memory and being stopped", async ({
  page,
}) => {
  const path = glitch(20e6);
  const last = statSync(path).size - 1;
  expect(last).toBeGreaterThan(36e6);
  await open(page, path);
  await showTab(page, "Fields");
  await page.locator("#hex").evaluate((list) => list.scrollTo(0, list.scrollHeight));
  await expect(page.locator(`#hex .bytes [data-offset='${last}']`)).toBeInViewport();
  expect(await page.locator("#hex .row").count()).toBeLessThan(50);

  await setText(page, "header.probes[0]", "10");
  await expect(page.locator("#message")).toContainText("labfmt itself failed, and nothing was changed");
  await press(page, "Cancel");

  await press(page, "Export…");
  await press(page, "Export");
  await press(page, "Stop");
  await expect(page.locator("#message")).toContainText("you stopped it");
  await showTab(page, "Plot");
  await expectPlot(page);
});

test("changes outlive a crash", async ({ page }) => {
  const path = glitch(12e6);
  await open(page, path);
  await setText(page, "header.probes[0]", "10");
  await expect(page.locator("#message")).toContainText("Changed");
  await press(page, "Export…");
  await page.locator("#export-target").selectOption("siglent-slg");
  await press(page, "Export");
  await expect(page.locator("#message")).toContainText("labfmt itself failed");
  await expectDownload(page, labfmt(["set", path, "header.probes[0]=10", "-o", "-"]));
});
