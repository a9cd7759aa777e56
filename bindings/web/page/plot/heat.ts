/** Painting a heat map. */

import type uPlot from "uplot";
import type { Cells } from "../protocol";

/** From dark to light, as in the command's plots. */
const RAMP = [
  [20, 12, 60],
  [60, 70, 150],
  [30, 150, 140],
  [130, 205, 80],
  [250, 235, 60],
];

export const HEAT_GRADIENT = `linear-gradient(to right, ${RAMP.map((colour) => `rgb(${colour})`)})`;

function canvasOf(width: number, height: number): HTMLCanvasElement {
  return Object.assign(document.createElement("canvas"), { width: Math.max(1, width), height: Math.max(1, height) });
}

/** A pixel for each cell, with the first row on top. */
export function heatImage({ shades }: Cells): HTMLCanvasElement {
  const canvas = canvasOf(shades[0]?.length ?? 0, shades.length);
  const image = new ImageData(canvas.width, canvas.height);
  shades.forEach((row, y) => {
    row.forEach((shade, column) => {
      if (shade === null) return;
      const at = shade * (RAMP.length - 1);
      const step = Math.min(Math.floor(at), RAMP.length - 2);
      const [below = [], above = []] = RAMP.slice(step);
      const colour = below.map((part, index) => part + ((above[index] ?? 0) - part) * (at - step));
      image.data.set([...colour, 255], 4 * (y * canvas.width + column));
    });
  });
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas;
}

/** Each part's first pixel and its count of them, between edges that rise or fall. */
function parts(edges: number[]): [start: number, size: number][] {
  const whole = edges.map(Math.round);
  return whole
    .slice(1)
    .map((end, index) => [Math.min(whole[index] ?? end, end), Math.abs(end - (whole[index] ?? end))]);
}

/** Stretches the rows to their edges, and then the columns to theirs, since neither need be even. */
export function paintHeat({ ctx, bbox }: uPlot, image: HTMLCanvasElement, columns: number[], rows: number[]): void {
  const tall = canvasOf(image.width, ctx.canvas.height);
  const pen = tall.getContext("2d");
  if (!pen) return;
  pen.imageSmoothingEnabled = false;
  for (const [row, [top, height]] of parts(rows).entries()) {
    pen.drawImage(image, 0, row, image.width, 1, 0, top, image.width, height);
  }
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
  ctx.imageSmoothingEnabled = false;
  for (const [column, [left, width]] of parts(columns).entries()) {
    ctx.drawImage(tall, column, 0, 1, tall.height, left, 0, width, tall.height);
  }
  ctx.restore();
}
