/** Where the cursor goes: on a heat map from cell to cell, and on curves from point to point. */

import type { Cursor, Drawing } from "../protocol";
import { clamp } from "../words";

/** A key moves the cursor along curves by at least this share of the width. */
const LEAST_STEP = 1 / 200;

/** The middles of the parts between `edges`, as far as they are in sight, in rising order. */
function middles(edges: number[]): number[] {
  const inSight = edges.map((edge) => clamp(edge, 0, 1)).toSorted((a, b) => a - b);
  return inSight.flatMap((end, index) => {
    const start = inSight[index - 1] ?? end;
    return start < end ? [(start + end) / 2] : [];
  });
}

/** The middle of the part that has `place`, or of the one so many `steps` from that. */
function onCell(edges: number[], place: number, steps: number): number {
  const all = middles(edges);
  const inner = [...new Set(edges.filter((edge) => edge > 0 && edge < 1))];
  const passed = inner.filter((edge) => edge <= place).length;
  // The cells need not reach the left or the bottom.
  const lacking = Math.min(...edges) > 0 ? 1 : 0;
  return all[clamp(passed - lacking + steps, 0, all.length - 1)] ?? place;
}

export function snapped({ across, up }: Cursor, [first]: Drawing[], sideways = 0, upwards = 0): Cursor {
  if (!first?.cells) return { across, up };
  return { across: onCell(first.cells.column_edges, across, sideways), up: onCell(first.cells.row_edges, up, upwards) };
}

/** The cursor after an arrow key. It is beyond 0 or 1 if there is nothing more in sight that way. */
export function stepped(cursor: Cursor, drawings: Drawing[], sideways: number, upwards: number): Cursor {
  if (drawings[0]?.cells) {
    const next = snapped(cursor, drawings, sideways, upwards);
    const isStuck = sideways !== 0 && next.across === cursor.across;
    return isStuck ? { ...next, across: next.across + sideways } : next;
  }
  const distances = drawings
    .flatMap(({ lines }) => lines.flatMap(({ points }) => points))
    .map(([across]) => sideways * ((across ?? cursor.across) - cursor.across))
    .filter((distance) => distance >= LEAST_STEP * 0.999);
  const distance = distances.reduce((a, b) => Math.min(a, b), 1);
  return { ...cursor, across: cursor.across + sideways * distance };
}
