/** Numbers and errors, as a person reads them. */

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

export function fileSize(bytes: number): string {
  if (bytes < 1e5) return counted(bytes, "byte");
  const [factor, unit] = bytes < 1e6 ? [1e3, "kB"] : bytes < 1e9 ? [1e6, "MB"] : [1e9, "GB"];
  return `${Number((bytes / factor).toPrecision(4))} ${unit}`;
}

export function hex(number: number, digits = 1): string {
  return number.toString(16).padStart(digits, "0");
}

export function reason(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function clamp(value: number, low: number, high: number): number {
  return Math.max(low, Math.min(high, value));
}
