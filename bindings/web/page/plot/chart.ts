/** One panel of the plot, drawn by uPlot. */

import uPlot from "uplot";
import type { Curve, Interval, Numbers, Panel } from "../protocol";
import { clamp } from "../words";
import { heatImage, paintHeat } from "./heat";
import { logarithmicTicks, Scale } from "./scale";

const COLOURS = 8;
const Y_AXIS_WIDTH = 60;
export const X_AXIS_HEIGHT = 46;
/** A canvas drops a line to a point much further off than this. */
const FAR = 1e7;
const WHOLE_STEPS = [0, 1, 2, 3, 4, 5, 6, 7, 8].flatMap((power) => [1, 2, 5].map((digit) => digit * 10 ** power));

export interface Listener {
  /** Both are shares of the plot's width and height, from its bottom left. */
  onCursor(across: number | undefined, up: number): void;
  onSelect(places: Interval): void;
}

function themed(name: string): string {
  return getComputedStyle(document.body).getPropertyValue(`--${name}`);
}

export function colourOf({ colour }: Curve): string {
  return themed(`curve-${colour % COLOURS}`);
}

export class Chart {
  /** The scale of its values, which in a heat map are colours. */
  readonly values: Scale;
  readonly y: Scale;
  private readonly plot: uPlot;
  private image: HTMLCanvasElement | undefined;

  constructor(
    parent: HTMLElement,
    public panel: Panel,
    private readonly x: Scale,
    isLowest: boolean,
    listener: Listener,
  ) {
    const name = panel.style === "phase" ? "phase" : panel.unit || panel.style === "logic" ? "" : "value";
    this.values = new Scale(name, panel.unit, panel.values);
    this.y = panel.map ? new Scale("scan", panel.map.scan_unit, panel.map.scans) : this.values;
    const series = panel.curves.map(
      (curve, index): uPlot.Series => ({
        stroke: colourOf(curve),
        // A dense zigzag is drawn far sooner as a hairline.
        width: curve.x.length > parent.clientWidth ? 1 : 1.25,
        cap: "round",
        facets: [{ scale: "x" }, { scale: "y" }],
        paths: () => ({ stroke: this.path(index) }),
      }),
    );
    const options: uPlot.Options = {
      mode: 2,
      width: parent.clientWidth,
      height: 100,
      padding: [8, 28, isLowest ? 0 : 8, 0],
      legend: { show: false },
      scales: { x: { time: false, auto: false }, y: { auto: false } },
      axes: [this.xAxis(isLowest), this.yAxis()],
      series: [{}, ...series],
      cursor: {
        y: false,
        points: { show: false },
        dataIdx: () => null,
        drag: { x: true, y: false, setScale: false, dist: 4 },
        bind: { dblclick: () => null },
      },
      hooks: {
        draw: [() => this.paintMap()],
        setCursor: [
          ({ cursor: { left = -1, top = 0 }, over }) =>
            listener.onCursor(left < 0 ? undefined : left / over.clientWidth, 1 - top / over.clientHeight),
        ],
        setSelect: [(plot) => this.finishSelection(plot, listener)],
      },
    };
    this.plot = new uPlot(options, this.data(), parent);
  }

  /** Where the curves are, without the axes. */
  get area(): DOMRect {
    return this.plot.over.getBoundingClientRect();
  }

  resize(width: number, height: number): void {
    this.plot.setSize({ width, height });
  }

  show(panel: Panel, [min, max]: Interval): void {
    this.panel = panel;
    this.image = panel.map ? heatImage(panel.map, panel.values) : undefined;
    const [low, high]: Interval =
      panel.style === "logic"
        ? [0, panel.curves.length]
        : this.y.places(panel.map?.scans ?? panel.values, panel.map ? 0 : 0.06);
    this.plot.setData(this.data(), false);
    this.plot.setScale("y", { min: low, max: high });
    this.plot.setScale("x", { min, max });
    this.plot.redraw(false);
  }

  /** Stretches what it has, until the crate sends the pixels for these places. */
  zoom([min, max]: Interval): void {
    this.plot.setScale("x", { min, max });
  }

