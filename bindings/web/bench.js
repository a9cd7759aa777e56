// Times a 100 MB recording from being chosen to being plotted, then a zoom and a scroll.
// node bench.js [FOLDER], where the recordings are then kept for another run.

import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { chromium } from "@playwright/test";
import { labfmt, launchOptions, pageUrl } from "./tests/programs.js";

const RUNS = 3;
const SIGNAL = '[{ type = "sine", frequency = 3 }, { type = "noise", rms = 0.1, seed = 1 }]';
const RECORDINGS = [
  { format: "xmx", variant: "event-id-1", ids: [1, 2, 3, 4].map((n) => `e1.g1.m1.c${n}`), points: 6_250_000 },
  { format: "siglent-bin", variant: "2018", ids: ["C1", "C2"], points: 50_000_000 },
];

function build({ format, variant, ids, points }, path) {
  const traces = ids.map(
    (id) => `[[trace]]\nid = "${id}"\naxis = { rate = 1e6, points = ${points} }\nsignal = ${SIGNAL}`,
  );
  labfmt(["new", "-", "-o", path], [`version = 1\nformat = "${format}"\nvariant = "${variant}"`, ...traces].join("\n"));
}

/** Milliseconds from the start of `act` until the page has a plot, is idle, and has drawn a frame. */
async function timed(page, act) {
  const start = performance.now();
  await act();
  await page.evaluate(async () => {
    do await new Promise(requestAnimationFrame);
    while (document.body.ariaBusy === "true" || !document.querySelector("#figure canvas"));
    await new Promise(requestAnimationFrame);
  });
  return performance.now() - start;
}

/** Milliseconds for each frame, while the bytes scroll by a long way in each. */
function scrolling(page) {
  return page.locator("#hex").evaluate(async (list) => {
    const [frames, start] = [60, performance.now()];
    for (let frame = 0; frame < frames; frame++) {
      list.scrollTop = (list.scrollHeight * frame) / frames;
      await new Promise(requestAnimationFrame);
    }
    return (performance.now() - start) / frames;
  });
}

async function measure(browser, path) {
  const page = await browser.newPage();
  await page.goto(pageUrl);
  await page.locator("#templates button").first().waitFor();
  const plot = await timed(page, () => page.locator("#chooser").setInputFiles(path));
  const zoom = await timed(page, () => page.locator("#figure").press("+"));
  await page.locator("#fields-tab").click();
  const frame = await scrolling(page);
  await page.close();
  return { plot, zoom, frame };
}

const folder = process.argv[2] ?? mkdtempSync(join(tmpdir(), "labfmt-"));
const browser = await chromium.launch(launchOptions);
console.log(`page: ${statSync(new URL(pageUrl)).size} bytes`);
for (const recording of RECORDINGS) {
  const path = join(folder, recording.format);
  if (!statSync(path, { throwIfNoEntry: false })) build(recording, path);
  const runs = [];
  while (runs.length < RUNS) runs.push(await measure(browser, path));
  const median = (key) => `${key} ${Math.round(runs.map((run) => run[key]).sort((a, b) => a - b)[RUNS >> 1])} ms`;
  console.log(`${recording.format}, ${statSync(path).size} bytes: ${["plot", "zoom", "frame"].map(median).join(", ")}`);
}
await browser.close();
if (!process.argv[2]) rmSync(folder, { recursive: true });
