/** An axis. uPlot sees numbers of a handy size: in a prefixed unit, or as logarithms. */

import type { Interval, Span } from "../protocol";

const PREFIXED = ["s", "Hz", "V", "A", "W", "m", "N", "Pa", "K", "V rms", "m/s", "m/s^2"];
const PREFIXES = ["f", "p", "n", "µ", "m", "", "k", "M", "G", "T"];

function thousandsOf(value: number): number {
  return Math.abs(value) > 1e-290 ? Math.floor(Math.log10(Math.abs(value)) / 3 + 1e-9) : 0;
}

/** The factor and unit in which numbers of this size read best. */
function unitFor(size: number, unit: string): [factor: number, unit: string] {
  const thousands = thousandsOf(size);
  const prefix = PREFIXED.includes(unit) ? PREFIXES[thousands + 5] : undefined;
  const shown = unit.replaceAll("^2", "²");
  if (prefix !== undefined) return [1000 ** thousands, prefix + shown];
  return Math.abs(thousands) <= 1 ? [1, shown] : [1000 ** thousands, `1e${3 * thousands} ${shown}`.trim()];
}

export function rounded(value: number, digits: number): string {
  return String(Number(value.toPrecision(digits))).replace("-", "−");
}

export class Scale {
  readonly isLogarithmic: boolean;
  readonly caption: string;
  private readonly factor: number;
  private readonly unit: string;

  constructor(name: string, unit: string, { low, high, is_logarithmic }: Span) {
    this.isLogarithmic = is_logarithmic;
    [this.factor, this.unit] = unitFor(is_logarithmic ? 1 : Math.max(Math.abs(low), Math.abs(high)), unit);
    this.caption = name && this.unit ? `${name} (${this.unit})` : name || this.unit;
  }

  place(value: number): number {
    return this.isLogarithmic ? Math.log10(value) : value / this.factor;
  }

  value(place: number): number {
    return this.isLogarithmic ? 10 ** place : place * this.factor;
  }

  /** The places of a span, widened by `margin` of it at each end. A flat one still gets some room. */
  places({ low, high }: Span, margin = 0): Interval {
    const [from, to] = [this.place(low), this.place(high)];
    const size = Math.max(Math.abs(from), Math.abs(to));
    const room = to - from > Math.max(size * 1e-12, 1e-14) ? (to - from) * margin : size > 1e-12 ? size / 10 : 1;
    return [from - room, to + room];
  }

  /** A value with its unit, or with `to` a range of them. */
  reading(value: number, digits: number, to = value): string {
    const ends = to === value ? [value] : [value, to];
    const numbers = ends.map((end) => rounded(end / this.factor, digits)).join(" … ");
    return `${numbers} ${this.unit.replace(/^1e/, "× 1e")}`.replace(/ °$/, "°").trim();
  }

  tick(place: number): string {
    if (!this.isLogarithmic) return rounded(place, 14);
    const thousands = Math.max(0, thousandsOf(10 ** place));
    const prefix = PREFIXES[thousands + 5];
    return prefix === undefined ? rounded(10 ** place, 6) : rounded(10 ** place / 1000 ** thousands, 12) + prefix;
  }
}

/** The places of round numbers on a logarithmic axis. */
export function logarithmicTicks(from: number, to: number): number[] {
  const places: number[] = [];
  if (to - from < 0.7) {
    const rough = (10 ** to - 10 ** from) / 7;
    const decade = 10 ** Math.floor(Math.log10(rough));
    const step = decade * ([1, 2, 5].find((times) => times * decade >= rough) ?? 10);
    for (let index = 0; index < 9; index++) places.push(Math.log10((Math.ceil(10 ** from / step) + index) * step));
  } else {
    for (let power = Math.floor(from); power <= to; power++) {
      for (const digit of to - from < 5 ? [1, 2, 5] : [1]) places.push(power + Math.log10(digit));
    }
  }
  return places.filter((place) => place >= from - 1e-7 * (to - from) && place <= to + 1e-7 * (to - from));
}