  followCursor(across: number | undefined): void {
    const { cursor, over } = this.plot;
    const left = across === undefined ? -10 : across * over.clientWidth;
    if (Math.abs((cursor.left ?? -10) - left) > 0.01) this.plot.setCursor({ left, top: over.clientHeight / 2 }, false);
  }

  destroy(): void {
    this.plot.destroy();
  }

  private data(): uPlot.AlignedData {
    // The typings know only the layout of mode 1.
    return [null, ...this.panel.curves.map(({ x, y }) => [x, y])] as unknown as uPlot.AlignedData;
  }

  private finishSelection(plot: uPlot, listener: Listener): void {
    const { left, width } = plot.select;
    plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
    if (width > 0) listener.onSelect([plot.posToVal(left, "x"), plot.posToVal(left + width, "x")]);
  }

  private axis(scale: Scale): uPlot.Axis {
    const font = `12px ${themed("font")}`;
    return {
      stroke: themed("muted"),
      font,
      labelFont: font,
      grid: { stroke: themed("grid"), width: 1 },
      ticks: { show: false },
      values: (_, places) => places.map((place) => scale.tick(place)),
    };
  }

  private xAxis(isLowest: boolean): uPlot.Axis {
    const digits = (low: number, high: number): number => Math.log10(Math.max(-low, high, 1) / (high - low));
    return {
      ...this.axis(this.x),
      space: (_, __, low, high) => 76 + 8 * Math.max(0, digits(low, high)),
      ...(this.x.isLogarithmic && { splits: (_, __, low, high) => logarithmicTicks(low, high) }),
      ...(isLowest
        ? { label: this.x.caption, labelSize: 22, size: X_AXIS_HEIGHT - 22 }
        : { size: 0, values: () => [] }),
    };
  }

  private yAxis(): uPlot.Axis {
    const { style, curves, map } = this.panel;
    const axis: uPlot.Axis = { ...this.axis(this.y), size: Y_AXIS_WIDTH, labelSize: 20, label: this.y.caption };
    if (style === "phase") return { ...axis, space: 1, splits: () => [-180, -90, 0, 90, 180] };
    if (map && !map.scan_unit) return { ...axis, incrs: WHOLE_STEPS };
    if (style !== "logic") return { ...axis, space: 36 };
    const lanes = curves.map((_, lane) => lane + 0.5);
    const names = curves.map(({ name }) => name).toReversed();
    return { ...axis, label: "", space: 1, grid: { show: false }, splits: () => lanes, values: () => names };
  }

  private pixels(values: Numbers, key: string, place: (value: number) => number): number[] {
    const pixel = (value: number): number => clamp(this.plot.valToPos(place(value), key, true), -FAR, FAR);
    return values.map((value) => (value === null ? Number.NaN : pixel(value)));
  }

  private path(index: number): Path2D {
    const { style, curves, values } = this.panel;
    const path = new Path2D();
    const curve = curves[index];
    if (!curve) return path;
    const inLane = (level: number): number =>
      curves.length - 1 - index + 0.2 + (0.6 * level) / Math.max(1, values.high);
    const xs = this.pixels(curve.x, "x", (x) => this.x.place(x));
    const ys = this.pixels(curve.y, "y", style === "logic" ? inLane : (y): number => this.y.place(y));
    const dot = style !== "logic" && xs.length < this.plot.bbox.width / 12 ? 1.5 * devicePixelRatio : 0;
    let last: number | undefined;
    xs.forEach((x, point) => {
      const y = Number.isNaN(x) ? x : (ys[point] ?? Number.NaN);
      if (last === undefined) path.moveTo(x - 0.1, y);
      else if (style === "logic") path.lineTo(x, last);
      // A path passes over what is not a number.
      path.lineTo(x, y);
      if (dot) {
        path.rect(x - dot, y - dot, 2 * dot, 2 * dot);
        path.moveTo(x, y);
      }
      last = Number.isNaN(y) ? undefined : y;
    });
    return path;
  }

  private paintMap(): void {
    if (!this.image || !this.panel.map) return;
    const middles = this.pixels(this.panel.map.x, "x", (x) => this.x.place(x));
    paintHeat(this.plot, this.image, middles);
  }
}
