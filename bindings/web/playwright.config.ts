import { defineConfig } from "@playwright/test";
import { launchOptions } from "./tests/programs.js";

export default defineConfig({
  testDir: "tests",
  fullyParallel: true,
  workers: 2,
  timeout: 240_000,
  expect: { timeout: 30_000 },
  reporter: "list",
  use: { launchOptions, viewport: { width: 1280, height: 720 } },
});
