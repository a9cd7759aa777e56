/** The requests that `src/lib.rs` answers, and its replies. */

export interface Catalogue {
  formats: { name: string; description: string; variants: string[]; damage: string[] }[];
  targets: { name: string; description: string; of_traces: boolean }[];
}

export interface SampleRequest {
  format: string;
  /** Without one, the format's template. */
  seed?: number | undefined;
  variant?: string | undefined;
  damage?: string | undefined;
}

export interface Trace {
  id: string;
  label: string;
  kind: string;
  points: number;
  valid_points: number;
  scans: number;
  is_continuous: boolean;
  missing: number;
}

export interface Finding {
  code: string;
  severity: "warning" | "error";
  offset: number;
  path: string;
  message: string;
  count: number;
}

export interface Overview {
  format: string;
  variant: string;
  size: number;
  is_changed: boolean;
  facts: [name: string, value: string][];
  traces: Trace[];
  findings: Finding[];
  shortfalls: string[];
}

export type Change =
  | { kind: "set"; path: string; value: string }
  | { kind: "repair" }
  | { kind: "scrub"; titles: boolean; comments: boolean; dates: boolean; drop_opaque: boolean };

export interface Outcome {
  steps: string[];
  warnings: string[];
  has_effect: boolean;
  overview: Overview;
}

export interface Place {
  path: string;
  offset: number;
  size: number;
}

export interface Row extends Place {
  name: string;
  depth: number;
  /** Null for a field. */
  is_open: boolean | null;
  value: string;
  unit: string;
  meaning: string;
  is_changed: boolean;
}

export interface Field {
  value: string;
  original: string | null;
  hidden: string | null;
  info: { type: string; bits: number | null; vendor_name: string | null } | null;
  choices: [name: string, number: number][];
  is_editable: boolean;
}

export interface ByteWindow {
  start: number;
  bytes: number[];
  original: number[];
  fields: Place[];
}

export interface Span {
  low: number;
  high: number;
  is_logarithmic: boolean;
}

/** Null stands for what is not finite. */
export type Numbers = (number | null)[];

export interface Curve {
  name: string;
  colour: number;
  x: Numbers;
  y: Numbers;
}

export interface HeatMap {
  x: Numbers;
  rows: Numbers[];
  scans: Span;
  scan_unit: string;
}

export interface Panel {
  style: "lines" | "phase" | "logic" | "heat-map";
  unit: string;
  values: Span;
  curves: Curve[];
  map: HeatMap | null;
}

export interface Plot {
  shown: number[];
  notes: string[];
  x_name: string;
  x_unit: string;
  x: Span;
  offers_log_x: boolean;
  panels: Panel[];
}

export type Interval = [low: number, high: number];

export interface PlotRequest {
  traces: number[] | null;
  chief: number | null;
  scan: number | null;
  all_points: boolean;
  log_x: boolean;
  zoom: Interval | null;
  pixels: number;
}

export interface ExportRequest {
  target: string;
  ids: string[];
  scan: number | null;
  all_points: boolean;
}

type Nothing = Record<string, never>;

export interface Calls {
  catalogue: [Nothing, Catalogue];
  sample: [SampleRequest, { name: string; notes: string[] }];
  open: [Nothing, Overview];
  change: [Change, Outcome];
  undo: [Nothing, Overview];
  rows: [{ open: string[]; reveal: string }, Row[]];
  search: [{ query: string }, { rows: Row[]; note: string }];
  field: [{ path: string }, Field];
  bytes: [{ start: number; end: number }, ByteWindow];
  plot: [PlotRequest, Plot];
  save: [Nothing, null];
  export: [
    ExportRequest,
    { name: string | null; extension: string; notes: string[]; codes: string[]; is_complete: boolean },
  ];
}

/** A worker is first sent the module, gzipped and in base64, and then one request at a time. */
export type ToWorker = { module: string } | { request: string; file: ArrayBuffer | undefined };

/** After a crash, the worker is of no further use. */
export type FromWorker = { value: unknown; file: Blob } | { error: string } | { crash: string };
