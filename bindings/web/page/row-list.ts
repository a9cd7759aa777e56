/** A scrolling list of any length, in which only the rows in sight exist. */

import { make } from "./dom";
import { clamp } from "./words";

/** Browsers cannot lay out much more. The scroll bar of a longer list is scaled. */
const TALLEST = 8_000_000;
const MARGIN_ROWS = 4;

export class RowList {
  /** Told of the rows in sight, before they are drawn. */
  onMove: (first: number, end: number) => void = () => {};

  private readonly canvas = make("div", "rows");
  private readonly drawn = new Map<number, HTMLElement>();
  private count = 0;
  /** How far down the whole list the view is, and where the scroll bar was put for that. */
  private top = 0;
  private scrollTop = 0;

  constructor(
    private readonly element: HTMLElement,
    private readonly rowHeight: number,
    private readonly draw: (index: number) => HTMLElement,
  ) {
    element.append(this.canvas);
    element.style.setProperty("--row-height", `${rowHeight}px`);
    element.addEventListener("scroll", () => this.followScrollBar());
    element.addEventListener("wheel", (event) => this.followWheel(event), { passive: false });
    new ResizeObserver(() => this.scrollTo(this.top)).observe(element);
  }

  /** Draws every row in sight anew. */
  redraw(count = this.count): void {
    this.count = count;
    this.drawn.clear();
    this.canvas.replaceChildren();
    this.canvas.style.height = `${Math.min(count * this.rowHeight, TALLEST)}px`;
    this.scrollTo(this.top);
  }

  /** Brings `count` rows into sight: just so if they are near, and otherwise with some rows above them. */
  reveal(index: number, count = 1): void {
    const height = this.element.clientHeight;
    const start = index * this.rowHeight;
    const nearest = clamp(this.top, start - Math.max(0, height - count * this.rowHeight), start);
    const above = Math.floor(this.rowsInPage / 3) * this.rowHeight;
    this.scrollTo(Math.abs(nearest - this.top) > 2 * this.rowHeight ? start - above : nearest);
  }

  scrollTo(top: number): void {
    if (this.element.clientHeight === 0) {
      this.top = top;
      return;
    }
    this.top = clamp(top, 0, this.count * this.rowHeight - this.element.clientHeight);
    this.element.scrollTop = this.top / this.scale;
    this.scrollTop = this.element.scrollTop;
    this.layOut();
  }

  indexOf(event: Event): number | undefined {
    return [...this.drawn].find(([, row]) => event.composedPath().includes(row))?.[0];
  }

  /** The keys that go up and down the list from row `from`. */
  keys(from: number, go: (index: number) => void): Record<string, () => void> {
    const to = (index: number) => (): void => {
      if (this.count > 0) go(clamp(index, 0, this.count - 1));
    };
    return {
      ArrowUp: to(from - 1),
      ArrowDown: to(from + 1),
      PageUp: to(from - this.rowsInPage),
      PageDown: to(from + this.rowsInPage),
      Home: to(0),
      End: to(this.count),
    };
  }

  private get rowsInPage(): number {
    return Math.max(1, Math.floor(this.element.clientHeight / this.rowHeight));
  }

  private get scale(): number {
    const height = this.element.clientHeight;
    return Math.max(1, (this.count * this.rowHeight - height) / (TALLEST - height));
  }

  private followScrollBar(): void {
    if (this.element.scrollTop === this.scrollTop || this.element.clientHeight === 0) return;
    this.scrollTop = this.element.scrollTop;
    this.top = Math.round(this.scrollTop * this.scale);
    this.layOut();
  }

  private followWheel(event: WheelEvent): void {
    if (this.scale === 1 || event.ctrlKey || event.deltaY === 0) return;
    event.preventDefault();
    this.scrollTo(this.top + event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : this.rowHeight));
  }

  private layOut(): void {
    const first = Math.max(0, Math.floor(this.top / this.rowHeight) - MARGIN_ROWS);
    const end = Math.min(this.count, first + this.rowsInPage + 2 * MARGIN_ROWS + 1);
    this.onMove(first, end);
    for (const [index, row] of this.drawn) {
      if (index < first || index >= end) {
        row.remove();
        this.drawn.delete(index);
      }
    }
    // From the bottom up, so that the document keeps the order of the rows.
    for (let index = end - 1; index >= first; index--) {
      const row =
        this.drawn.get(index) ?? this.canvas.insertBefore(this.draw(index), this.drawn.get(index + 1) ?? null);
      row.style.top = `${this.scrollTop + index * this.rowHeight - this.top}px`;
      this.drawn.set(index, row);
    }
  }
}
