// Where the tests and the benchmark find the page, the browser and the command.

import { execFileSync, spawnSync } from "node:child_process";
import { pathToFileURL } from "node:url";

const built = new URL("../dist/labfmt.html", import.meta.url);
export const pageUrl = (process.env.LABFMT_PAGE ? pathToFileURL(process.env.LABFMT_PAGE) : built).href;

function onPath(...names) {
  return execFileSync("sh", ["-c", names.map((name) => `command -v ${name}`).join(" || ")])
    .toString()
    .trim();
}

export const launchOptions = { executablePath: process.env.CHROMIUM ?? onPath("chromium") };

export function firefoxPath() {
  return process.env.FIREFOX ?? onPath("firefox-esr", "firefox");
}

/** Runs the command. Exit code 1 only says that a file is damaged. */
export function labfmt(args, input) {
  const run = spawnSync(process.env.LABFMT ?? "labfmt", args, { input, maxBuffer: 1 << 30 });
  if (run.status !== 0 && run.status !== 1) throw run.error ?? new Error(run.stderr.toString());
  return run.stdout;
}
