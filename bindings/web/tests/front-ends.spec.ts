/** One table of jobs through the command, Python and the page. LABFMT_PACKAGE is a Python that has the package. */

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { downloaded, expect, json, labfmt, open, press, template, test, written } from "./support";

const python = process.env.LABFMT_PACKAGE;
const script = `
import json, sys, warnings, labfmt
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    labfmt.convert(sys.argv[1], sys.argv[2], to=sys.argv[3], all_points=sys.argv[4] == "true")
print(json.dumps([w.message.code for w in caught if w.category is not labfmt.InformationWarning]))
`;

const jobs = [
  { format: "sdf", targets: ["csv", "npz", "uff", "sdf"] },
  { format: "sdf", targets: ["mat"], allPoints: true, edit: "measurement.stop_index=300" },
  { format: "star", targets: ["uff58b", "sdf", "star"] },
  { format: "sdd", targets: ["fits", "sdf"] },
  { format: "xmx", targets: ["wav", "sdf"] },
  { format: "siglent-bin", targets: ["sr", "vcd", "xmx"], cut: 100 },
  { format: "siglent-mlg", targets: ["npy", "xmx", "siglent-bin"] },
];

for (const { format, targets, allPoints = false, cut = 0, edit } of jobs) {
  test(`${format} to ${targets} has the same bytes and codes everywhere`, async ({ page }) => {
    test.skip(!python, "LABFMT_PACKAGE is not set");
    const whole = edit ? labfmt(["set", template(format), edit, "-o", "-"]) : readFileSync(template(format));
    const path = written("input", whole.subarray(0, whole.length - cut));
    await open(page, path);
    for (const target of targets) {
      const output = test.info().outputPath("output");
      const flags = allPoints ? ["--all-points"] : [];
      const { notes } = json("convert", path, "--to", target, "-o", output, "--force", ...flags);
      const bytes = readFileSync(output);

      const warned = execFileSync(python, ["-c", script, path, output, target, String(allPoints)]);
      const losses = notes.filter((note) => note.class !== "information");
      expect(JSON.parse(warned.toString()), target).toEqual(losses.map((note) => note.code));
      expect(Buffer.compare(readFileSync(output), bytes), target).toBe(0);

      await press(page, "Export…");
      await page.locator("#export-target").selectOption(target);
      if (allPoints) await page.locator("#export-all-points").check();
      expect(Buffer.compare((await downloaded(page, "Export")).bytes, bytes), target).toBe(0);
      const codes = notes.map((note) => note.code).join(" ");
      await expect(page.locator("#message .message"), target).toHaveAttribute("data-codes", codes);
    }
  });
}
