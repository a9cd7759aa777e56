import { readFileSync } from "node:fs";
import {
  downloaded,
  expect,
  expectDownload,
  idle,
  json,
  labfmt,
  open,
  press,
  select,
  setText,
  showTab,
  template,
  test,
  written,
} from "./support";

function offsets(page, className: string) {
  return page.locator(`#hex .bytes .${className}`).evaluateAll((cells) => cells.map((cell) => +cell.dataset.offset));
}

test("an edit downloads as labfmt set writes it, marks its bytes, and can be undone", async ({ page }) => {
  const path = template("sdf");
  const [before, after] = [readFileSync(path), labfmt(["set", path, "measurement.title=Gearbox, run 7", "-o", "-"])];
  await open(page, path);
  await setText(page, "measurement.title", "Gearbox, run 7");
  await expect(page.locator("#message")).toContainText("→ Gearbox, run 7");
  await expectDownload(page, after);
  const changed = [...after.keys()].filter((offset) => after[offset] !== before[offset]);
  expect(changed.length).toBeGreaterThan(5);
  await expect.poll(() => offsets(page, "changed")).toEqual(changed);

  await page.keyboard.press("Control+z");
  await expect.poll(() => offsets(page, "changed")).toEqual([]);
  await expect(page.getByRole("button", { name: "Undo" })).toBeDisabled();
  await expectDownload(page, before);
});

test("a code is chosen from a list, and an unknown one is warned of", async ({ page }) => {
  const path = template("star");
  await open(page, path);
  await select(page, "measurement.window");
  await expect(page.locator("#inspector")).toContainText("hanning");
  await press(page, "Edit");
  await page.getByRole("tree").getByRole("combobox").selectOption("hanning");
  await press(page, "Set");
  await expectDownload(page, labfmt(["set", path, "measurement.window=hanning", "-o", "-"]));
  await press(page, "Edit");
  await page.getByRole("tree").getByRole("combobox").selectOption("Another number…");
  await page.keyboard.type("99\n");
  await expect(page.locator("#message .warning")).toContainText("99 is not a known code");
});

test("the library's refusals are shown, and change nothing", async ({ page }) => {
  const path = template("star");
  await open(page, path);
  await setText(page, "measurement.title", "x".repeat(500));
  await expect(page.locator("#message")).toContainText("too long");
  await press(page, "Cancel");
  await setText(page, "measurement.line_count", "5000");
  await expect(page.locator("#message")).toContainText("that would break the file");
  await press(page, "Cancel");
  await expectDownload(page, readFileSync(path));
});

test("a field leads to its bytes, and a byte to its field", async ({ page }) => {
  await open(page, template("star"));
  await select(page, "measurement.line_count");
  await expect.poll(() => offsets(page, "marked")).toEqual([20, 21]);
  await page.getByRole("searchbox").fill("noelements");
  await expect(page.getByRole("treeitem")).toHaveText([/measurement.line_count1601/]);
  await page.locator("#hex .bytes [data-offset='200']").click();
  await expect.poll(() => offsets(page, "marked")).toContain(200);
  await expect(page.getByRole("treeitem", { selected: true })).toBeInViewport();
  await expect(page.getByRole("searchbox")).toHaveValue("");
});

test("the keyboard alone finds and edits a field", async ({ page }) => {
  const path = template("star");
  await open(page, path);
  await page.getByRole("tab", { name: "Plot" }).focus();
  for (const key of ["ArrowRight", "Tab"]) await page.keyboard.press(key);
  await page.keyboard.type("measurement.averages");
  await idle(page);
  for (const key of ["Enter", "Enter"]) await page.keyboard.press(key);
  await expect(page.getByRole("textbox", { name: "measurement.averages" })).toBeFocused();
  await page.keyboard.type("12\n");
  await expect(page.getByRole("tree")).toBeFocused();
  await expectDownload(page, labfmt(["set", path, "measurement.averages=12", "-o", "-"]));
});

test("a damaged file's finding leads to its field and bytes, and repair is the command's", async ({ page }) => {
  const path = written("cut.frf", readFileSync(template("star")).subarray(0, -100));
  const [finding] = json("check", path).findings;
  await open(page, path);
  await expect(page.locator("#plot-notes")).toContainText("The file is damaged");
  await press(page, "Export…");
  await downloaded(page, "Export");
  await expect(page.locator("#message")).toContainText("written only in part");

  await showTab(page, "Findings");
  await page.getByRole("button", { name: finding.message }).click();
  await expect(page.locator("#inspector h2")).toHaveText(finding.path);
  await expect(page.locator("#inspector")).toContainText(finding.message);
  await expect.poll(() => offsets(page, "marked")).toContain(finding.offset);

  await press(page, "Repair");
  await expect(page.locator("#message")).toContainText("Repaired");
  await expect(page.locator("#finding-count")).toBeHidden();
  await expectDownload(page, labfmt(["repair", path, "-o", "-"]));
});

test("scrubbing is the command's", async ({ page }) => {
  const path = template("sdf");
  await open(page, path);
  await press(page, "Scrub…");
  await page.getByLabel("Clear titles").check();
  await page.getByLabel("Move the dates").check();
  await press(page, "Scrub");
  await expect(page.locator("#message")).toContainText("moved the dates");
  await expectDownload(page, labfmt(["scrub", path, "--titles", "--dates", "-o", "-"]));
});

test("every export is the command's, with its notes", async ({ page }) => {
  const path = template("siglent-bin");
  await open(page, path);
  const targets = await page.locator("#export-target option").allTextContents();
  expect(targets).toEqual(expect.arrayContaining(["csv", "npz", "wav", "vcd", "sdf", "json"]));
  for (const target of targets) {
    await press(page, "Export…");
    await page.locator("#export-target").selectOption(target);
    let expected: Buffer;
    try {
      expected = labfmt(target === "json" ? ["dump", path] : ["convert", path, "--to", target, "-o", "-"]);
    } catch {
      await press(page, "Export");
      await expect(page.locator("#message")).toContainText(`Not exported as ${target}`);
      continue;
    }
    expect(Buffer.compare((await downloaded(page, "Export")).bytes, expected), target).toBe(0);
    if (target === "vcd") await expect(page.locator("#message")).toContainText("left out");
  }
});

test("an export can be of what is in the plot", async ({ page }) => {
  const path = template("sdf");
  await open(page, path);
  await page.getByLabel("Scan", { exact: true }).fill("3");
  await idle(page);
  await press(page, "Export…");
  await page.getByLabel("The traces and scan in the plot").check();
  const { name, bytes } = await downloaded(page, "Export");
  const expected = labfmt(["convert", path, "--trace", "d0.v0", "--scan", "3", "--to", "csv", "-o", "-"]);
  expect([name, bytes.toString()]).toEqual(["sdf.csv", expected.toString()]);
});
