/** No edit is lost, and each is reported as what it was. */

import { readFileSync } from "node:fs";
import {
  downloaded,
  expect,
  expectDownload,
  idle,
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

const TITLE = "measurement.title";

async function type(page, value: string) {
  await select(page, TITLE);
  await press(page, "Edit");
  await page.getByRole("textbox", { name: TITLE }).fill(value);
}

function asksBeforeClosing(page) {
  return page.evaluate(() => !dispatchEvent(new Event("beforeunload", { cancelable: true })));
}

test("what is typed in the editor is set before a download or a move to another field", async ({ page }) => {
  const path = template("star");
  const titled = (title: string) => labfmt(["set", path, `${TITLE}=${title}`, "-o", "-"]);
  await open(page, path);
  await type(page, "Typed");
  expect(await asksBeforeClosing(page)).toBe(true);
  await expectDownload(page, titled("Typed"));
  expect(await asksBeforeClosing(page)).toBe(false);
  await type(page, "Again");
  await page.locator("#hex .bytes [data-offset='20']").click();
  await expect(page.locator("#inspector h2")).toHaveText("measurement.line_count");
  await expectDownload(page, titled("Again"));
});

test("a refused value stays in sight, and stops the download", async ({ page }) => {
  let downloads = 0;
  page.on("download", () => downloads++);
  await page.setViewportSize({ width: 1280, height: 520 });
  await open(page, template("star"));
  await type(page, "x".repeat(500));
  await showTab(page, "Plot");
  await press(page, "Download");
  await expect(page.locator("#message")).toContainText("too long");
  const box = page.getByRole("textbox", { name: TITLE });
  await expect(box).toBeInViewport({ ratio: 0.9 });
  await expect(box).toBeFocused();
  await expect(box).toHaveValue("x".repeat(500));
  expect(downloads).toBe(0);
});

test("every way to another file asks before it drops changes", async ({ page }) => {
  const path = template("star");
  const asked = [];
  let answer = false;
  page.on("dialog", (dialog) => {
    asked.push(dialog.message());
    return answer ? dialog.accept() : dialog.dismiss();
  });
  await open(page, path);
  await setText(page, TITLE, "Kept");
  await page.locator("input[type=file]").setInputFiles(template("sdf"));
  await press(page, "New…");
  await press(page, "Create");
  await expect.poll(() => asked).toEqual(Array(2).fill(expect.stringContaining("star.made have not been downloaded")));
  await expect(page.locator("#name")).toHaveText("star.made");
  expect(await asksBeforeClosing(page)).toBe(true);
  answer = true;
  await open(page, template("sdf"));
  expect([asked.length, await asksBeforeClosing(page)]).toEqual([3, false]);
});

test("a line break survives an edit of its text", async ({ page }) => {
  const path = written("lines.frf", labfmt(["set", template("star"), `${TITLE}=One\r\nTwo\tC:\\new`, "-o", "-"]));
  await open(page, path);
  await select(page, TITLE);
  await press(page, "Edit");
  await page.getByRole("textbox", { name: TITLE }).press("Control+End");
  await page.keyboard.press("Shift+Enter");
  await page.keyboard.type("Three\n");
  await expectDownload(page, labfmt(["set", path, `${TITLE}=One\r\nTwo\tC:\\new\r\nThree`, "-o", "-"]));
});

test("a double click is one action, and two quick undos each tell of their own", async ({ page }) => {
  await open(page, written("cut.frf", readFileSync(template("star")).subarray(0, -100)));
  await page.getByRole("button", { name: "Repair" }).dblclick();
  await idle(page);
  await expect(page.locator("#message")).toContainText("Repaired");
  for (const path of [TITLE, "measurement.averages", "measurement.user_label"]) {
    await setText(page, path, "7");
    await expect(page.locator("#message")).toContainText(path);
  }
  await page.getByRole("button", { name: "Undo" }).dblclick();
  await idle(page);
  await expect(page.locator("#message")).toContainText("Undid the change to measurement.user_label");
  await page.locator("#undo").evaluate((undo: HTMLElement) => [undo.click(), undo.click()]);
  await idle(page);
  await expect(page.locator("#message")).toContainText(`Undid the change to ${TITLE}`);
});

test("calibrating is the command's, and a refusal leaves the dialog as it was", async ({ page }) => {
  const path = template("siglent-bin");
  await open(page, path);
  await press(page, "Calibrate…");
  await page.getByLabel("Correct").selectOption("channel C1");
  await page.getByLabel("Amount").fill("ten");
  await press(page, "Calibrate");
  await expect(page.getByRole("alert")).toContainText("ten");
  await expect(page.getByLabel("Amount")).toHaveValue("ten");
  await page.locator("#calibrate-how").selectOption("probe");
  await page.getByLabel("Amount").fill("100");
  await press(page, "Calibrate");
  await expect(page.locator("#message")).toContainText("C1: peak");
  const { bytes } = await downloaded(page);
  expect(Buffer.compare(bytes, labfmt(["calibrate", path, "--channel", "C1", "--probe", "100", "-o", "-"]))).toBe(0);
});
