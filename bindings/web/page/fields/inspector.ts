/** All that is known of the selected field. */

import { button, byId, type Child, fill, make, withNames } from "../dom";
import { sentence } from "../findings";
import type { Field, Finding, Row } from "../protocol";
import { counted, hex } from "../words";

function facts(row: Row, field: Field | undefined): Child[] {
  const bits = field?.info?.bits;
  const codes = field?.choices.flatMap(([name, number]) => [
    make("span", "code", make("b", "", `${number}`), name),
    " ",
  ]);
  const entries: [string, Child[] | undefined][] = [
    ["Value", field && [make("code", "", field.value), row.unit && ` ${row.unit}`]],
    ["Was", typeof field?.original === "string" ? [make("code", "", field.original || "(empty)")] : undefined],
    ["Hidden text", field?.hidden ? [make("code", "", field.hidden)] : undefined],
    [
      "Stored",
      [
        field?.info && `${field.info.type}, `,
        bits ? `${counted(bits, "bit")} of ` : "",
        `${counted(row.size, "byte")} at ${row.offset} (0x${hex(row.offset)})`,
      ],
    ],
    ["Vendor's name", field?.info?.vendor_name ? [make("code", "", field.info.vendor_name)] : undefined],
    ["Codes", field?.info?.type === "code" ? codes : undefined],
  ];
  return entries.flatMap(([name, content]) => (content ? [make("dt", "", name), make("dd", "", ...content)] : []));
}

export function inspect(row: Row | undefined, field: Field | undefined, findings: Finding[], edit: () => void): void {
  if (!row) {
    fill(byId("inspector"), make("p", "hint", "Choose a field, or a byte, to see what it means and to edit it."));
    return;
  }
  fill(
    byId("inspector"),
    make("div", "heading", make("h2", "", row.path), field?.is_editable && button("", edit, "Edit")),
    ...findings.map((finding) => make("p", finding.severity, `${finding.severity}: ${sentence(finding)}`)),
    row.meaning && make("p", "", ...withNames(row.meaning)),
    make("dl", "", ...facts(row, field)),
  );
}
