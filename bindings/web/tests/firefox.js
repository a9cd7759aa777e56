// The page's main jobs in Firefox, which Playwright drives only in a build of its own: node --test tests/firefox.js

import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import puppeteer from "puppeteer-core";
import { firefoxPath, labfmt, pageUrl } from "./programs.js";

const folder = mkdtempSync(join(tmpdir(), "labfmt-"));
let browser;
let page;

before(async () => {
  browser = await puppeteer.launch({ browser: "firefox", executablePath: firefoxPath(), timeout: 120_000 });
  page = await browser.newPage();
  page.setDefaultTimeout(120_000);
  await page.setViewport({ width: 1280, height: 720 });
  await page.goto(pageUrl);
  await page.waitForSelector("#templates button");
  // A download's bytes are taken from its link, which is then not followed.
  await page.evaluate(() => {
    const createObjectURL = URL.createObjectURL;
    URL.createObjectURL = (blob) => {
      window.download = blob;
      return createObjectURL(blob);
    };
    HTMLAnchorElement.prototype.click = () => {};
  });
});

after(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

function shows(selector, text) {
  const has = (selector, text) =>
    document.body.ariaBusy === "false" && document.querySelector(selector)?.textContent.includes(text);
  return page.waitForFunction(has, {}, selector, text);
}

async function open(name, bytes) {
  const path = join(folder, name);
  writeFileSync(path, bytes);
  await (await page.$("#chooser")).uploadFile(path);
  await shows("#name", name);
  return path;
}

async function assertDownloads(selector, message, bytes) {
  await page.locator(selector).click();
  await shows("#message", message);
  const found = await page.evaluate(async () => [...new Uint8Array(await window.download.arrayBuffer())]);
  assert.equal(Buffer.compare(Buffer.from(found), bytes), 0);
}

const made = (format) => labfmt(["new", "-", "-o", "-"], labfmt(["new", "--template", format]));

test("a file is plotted, read at the cursor, edited and downloaded", async () => {
  const path = await open("runup.dat", made("sdf"));
  await page.waitForSelector("#figure canvas");
  await page.focus("#figure");
  await page.keyboard.press("ArrowRight");
  await shows("#legend", "in scan 20, 1600 rpm");
  const isPainted = await page.$eval(
    "#figure canvas",
    (canvas) => canvas.getContext("2d").getImageData(300, 100, 1, 1).data[3],
  );
  assert.equal(isPainted, 255);

  await page.click("#fields-tab");
  await page.type("#search", "measurement.title");
  await shows("#search-note", "found");
  await page.keyboard.press("Enter");
  await shows("#inspector h2", "measurement.title");
  await page.keyboard.press("Enter");
  await page.waitForSelector(".editor input");
  await page.keyboard.type("In Firefox");
  await assertDownloads("#download", "Downloaded", labfmt(["set", path, "measurement.title=In Firefox", "-o", "-"]));
});

test("a damaged file is repaired", async () => {
  const path = await open("cut.frf", made("star").subarray(0, -100));
  await page.click("#repair");
  await shows("#message", "Repaired");
  await assertDownloads("#download", "Downloaded", labfmt(["repair", path, "-o", "-"]));
});

test("a table becomes an instrument's file", async () => {
  const path = await open("load.csv", "load (N)\n1.5\n-2\n0.25\n");
  await page.type("#import-rate", "1000");
  await page.keyboard.press("Tab");
  await page.waitForFunction(() => !document.querySelector("#import .asked"));
  await page.click("#export");
  await page.waitForSelector("#export-dialog[open]");
  await page.select("#export-target", "xmx");
  const expected = labfmt(["convert", path, "--rate", "1000", "--to", "xmx", "-o", "-"]);
  await assertDownloads("#export-dialog .primary", "Exported load.xmx", expected);
});
