/** The list of traces, in which those in the plot are ticked. */

import { byId, classes, handleKey, make } from "../dom";
import type { Trace } from "../protocol";
import { RowList } from "../row-list";
import { counted } from "../words";

const ROW_HEIGHT = 46;

function described({ kind, points, scans, missing }: Trace): string {
  const size = (scans > 1 ? `${scans.toLocaleString("en")} × ` : "") + counted(points, "point");
  return `${kind}, ${size}${missing > 0 ? `, ${missing.toLocaleString("en")} missing` : ""}`;
}

export class TraceList {
  private readonly element = byId("traces");
  private readonly list = new RowList(this.element, ROW_HEIGHT, (index) => this.draw(index));
  private traces: Trace[] = [];
  private ticked: number[] = [];
  private active = 0;

  /** `choose` is given the traces that are wanted, and the one that was just added. */
  constructor(private readonly choose: (traces: number[], chief: number | null) => void) {
    this.element.onclick = (event): void => {
      const index = this.list.indexOf(event);
      if (index === undefined) return;
      this.activate(index);
      const isOnTick = event.target instanceof Element && event.target.matches(".tick");
      if (isOnTick || event.ctrlKey || event.metaKey) this.toggle(index);
      else choose([index], index);
    };
    this.element.onkeydown = (event): void =>
      handleKey(event, {
        ...this.list.keys(this.active, (index) => this.activate(index)),
        Enter: () => choose([this.active], this.active),
        " ": () => this.toggle(this.active),
      });
  }

  show(traces: Trace[], isNew: boolean): void {
    this.traces = traces;
    byId("trace-count").textContent = traces.length.toLocaleString("en");
    if (isNew) {
      this.ticked = [];
      this.active = 0;
      this.element.removeAttribute("aria-activedescendant");
    }
    this.list.redraw(traces.length);
    if (isNew) this.list.scrollTo(0);
  }

  tick(traces: number[]): void {
    if (String(traces) === String(this.ticked)) return;
    this.ticked = traces;
    this.list.redraw();
  }

  private toggle(index: number): void {
    const others = this.ticked.filter((other) => other !== index);
    if (others.length === this.ticked.length) this.choose([...others, index], index);
    else if (others.length > 0) this.choose(others, null);
  }

  private activate(index: number): void {
    this.active = index;
    this.element.setAttribute("aria-activedescendant", `trace-${index}`);
    this.list.redraw();
    this.list.reveal(index);
  }

  private draw(index: number): HTMLElement {
    const trace = this.traces[index];
    if (!trace) return make("div", "");
    const tick = Object.assign(make("span", "tick"), { title: "Add to the plot, or take out" });
    const name = make("span", "name", make("b", "", trace.id), trace.label !== trace.id && ` ${trace.label}`);
    const detail = make("span", classes({ detail: true, error: trace.missing > 0 }), described(trace));
    return Object.assign(make("div", classes({ row: true, active: index === this.active }), tick, name, detail), {
      id: `trace-${index}`,
      role: "option",
      title: `${name.textContent}\n${detail.textContent}`,
      ariaSelected: String(this.ticked.includes(index)),
      ariaPosInSet: String(index + 1),
      ariaSetSize: String(this.traces.length),
    });
  }
}
