/** One panel of the plot, drawn by uPlot. The crate has put every line, cell and tick in its place. */

import uPlot from "uplot";
import type { Cursor, Drawing, Interval, Line, Scale } from "../protocol";
import { clamp } from "../words";
import { heatImage, paintHeat } from "./heat";

const COLOURS = 8;
const Y_AXIS_WIDTH = 60;
const CAPTION_WIDTH = 20;
const RIGHT_MARGIN = 28;
export const MARGINS = Y_AXIS_WIDTH + CAPTION_WIDTH + RIGHT_MARGIN;
export const X_AXIS_HEIGHT = 46;
/** A canvas drops a line to a point much further off than this. */
const FAR = 1e7;

export interface Listener {
  onCursor(cursor: Cursor | undefined): void;
  /** As shares of the width. */
  onSelect(shares: Interval): void;
}

function themed(name: string): string {
  return getComputedStyle(document.body).getPropertyValue(`--${name}`);
}

export function colourOf({ colour }: Line): string {
  return themed(`curve-${colour % COLOURS}`);
}

export class Chart {
  private readonly plot: uPlot;
  private image: HTMLCanvasElement | undefined;
  /** The places that are in sight. They are 0 and 1, but for a moment after a zoom. */
  private inSight: Interval = [0, 1];

  constructor(
    parent: HTMLElement,
    public drawing: Drawing,
    private x: Scale,
    isLowest: boolean,
    listener: Listener,
  ) {
    const series = drawing.lines.map(
      (line, index): uPlot.Series => ({
        stroke: colourOf(line),
        // A dense zigzag is drawn far sooner as a hairline.
        width: line.points.length > parent.clientWidth ? 1 : 1.25,
        cap: "round",
        facets: [{ scale: "x" }, { scale: "y" }],
        paths: () => ({ stroke: this.path(index) }),
      }),
    );
    const xAxis = isLowest
      ? { labelSize: 22, size: X_AXIS_HEIGHT - 22 }
      : { size: 0, labelSize: 0, label: "", values: () => [] };
    const options: uPlot.Options = {
      mode: 2,
      width: parent.clientWidth,
      height: 100,
      padding: [8, RIGHT_MARGIN, isLowest ? 0 : 8, 0],
      legend: { show: false },
      // Left to itself, uPlot rounds a range outwards, and the ticks would no longer be beside their data.
      scales: { x: { time: false, range: () => this.inSight }, y: { range: [0, 1] } },
      axes: [
        { ...this.axis(() => this.x), ...xAxis },
        {
          ...this.axis(() => this.drawing.y),
          size: Y_AXIS_WIDTH,
          labelSize: CAPTION_WIDTH,
          ...(drawing.style === "logic" && { grid: { show: false } }),
        },
      ],
      series: [{}, ...series],
      cursor: {
        y: drawing.cells !== null,
        points: { show: false },
        dataIdx: () => null,
        drag: { x: true, y: false, setScale: false, dist: 4 },
        bind: { dblclick: () => null },
      },
      hooks: { draw: [() => this.paintCells()], setSelect: [(plot: uPlot) => this.finishSelection(plot, listener)] },
    };
    // The typings know only the layout of mode 1. The paths do not look at this data, but there must be some.
    const data = [null, ...series.map(() => [[0], [0]])];
    this.plot = new uPlot(options, data as unknown as uPlot.AlignedData, parent);
    const { over } = this.plot;
    over.addEventListener("mousemove", ({ clientX, clientY }) => {
      const { left, bottom, width, height } = this.area;
      listener.onCursor({ across: (clientX - left) / width, up: (bottom - clientY) / height });
    });
    over.addEventListener("mouseleave", () => listener.onCursor(undefined));
  }

  /** Where the curves are, without the axes. */
  get area(): DOMRect {
    return this.plot.over.getBoundingClientRect();
  }

  resize(width: number, height: number): void {
    this.plot.setSize({ width, height });
  }

  show(drawing: Drawing, x: Scale): void {
    this.drawing = drawing;
    this.x = x;
    this.image = drawing.cells ? heatImage(drawing.cells) : undefined;
    this.stretch([0, 1]);
  }

  /** Shows these places across its width, until the crate sends a picture of them. */
  stretch(places: Interval): void {
    this.inSight = places;
    this.plot.setScale("x", { min: places[0], max: places[1] });
    this.plot.redraw(true, true);
  }

  /** It draws its own cursor at the mouse, unless that is to be on a cell. */
  showCursor(cursor: Cursor | undefined): void {
    const { clientWidth, clientHeight } = this.plot.over;
    const isDragging = this.plot.select.width > 0;
    if (isDragging) return;
    const at = cursor
      ? { left: cursor.across * clientWidth, top: (1 - cursor.up) * clientHeight }
      : { left: -10, top: -10 };
    this.plot.setCursor(at, false);
  }

  destroy(): void {
    this.plot.destroy();
  }

  private finishSelection(plot: uPlot, listener: Listener): void {
    const { left, width } = plot.select;
    plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
    if (width > 0) listener.onSelect([left / plot.over.clientWidth, (left + width) / plot.over.clientWidth]);
  }

  private axis(scale: () => Scale): uPlot.Axis {
    const font = `12px ${themed("font")}`;
    const ticks = (low: number, high: number): Scale["ticks"] =>
      scale().ticks.filter(({ place }) => place >= low && place <= high);
    return {
      stroke: themed("muted"),
      font,
      labelFont: font,
      label: () => scale().caption,
      grid: { stroke: themed("grid"), width: 1 },
      ticks: { show: false },
      space: 1,
      splits: (_, __, low, high) => ticks(low, high).map(({ place }) => place),
      filter: (_, places) => places,
      values: (_, places) => places.map((place) => ticks(place, place)[0]?.label ?? ""),
    };
  }

  private pixel(place: number | null, key: "x" | "y"): number {
    return place === null ? Number.NaN : clamp(this.plot.valToPos(place, key, true), -FAR, FAR);
  }

  private path(index: number): Path2D {
    const path = new Path2D();
    const points = this.drawing.lines[index]?.points ?? [];
    const isSparse = this.drawing.style !== "logic" && points.length < this.plot.bbox.width / 12;
    const dot = isSparse ? 1.5 * devicePixelRatio : 0;
    let isBroken = true;
    for (const [across, up] of points) {
      const x = this.pixel(across, "x");
      const y = this.pixel(up, "y");
      // A path passes over what is not a number.
      if (isBroken) path.moveTo(x - 0.1, y);
      path.lineTo(x, y);
      if (dot) {
        path.rect(x - dot, y - dot, 2 * dot, 2 * dot);
        path.moveTo(x, y);
      }
      isBroken = Number.isNaN(x + y);
    }
    return path;
  }

  private paintCells(): void {
    const { cells } = this.drawing;
    if (!this.image || !cells) return;
    const columns = cells.column_edges.map((edge) => this.pixel(edge, "x"));
    const rows = cells.row_edges.map((edge) => this.pixel(edge, "y"));
    paintHeat(this.plot, this.image, columns, rows);
  }
}
