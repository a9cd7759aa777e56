/** The bar that says what the last action did, or why it did nothing. */

import { button, byId, fill, make } from "./dom";
import { reason } from "./words";

export interface Message {
  title: string;
  lines?: string[];
  warnings?: string[];
  /** The codes of the notes among the lines, for programs that drive the page. */
  codes?: string[];
}

function show(tone: string, { title, lines = [], warnings = [], codes = [] }: Message): void {
  const items = [...lines.map((line) => make("li", "", line)), ...warnings.map((line) => make("li", "warning", line))];
  const dismiss = button("quiet", clearMessage, "Dismiss");
  const text = make("div", "text", make("strong", "", title), items.length > 0 && make("ul", "", ...items));
  // It may scroll, which a keyboard can do only with the focus.
  text.tabIndex = 0;
  const bar = make("div", `message ${tone}`, text, dismiss);
  bar.setAttribute("data-codes", codes.join(" "));
  fill(byId("message"), bar);
}

export function tell(message: Message): void {
  show(message.warnings?.length ? "warned" : "done", message);
}

export function complain(title: string, error: unknown): void {
  show("failed", { title, lines: reason(error).split("\n") });
}

export function clearMessage(): void {
  fill(byId("message"));
}
