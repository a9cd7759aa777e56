/** Panels over one x axis, with their zoom and cursor. */

import { byId, fill, handleKey } from "../dom";
import { type Engine, latest } from "../engine";
import type { Cursor, Drawing, Interval, Plot, Readout, Span } from "../protocol";
import { clamp } from "../words";
import { Chart, MARGINS, X_AXIS_HEIGHT } from "./chart";
import { snapped, stepped } from "./cursor";
import { legend } from "./legend";

const SHORTEST_PANEL = 30;
const TALLEST_LANE = 64;
const MIDDLE: Cursor = { across: 0.5, up: 0.5 };

/** A span's ends, on a scale on which zooming is even. */
function evenly({ low, high, is_logarithmic }: Span): Interval {
  return is_logarithmic ? [Math.log10(low), Math.log10(high)] : [low, high];
}

export class Figure {
  private readonly element = byId("figure");
  private charts: Chart[] = [];
  private isLogarithmic = false;
  /** Each as `evenly` gives it: all of x, what the charts have a picture of, and what is in sight. */
  private whole: Interval = [0, 1];
  private drawn: Interval = this.whole;
  private inSight: Interval = this.whole;
  private cursor: Cursor | undefined;

  /** `onZoom` is to fetch the plot again. */
  constructor(
    private readonly engine: Engine,
    private readonly onZoom: () => void,
  ) {
    this.element.addEventListener("wheel", (event) => this.followWheel(event), { passive: false });
    this.element.ondblclick = byId("zoom-fit").onclick = (): void => this.zoomTo(this.whole);
    byId("zoom-in").onclick = (): void => this.zoomBy(0.5, 0.5);
    byId("zoom-out").onclick = (): void => this.zoomBy(2, 0.5);
    this.element.onkeydown = (event): void => {
      const zoom = (factor: number) => (): void => this.zoomBy(factor, this.cursor?.across ?? 0.5);
      const sideways = (sign: number) => (): void => (event.shiftKey ? this.pan(sign / 4) : this.stepCursor(sign, 0));
      handleKey(event, {
        "+": zoom(0.5),
        "=": zoom(0.5),
        "-": zoom(2),
        0: () => this.zoomTo(this.whole),
        ArrowLeft: sideways(-1),
        ArrowRight: sideways(1),
        ...(this.drawings[0]?.cells && {
          ArrowDown: () => this.stepCursor(0, -1),
          ArrowUp: () => this.stepCursor(0, 1),
        }),
      });
    };
  }

  /** The x in sight, unless that is all of it. */
  get zoom(): Interval | null {
    if (this.inSight === this.whole) return null;
    const [low, high] = this.inSight;
    return this.isLogarithmic ? [10 ** low, 10 ** high] : [low, high];
  }

  /** The width that the curves have. */
  get room(): number {
    return Math.max(1, this.element.clientWidth - MARGINS);
  }

  /** Makes its panels anew. */
  build(plot: Plot): void {
    for (const chart of this.charts) chart.destroy();
    const listener = {
      onCursor: (cursor: Cursor | undefined): void => this.moveCursor(cursor && snapped(cursor, this.drawings)),
      onSelect: ([from, to]: Interval): void => this.zoomTo([this.at(from), this.at(to)]),
    };
    const { x, drawings } = plot.picture;
    this.charts = drawings.map((drawing) => new Chart(this.element, drawing, x, drawing === drawings.at(-1), listener));
    this.resize();
    this.update(plot);
  }

  /** Takes a new picture of the same panels. */
  update({ whole, picture: { x, drawings } }: Plot): void {
    this.isLogarithmic = whole.is_logarithmic;
    this.whole = evenly(whole);
    this.drawn = this.inSight = whole.low === x.span.low && whole.high === x.span.high ? this.whole : evenly(x.span);
    for (const [index, drawing] of drawings.entries()) this.charts[index]?.show(drawing, x);
    this.showReadout(undefined);
    this.moveCursor(this.cursor && snapped(this.cursor, drawings));
    this.enableButtons();
  }

