import { existsSync, readFileSync, statSync, truncateSync } from "node:fs";
import { basename, join } from "node:path";
import { pageUrl } from "./programs.js";
import {
  expect,
  expectDownload,
  expectPlot,
  json,
  labfmt,
  open,
  press,
  setText,
  showTab,
  template,
  test,
  written,
} from "./support";

const FORMATS =
  labfmt(["--help"])
    .toString()
    .split("Formats:")[1]
    .split("Exit")[0]
    .match(/(?<=^ {2})\S+/gm) ?? [];

async function expectAsCommandSees(page, path: string) {
  const { format, variant, traces } = json("info", path);
  await expect(page.locator("#facts")).toContainText(`${format}, ${variant}`);
  await expect(page.locator("#trace-count")).toHaveText(String(traces.length));
  await expect(page.getByRole("option").first()).toContainText(traces[0].id);
  await expectPlot(page);
  await expectDownload(page, readFileSync(path));
}

test("the page is under 5 MB, and offers every format", async ({ page }) => {
  expect(statSync(new URL(pageUrl)).size).toBeLessThan(5e6);
  expect(FORMATS).toContain("sdf");
  await expect(page.locator("#templates code")).toHaveText(FORMATS);
});

for (const format of FORMATS) {
  test(`the ${format} template is the command's, and plots`, async ({ page }) => {
    await page.locator("#templates").getByText(format, { exact: true }).click();
    await expectAsCommandSees(page, template(format));
  });
}

test("real files read as the command reads them", async ({ page }) => {
  const corpus = process.env.LABFMT_CORPUS ?? "";
  test.skip(!existsSync(join(corpus, "expected.json")), "needs LABFMT_CORPUS");
  const cases = JSON.parse(readFileSync(join(corpus, "expected.json"), "utf8"));
  const real = cases.filter(({ file }) => !file.includes("made/"));
  expect(real.length).toBeGreaterThan(10);
  for (const { file, format } of real) {
    await test.step(file, async () => {
      if (format) {
        await open(page, join(corpus, file));
        await expectAsCommandSees(page, join(corpus, file));
      } else {
        await page.locator("input[type=file]").setInputFiles(join(corpus, file));
        await expect(page.locator("#message")).toContainText(`${basename(file)} cannot be opened`);
      }
    });
  }
});

test("a random damaged file is the command's, for the same seed", async ({ page }) => {
  const folder = test.info().outputPath("random");
  labfmt(["gen", "xmx", "--seed", "7", "--count", "1", "--damage", "truncated", "-o", folder]);
  await press(page, "Make a random file, valid or damaged…");
  await page.locator("#new-format").selectOption("xmx");
  await page.getByRole("combobox", { name: "Damage" }).selectOption("truncated");
  await page.getByLabel("Seed").fill("7");
  await press(page, "Create");
  await expect(page.locator("#message")).toContainText("its fault is truncated");
  await expectDownload(page, readFileSync(join(folder, "xmx-0000.xmx")));
});

test("a dropped file opens", async ({ page }) => {
  const drop = (bytes) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([new Uint8Array(bytes)], "dropped.frf"));
    return dataTransfer;
  };
  const dataTransfer = await page.evaluateHandle(drop, [...readFileSync(template("star"))]);
  await page.dispatchEvent("main", "drop", { dataTransfer });
  await expect(page.locator("#name")).toHaveText("dropped.frf");
  await expectPlot(page);
});

test("a file that is unreadable or too large is refused, and the open one stays", async ({ page }) => {
  const [sound, huge] = [template("sdf"), written("huge.bin", "")];
  truncateSync(huge, 600e6);
  await open(page, sound);
  for (const [path, why] of [
    [written("empty.dat", ""), "the file is empty"],
    [written("letter.txt", "Dear reader, this is no measurement."), "no known format"],
    [written("stub.dat", readFileSync(sound).subarray(0, 20)), "cut off"],
    [huge, "it has 600 MB, and this page takes up to 500 MB"],
  ]) {
    await page.locator("input[type=file]").setInputFiles(path);
    await expect(page.locator("#message")).toContainText(`${basename(path)} cannot be opened`);
    await expect(page.locator("#message")).toContainText(why);
  }
  await expectDownload(page, readFileSync(sound));
});

test("markup in a title or a file's name stays text", async ({ page }) => {
  const markup = "<img src=x onerror=alert(1)><u>&lt;";
  const bytes = labfmt(["set", template("star"), `measurement.title=${markup}`, "-o", "-"]);
  await open(page, written("<u>name.frf", bytes));
  await expect(page.getByRole("option").first()).toContainText(markup);
  await expect(page.locator("#legend")).toContainText("<img src=x");
  await setText(page, "measurement.title", `${markup}!`);
  for (const id of ["#message", "#tree", "#inspector"]) await expect(page.locator(id)).toContainText(`${markup}!`);
  await showTab(page, "Plot");
  await expect(page.locator("img, u")).toHaveCount(0);
});

test("the policy forbids any connection", async ({ page }) => {
  const violation = page.evaluate(
    () => new Promise((done) => (document.onsecuritypolicyviolation = (event) => done(event.effectiveDirective))),
  );
  await expect(page.evaluate(() => fetch("data:,"))).rejects.toThrow();
  expect(await violation).toBe("connect-src");
});
