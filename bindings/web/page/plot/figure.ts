/** Panels over one x axis, with their zoom and cursor. */

import { byId, fill, handleKey } from "../dom";
import type { Interval, Panel, Plot } from "../protocol";
import { clamp } from "../words";
import { Chart, X_AXIS_HEIGHT } from "./chart";
import { legend, xReading } from "./legend";
import { Scale } from "./scale";

const SHORTEST_PANEL = 30;
const TALLEST_LANE = 64;

function weight({ style, curves }: Panel): number {
  return style === "logic" ? 0.08 + 0.09 * curves.length : style === "phase" ? 0.55 : 1;
}

export class Figure {
  private readonly element = byId("figure");
  private charts: Chart[] = [];
  private x = new Scale("", "", { low: 0, high: 1, is_logarithmic: false });
  /** As places on the x scale: all of it, and what is in sight. */
  private whole: Interval = [0, 1];
  private inSight: Interval = this.whole;
  /** The cursor's share of the width. */
  private across: number | undefined;

  /** `onZoom` is to fetch the plot again. */
  constructor(private readonly onZoom: () => void) {
    this.element.addEventListener("wheel", (event) => this.followWheel(event), { passive: false });
    this.element.ondblclick = byId("zoom-fit").onclick = (): void => this.zoomTo(this.whole);
    byId("zoom-in").onclick = (): void => this.zoomBy(0.5, 0.5);
    byId("zoom-out").onclick = (): void => this.zoomBy(2, 0.5);
    this.element.onkeydown = (event): void => {
      const zoom = (factor: number) => (): void => this.zoomBy(factor, this.across ?? 0.5);
      const step = (sign: number) => (): void => (event.shiftKey ? this.pan(sign / 4) : this.stepCursor(sign / 200));
      const fit = (): void => this.zoomTo(this.whole);
      handleKey(event, {
        "+": zoom(0.5),
        "=": zoom(0.5),
        "-": zoom(2),
        0: fit,
        ArrowLeft: step(-1),
        ArrowRight: step(1),
      });
    };
  }

  /** The x in sight, unless that is all of it. */
  get zoom(): Interval | null {
    return this.inSight === this.whole ? null : [this.x.value(this.inSight[0]), this.x.value(this.inSight[1])];
  }

  /** Starts afresh, with all of x in sight. */
  build(plot: Plot): void {
    this.clear();
    this.x = new Scale(plot.x_name, plot.x_unit, plot.x);
    this.whole = this.inSight = this.x.places(plot.x);
    const listener = {
      onCursor: (across: number | undefined, up: number): void => this.moveCursor(across, up),
      onSelect: (places: Interval): void => this.zoomTo(places),
    };
    const lowest = plot.panels.at(-1);
    this.charts = plot.panels.map((panel) => new Chart(this.element, panel, this.x, panel === lowest, listener));
    this.update(plot);
    this.resize();
  }

  /** Takes the pixels of the same panels, for what is now in sight. */
  update({ panels }: Plot): void {
    for (const [index, panel] of panels.entries()) this.charts[index]?.show(panel, this.inSight);
    this.moveCursor(this.across);
    this.enableButtons();
  }

  clear(): void {
    for (const chart of this.charts) chart.destroy();
    this.charts = [];
    this.moveCursor(undefined);
    this.enableButtons();
  }

  resize(): void {
    const { clientWidth, clientHeight } = this.element;
    const share = (clientHeight - X_AXIS_HEIGHT) / this.charts.reduce((sum, { panel }) => sum + weight(panel), 0);
    for (const chart of this.charts) {
      const { style, curves } = chart.panel;
      const tallest = style === "logic" ? TALLEST_LANE * (curves.length + 0.25) : clientHeight;
      const height = clamp(Math.floor(share * weight(chart.panel)), SHORTEST_PANEL, tallest);
      chart.resize(clientWidth, height + (chart === this.charts.at(-1) ? X_AXIS_HEIGHT : 0));
    }
  }

  private get width(): number {
    return this.inSight[1] - this.inSight[0];
  }

  private enableButtons(): void {
    const isEmpty = this.charts.length === 0;
    byId("zoom-in", HTMLButtonElement).disabled = isEmpty;
    for (const id of ["zoom-out", "zoom-fit"]) byId(id, HTMLButtonElement).disabled = isEmpty || !this.zoom;
  }

  private zoomTo([from, to]: Interval): void {
    const [first, last] = this.whole;
    // Any closer, and ticks would need more digits than a number has.
    const width = Math.max(to - from, Math.max(-first, last, 1) * 1e-11);
    const start = clamp(from, first, last - width);
    this.inSight = width >= last - first ? this.whole : [start, start + width];
    for (const chart of this.charts) chart.zoom(this.inSight);
    this.enableButtons();
    this.onZoom();
  }

  private zoomBy(factor: number, about: number): void {
    const start = this.inSight[0] + this.width * about * (1 - factor);
    this.zoomTo([start, start + this.width * factor]);
  }

  private pan(share: number): void {
    if (this.zoom) this.zoomTo([this.inSight[0] + this.width * share, this.inSight[1] + this.width * share]);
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

  private stepCursor(by: number): void {
    const across = this.across === undefined ? 0.5 : this.across + by;
    if (across < 0 || across > 1) this.pan(by);
    this.moveCursor(clamp(across, 0, 1));
  }

  private moveCursor(across: number | undefined, up = 0.5): void {
    this.across = across;
    for (const chart of this.charts) chart.followCursor(across);
    const pixel = this.width / (this.charts[0]?.area.width || 1);
    const cursor = across === undefined ? undefined : { place: this.inSight[0] + across * this.width, pixel, up };
    fill(byId("legend"), ...legend(this.charts, this.x, cursor));
    byId("cursor-x").textContent = cursor ? xReading(this.charts, this.x, cursor) : "";
  }
}
