/** The curves' names, and their values at the cursor. */

import { make } from "../dom";
import type { Drawing, Line, Readout } from "../protocol";
import { colourOf } from "./chart";
import { HEAT_GRADIENT } from "./heat";

function swatch(className: string, background: string): HTMLElement {
  const element = make("span", className);
  element.style.background = background;
  return element;
}

function entry({ cells }: Drawing, line: Line): HTMLElement {
  const key = cells
    ? make("span", "ramp", cells.ends[0], swatch("", HEAT_GRADIENT), cells.ends[1])
    : swatch("swatch", colourOf(line));
  const name = Object.assign(make("span", "name", line.name), { title: line.name });
  return make("li", cells ? "map" : "", key, name, make("span", "readings"));
}

/** A magnitude and its phase have one colour, and share an entry. */
export function legend(drawings: Drawing[], readout: Readout | undefined): HTMLElement[] {
  const entries = new Map<number, HTMLElement>();
  for (const [panel, drawing] of drawings.entries()) {
    for (const [index, line] of drawing.lines.entries()) {
      const own = entries.get(line.colour) ?? entry(drawing, line);
      entries.set(line.colour, own);
      const point = readout?.points[panel]?.[index];
      const hasOwnX = point && point.x !== readout?.x && drawing.style !== "phase";
      const words = [point?.value, point?.scan && `in ${point.scan}`, hasOwnX && `at ${point.x}`];
      const text = words.filter(Boolean).join(" ");
      own.lastElementChild?.append(Object.assign(make("output", drawing.style, text), { title: text }));
    }
  }
  return [...entries.values()];
}
