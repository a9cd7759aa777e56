/** The curves' names, and their values at the cursor. */

import { type Child, make } from "../dom";
import type { Curve, HeatMap, Numbers } from "../protocol";
import { clamp } from "../words";
import { type Chart, colourOf } from "./chart";
import { HEAT_GRADIENT } from "./heat";
import type { Scale } from "./scale";

export interface Cursor {
  /** Its place on the x scale, and the width of a pixel there. */
  place: number;
  pixel: number;
  /** Its share of the panel's height, from the bottom. */
  up: number;
}

const DIGITS = 5;

function distances(xs: Numbers, x: Scale, place: number): number[] {
  return xs.map((value) => (value === null ? Number.POSITIVE_INFINITY : Math.abs(x.place(value) - place)));
}

function nearest(distances: number[]): number {
  return distances.reduce((best, distance, index) => (distance < (distances[best] ?? 0) ? index : best), 0);
}

/** The nearest point's value, or where a pixel has several points, its least and greatest. */
function curveReading(curve: Curve, chart: Chart, x: Scale, { place, pixel }: Cursor): string {
  const away = distances(curve.x, x, place);
  const held = curve.x.findLastIndex((value) => value !== null && x.place(value) <= place);
  const closest = chart.panel.style === "logic" ? held : nearest(away);
  const within = curve.y.filter((_, index) => (away[index] ?? pixel * 2) <= pixel || index === closest);
  const values = within.filter((value) => value !== null);
  return values.length > 0 ? chart.values.reading(Math.min(...values), DIGITS, Math.max(...values)) : "–";
}

function mapReading({ x: xs, rows, scans, scan_unit }: HeatMap, chart: Chart, x: Scale, { place, up }: Cursor): string {
  const row = clamp(Math.floor(up * rows.length), 0, rows.length - 1);
  const value = rows[row]?.[nearest(distances(xs, x, place))];
  const scan = chart.y.reading(scans.low + ((row + 0.5) / rows.length) * (scans.high - scans.low), DIGITS);
  return `${typeof value === "number" ? chart.values.reading(value, DIGITS) : "–"} ${scan_unit ? "at" : "in scan"} ${scan}`;
}

function swatch(className: string, background: string): HTMLElement {
  const element = make("span", className);
  element.style.background = background;
  return element;
}

function entry(...children: Child[]): HTMLElement {
  return make("li", "", ...children);
}

/** The x of the point nearest the cursor, with the digits that tell it from the next pixel's. */
export function xReading([chart]: Chart[], x: Scale, { place, pixel }: Cursor): string {
  const xs = chart?.panel.map?.x ?? chart?.panel.curves[0]?.x ?? [];
  const value = xs[nearest(distances(xs, x, place))] ?? x.value(place);
  const digits = Math.ceil(Math.log10(Math.abs(value / (x.value(place + pixel) - x.value(place))) + 1)) + 2;
  return x.reading(value, clamp(digits || DIGITS, DIGITS, 15));
}

export function legend(charts: Chart[], x: Scale, cursor: Cursor | undefined): HTMLElement[] {
  const entries = new Map<number, HTMLElement>();
  for (const chart of charts) {
    const { curves, map, values } = chart.panel;
    for (const curve of curves) {
      const key = map
        ? make(
            "span",
            "ramp",
            chart.values.reading(values.low, 3),
            swatch("", HEAT_GRADIENT),
            chart.values.reading(values.high, 3),
          )
        : swatch("swatch", colourOf(curve));
      const own = entries.get(curve.colour) ?? entry(key, make("span", "name", curve.name));
      const reading = cursor && (map ? mapReading(map, chart, x, cursor) : curveReading(curve, chart, x, cursor));
      own.append(make("output", chart.panel.style, reading));
      entries.set(curve.colour, own);
    }
  }
  return [...entries.values()];
}