  clear(): void {
    for (const chart of this.charts) chart.destroy();
    this.charts = [];
    this.inSight = this.whole;
    this.moveCursor(undefined);
    this.enableButtons();
  }

  resize(): void {
    const { clientWidth, clientHeight } = this.element;
    const share = (clientHeight - X_AXIS_HEIGHT) / this.drawings.reduce((sum, { weight }) => sum + weight, 0);
    for (const chart of this.charts) {
      const { style, lines, weight } = chart.drawing;
      const tallest = style === "logic" ? TALLEST_LANE * (lines.length + 0.25) : clientHeight;
      const height = clamp(Math.floor(share * weight), SHORTEST_PANEL, tallest);
      chart.resize(clientWidth, height + (chart === this.charts.at(-1) ? X_AXIS_HEIGHT : 0));
    }
  }

  private get drawings(): Drawing[] {
    return this.charts.map(({ drawing }) => drawing);
  }

  private get width(): number {
    return this.inSight[1] - this.inSight[0];
  }

  /** The x at a share of the width. */
  private at(share: number): number {
    return this.inSight[0] + share * this.width;
  }

  private enableButtons(): void {
    const isEmpty = this.charts.length === 0;
    byId("zoom-in", HTMLButtonElement).disabled = isEmpty;
    for (const id of ["zoom-out", "zoom-fit"]) byId(id, HTMLButtonElement).disabled = isEmpty || !this.zoom;
  }

  private zoomTo([from, to]: Interval): void {
    const [first, last] = this.whole;
    // Any closer, and ticks would need more digits than a number has.
    const width = Math.max(to - from, Math.max(Math.abs(first), Math.abs(last)) * 1e-11);
    const start = clamp(from, first, last - width);
    this.inSight = width >= last - first ? this.whole : [start, start + width];
    const placeOf = (x: number): number => (x - this.drawn[0]) / (this.drawn[1] - this.drawn[0]);
    for (const chart of this.charts) chart.stretch([placeOf(this.inSight[0]), placeOf(this.inSight[1])]);
    this.enableButtons();
    this.onZoom();
  }

  private zoomBy(factor: number, about: number): void {
    const start = this.at(about * (1 - factor));
    this.zoomTo([start, start + this.width * factor]);
  }

  private pan(share: number): void {
    if (this.zoom) this.zoomTo([this.at(share), this.at(1 + share)]);
  }

  private followWheel(event: WheelEvent): void {
    const area = this.charts[0]?.area;
    if (!area) return;
    event.preventDefault();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
    const isSideways = event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY);
    if (isSideways) this.pan(((event.deltaX || event.deltaY) * pixels) / area.width);
    else this.zoomBy(2 ** ((event.deltaY * pixels) / 200), clamp((event.clientX - area.left) / area.width, 0, 1));
  }

  private stepCursor(sideways: number, upwards: number): void {
    const next = this.cursor ? stepped(this.cursor, this.drawings, sideways, upwards) : snapped(MIDDLE, this.drawings);
    if (next.across >= 0 && next.across <= 1) this.moveCursor(next);
    else this.pan(sideways / 20);
  }

  private moveCursor(cursor: Cursor | undefined): void {
    this.cursor = cursor;
    for (const chart of this.charts) chart.showCursor(cursor);
    if (cursor) this.fetchReadout();
    else this.showReadout(undefined);
  }

  private readonly fetchReadout = latest(
    () => this.engine.ask("readout", this.cursor ?? MIDDLE),
    (readout) => this.showReadout(this.cursor && readout),
    () => this.showReadout(undefined),
  );

  private showReadout(readout: Readout | undefined): void {
    fill(byId("legend"), ...legend(this.drawings, readout));
    byId("cursor-x").textContent = readout?.x ?? "";
  }
}
