/** Painting a heat map. */

import type uPlot from "uplot";
import type { HeatMap, Span } from "../protocol";
import { clamp } from "../words";

/** From dark to light, as in the command's plots. */
const RAMP = [
  [20, 12, 60],
  [60, 70, 150],
  [30, 150, 140],
  [130, 205, 80],
  [250, 235, 60],
];

export const HEAT_GRADIENT = `linear-gradient(to right, ${RAMP.map((colour) => `rgb(${colour})`)})`;

/** A pixel for each cell, with the last scan on top. */
export function heatImage({ x, rows }: HeatMap, { low, high }: Span): HTMLCanvasElement {
  const image = new ImageData(Math.max(1, x.length), Math.max(1, rows.length));
  rows.toReversed().forEach((row, y) => {
    row.forEach((value, column) => {
      if (value === null) return;
      const at = clamp(high > low ? (value - low) / (high - low) : 0.5, 0, 1) * (RAMP.length - 1);
      const step = Math.min(Math.floor(at), RAMP.length - 2);
      const [below = [], above = []] = RAMP.slice(step);
      const colour = below.map((part, index) => part + ((above[index] ?? 0) - part) * (at - step));
      image.data.set([...colour, 255], 4 * (y * x.length + column));
    });
  });
  const canvas = Object.assign(document.createElement("canvas"), { width: image.width, height: image.height });
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas;
}

/** Stretches each column halfway to its neighbours, since x need not be even. */
export function paintHeat({ ctx, bbox }: uPlot, image: HTMLCanvasElement, middles: number[]): void {
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
  ctx.imageSmoothingEnabled = false;
  middles.forEach((middle, column) => {
    const [before, after] = [middles[column - 1], middles[column + 1]];
    const mirrored = (other: number | undefined, reach: number): number => 2 * middle - (other ?? middle - reach);
    const from = Math.round((middle + (before ?? mirrored(after, -2 * bbox.width))) / 2);
    const to = Math.round((middle + (after ?? mirrored(before, 2 * bbox.width))) / 2);
    ctx.drawImage(image, column, 0, 1, image.height, Math.min(from, to), bbox.top, Math.abs(to - from), bbox.height);
  });
  ctx.restore();
}
