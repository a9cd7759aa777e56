/** What `check` found, each leading to its field and bytes. */

import { button, byId, fill, make, withNames } from "./dom";
import type { Finding, Overview } from "./protocol";
import { counted, hex } from "./words";

export function sentence({ message, count }: Finding): string {
  return count > 1 ? `${message} (the first of ${count.toLocaleString("en")} like this)` : message;
}

export function showFindings({ findings, shortfalls }: Overview, goTo: (finding: Finding) => void): void {
  const errors = findings.filter((finding) => finding.severity === "error").length;
  const badge = byId("finding-count");
  badge.textContent = findings.length > 0 ? String(findings.length) : "";
  badge.className = `badge ${errors > 0 ? "error" : "warning"}`;

  const warnings = findings.length - errors;
  const tally = [errors > 0 && counted(errors, "error"), warnings > 0 && counted(warnings, "warning")];
  byId("verdict").textContent = tally.filter(Boolean).join(" and ") || "Nothing is wrong or unusual in this file";
  byId("severities").hidden = findings.length === 0;
  const entry = (finding: Finding): HTMLElement => {
    const place = make(
      "span",
      "place",
      make("code", "", finding.path),
      ` at byte ${finding.offset} (0x${hex(finding.offset)}) · ${finding.code}`,
    );
    const severity = make("span", `badge ${finding.severity}`, finding.severity);
    return make(
      "li",
      "",
      button("finding", () => goTo(finding), severity, make("span", "", sentence(finding)), place),
    );
  };
  fill(byId("finding-list"), ...findings.map(entry));

  byId("losses").hidden = shortfalls.length === 0;
  fill(byId("loss-list"), ...shortfalls.map((line) => make("li", "", ...withNames(line))));
}
