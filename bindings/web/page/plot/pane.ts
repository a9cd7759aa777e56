/** The summary, the traces and their plot. */

import { byId, fill, make } from "../dom";
import { type Engine, latest } from "../engine";
import { tell } from "../message";
import type { Interval, Overview, Plot, Trace } from "../protocol";
import { clamp, fileSize, reason } from "../words";
import { Figure } from "./figure";
import { TraceList } from "./traces";

export class PlotPane {
  private readonly element = byId("figure");
  private readonly figure: Figure;
  private readonly list = new TraceList((traces, chief) => this.choose(traces, chief));
  private readonly scanBox = byId("scan", HTMLInputElement);
  private readonly allPoints = byId("all-points", HTMLInputElement);
  private readonly logX = byId("log-x", HTMLInputElement);
  private traces: Trace[] = [];
  private isDamaged = false;
  /** Null leaves the choice to the crate. */
  private wanted: number[] | null = null;
  private chief: number | null = null;
  private shown: number[] = [];
  private mustBuild = true;
  /** Whether a trace was just ticked, which may push others out. */
  private mustExplain = false;
  private drawnWidth = 0;

  constructor(private readonly engine: Engine) {
    this.figure = new Figure(engine, () => this.refresh());
    this.scanBox.oninput = (): void => {
      // The box shows the scan that is drawn.
      if (this.scan !== null && this.scan !== this.scanBox.valueAsNumber) this.scanBox.value = String(this.scan);
      this.rebuild();
    };
    this.allPoints.onchange = this.logX.onchange = (): void => this.rebuild();
    matchMedia("(prefers-color-scheme: dark)").onchange = (): void => this.rebuild();
    new ResizeObserver(() => {
      if (this.element.clientWidth === 0) return;
      this.figure.resize();
      if (this.element.clientWidth !== this.drawnWidth) this.refresh();
    }).observe(this.element);
  }

  /** What is in the plot, for an export. */
  get choice(): { ids: string[]; scan: number | null; x_range: Interval | null } {
    const ids = this.shown.flatMap((index) => this.traces[index]?.id ?? []);
    return { ids, scan: this.scan, x_range: this.figure.zoom };
  }

  show({ size, facts, traces, findings }: Overview, isNew: boolean): void {
    const all = [...facts.slice(0, 1), ["size", fileSize(size)], ...facts.slice(1)];
    fill(byId("facts"), ...all.flatMap(([name, value]) => [make("dt", "", name), make("dd", "", value)]));
    const hasOthers = isNew || traces.length !== this.traces.length;
    if (hasOthers) {
      this.wanted = this.chief = null;
      this.shown = [];
      this.scanBox.value = "";
      this.allPoints.checked = false;
      this.figure.clear();
    }
    this.traces = traces;
    this.isDamaged = findings.some(({ severity }) => severity === "error");
    this.list.show(traces, hasOthers);
    this.rebuild();
  }

  private get scan(): number | null {
    const scan = Math.floor(this.scanBox.valueAsNumber);
    return Number.isNaN(scan) ? null : clamp(scan, 0, Number(this.scanBox.max));
  }

  private choose(traces: number[], chief: number | null): void {
    this.wanted = traces;
    this.chief = chief;
    this.mustExplain = chief !== null && traces.length > 1;
    if (chief !== null && (this.traces[chief]?.scans ?? 0) <= Math.max(1, this.scan ?? 0)) this.scanBox.value = "";
    this.rebuild();
  }

  private rebuild(): void {
    this.mustBuild = true;
    this.refresh();
  }

  /** A plot that is out of sight waits until it is shown. */
  private refresh(): void {
    this.drawnWidth = this.element.clientWidth;
    if (this.drawnWidth > 0) this.fetchPlot();
  }

  private readonly fetchPlot = latest(
    () =>
      this.engine.ask("plot", {
        traces: this.mustBuild ? this.wanted : this.shown,
        chief: this.chief,
        scan: this.scan,
        all_points: this.allPoints.checked,
        log_x: this.logX.checked,
        zoom: this.figure.zoom,
        pixels: Math.round(this.figure.room * devicePixelRatio),
        room: this.figure.room,
      }),
    (plot) => this.draw(plot),
    (error) => {
      this.mustBuild = true;
      this.figure.clear();
      this.describe([], []);
      byId("log-choice").hidden = true;
      byId("no-plot").textContent = `No plot: ${reason(error)}.`;
    },
  );

  private draw(plot: Plot): void {
    this.describe(plot.shown, plot.notes);
    byId("no-plot").textContent = "";
    byId("log-choice").hidden = !plot.offers_log_x;
    if (this.mustBuild) this.figure.build(plot);
    else this.figure.update(plot);
    this.mustBuild = false;
    if (this.mustExplain && plot.left_out.length > 0) {
      const added = this.traces[this.chief ?? 0]?.id;
      tell({ title: `Not all can share a plot with ${added}`, warnings: plot.left_out });
    }
    if (this.mustExplain) this.wanted = plot.shown;
    this.mustExplain = false;
  }

  private describe(shown: number[], notes: string[]): void {
    this.shown = shown;
    this.list.tick(shown);
    const traces = shown.flatMap((index) => this.traces[index] ?? []);
    const scans = Math.max(1, ...traces.map((trace) => (trace.is_continuous ? 1 : trace.scans)));
    this.scanBox.max = String(scans - 1);
    byId("last-scan").textContent = `of 0 to ${scans - 1}`;
    byId("scan-choice").hidden = scans === 1;
    byId("points-choice").hidden =
      !this.allPoints.checked && this.traces.every((one) => one.valid_points >= one.points);
    const damage =
      this.isDamaged && make("li", "error", "The file is damaged, so values may be missing or wrong. See Findings.");
    fill(byId("plot-notes"), damage, ...notes.map((note) => make("li", "", note)));
  }
}
