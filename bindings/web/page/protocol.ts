/** The requests that `src/lib.rs` answers, and its replies. */

export interface Catalogue {
  formats: { name: string; description: string; variants: string[] }[];
  targets: { name: string; description: string; of_traces: boolean; options: string[]; variants: string[] }[];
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

/** What a user says of another tool's file. Null leaves it to the file. */
export interface Answers {
  rate: number | null;
  unit: string | null;
  decimal: string | null;
  domain: string | null;
  kind: string | null;
  rows: string | null;
  resample: string | null;
  no_x: boolean;
  complex: boolean;
}

export interface Import {
  notes: string[];
  refusal: string | null;
  /** The answers that would help. */
  questions: (keyof Answers)[];
}

export interface Overview {
  /** Null for another tool's file, which has an `import` instead. */
  format: string | null;
  import: Import | null;
  size: number;
  is_changed: boolean;
  facts: [name: string, value: string][];
  traces: Trace[];
  findings: Finding[];
  shortfalls: string[];
  /** Those that can be calibrated. */
  channels: string[];
}

export type Change =
  | { kind: "set"; path: string; value: string }
  | { kind: "repair" }
  | {
      kind: "calibrate";
      channel?: string;
      trace?: string;
      sensitivity?: string;
      probe?: number;
      scale?: number;
      unit?: string;
    }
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
  /** The value with no escapes. */
  text: string;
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

/** Places run from 0 at the left or the bottom to 1. */
export interface Scale {
  span: Span;
  caption: string;
  ticks: { place: number; label: string }[];
}

export interface Line {
  name: string;
  colour: number;
  /** Null breaks the line. */
  points: [across: number | null, up: number | null][];
}

export interface Cells {
  column_edges: number[];
  row_edges: number[];
  shades: (number | null)[][];
  ends: [low: string, high: string];
}

export interface Drawing {
  style: "lines" | "phase" | "logic" | "heat-map";
  y: Scale;
  weight: number;
  lines: Line[];
  cells: Cells | null;
}

export interface Picture {
  x: Scale;
  drawings: Drawing[];
}

export interface Plot {
  shown: number[];
  /** Why each of the other traces that were asked for is not shown. */
  left_out: string[];
  notes: string[];
  /** All of x. The picture has what is in sight. */
  whole: Span;
  offers_log_x: boolean;
  picture: Picture;
}

export interface Cursor {
  across: number;
  up: number;
}

export interface Readout {
  x: string;
  /** By drawing, and then by line. */
  points: ({ x: string; value: string; scan: string | null } | null)[][];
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
  room: number;
}

export interface ExportRequest {
  target: string;
  ids: string[];
  scan: number | null;
  x_range: Interval | null;
  all_points: boolean;
  variant: string | null;
  dtype: string | null;
  clip: boolean;
  normalize: boolean;
  si: boolean;
}

type Nothing = Record<string, never>;

export interface Calls {
  catalogue: [Nothing, Catalogue];
  sample: [SampleRequest, { name: string; notes: string[] }];
  damage: [{ format: string; variant: string }, string[]];
  open: [Nothing, Overview];
  answer: [Answers, Overview];
  change: [Change, Outcome];
  undo: [Nothing, Overview];
  rows: [{ open: string[]; reveal: string }, Row[]];
  search: [{ query: string }, { rows: Row[]; note: string }];
  field: [{ path: string }, Field];
  bytes: [{ start: number; end: number }, ByteWindow];
  plot: [PlotRequest, Plot];
  readout: [Cursor, Readout];
  save: [Nothing, null];
  export: [ExportRequest, { name: string; notes: string[]; codes: string[]; is_complete: boolean }];
}

/** A worker is first sent the module, gzipped and in base64, and then one request at a time. */
export type ToWorker = { module: string } | { request: string; file: ArrayBuffer | undefined };

/** After a crash, the worker is of no further use. */
export type FromWorker = { value: unknown; file: Blob } | { error: string } | { crash: string };
