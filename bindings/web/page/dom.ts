/** Making elements. A string only ever becomes a text node, so nothing from a file is markup. */

export type Child = Node | string | false | null | undefined;

export function make<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  className: string,
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  const element = document.createElement(tag);
  if (className) element.className = className;
  fill(element, ...children);
  return element;
}

export function fill(element: Element, ...children: Child[]): void {
  element.replaceChildren(...children.filter((child): child is Node | string => Boolean(child)));
}

/** The library's own words, which have names between backticks. */
export function withNames(words: string): Child[] {
  return words.split("`").map((piece, index) => (index % 2 ? make("code", "", piece) : piece));
}

/** The names whose condition holds, as a class attribute. */
export function classes(conditions: Record<string, unknown>): string {
  return Object.keys(conditions)
    .filter((name) => conditions[name])
    .join(" ");
}

export function button(className: string, onClick: () => void, ...children: Child[]): HTMLButtonElement {
  return Object.assign(make("button", className, ...children), { type: "button", onclick: onClick });
}

export function byId(id: string): HTMLElement;
export function byId<T extends HTMLElement>(id: string, type: new () => T): T;
export function byId(id: string, type: new () => HTMLElement = HTMLElement): HTMLElement {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`the page has no ${type.name} #${id}`);
  return element;
}

export const selectOf = (id: string): HTMLSelectElement => byId(id, HTMLSelectElement);
export const inputOf = (id: string): HTMLInputElement => byId(id, HTMLInputElement);

/** Does what `keys` has for the event's key, if it has anything. */
export function handleKey(event: KeyboardEvent, keys: Record<string, () => unknown>): void {
  const action = keys[event.key];
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
}

export function download(file: Blob, name: string): void {
  const LONG_ENOUGH_TO_START_MS = 60_000;
  const href = URL.createObjectURL(new Blob([file], { type: "application/octet-stream" }));
  Object.assign(make("a", ""), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), LONG_ENOUGH_TO_START_MS);
}
