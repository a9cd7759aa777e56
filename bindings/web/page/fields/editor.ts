/** The form that takes a value's place while it is edited. */

import { button, handleKey, make } from "../dom";
import type { Field } from "../protocol";

/** Says whether the library accepted the value. */
export type Setter = (path: string, value: string) => Promise<boolean>;

type Control = HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement;

const LINE_BREAK = /\r\n|\r|\n/g;

/** A one-line box would drop the breaks of a text that has some. */
function textBox(path: string, value: string): Control {
  const box = value.match(LINE_BREAK) ? Object.assign(make("textarea", ""), { rows: 3 }) : make("input", "");
  return Object.assign(box, { value, ariaLabel: path, spellcheck: false, autocomplete: "off" });
}

function codeList(path: string, { value, choices, info }: Field): HTMLSelectElement {
  const options = choices.map(([name, number]) => new Option(`${name} (${number})`, name));
  if (!choices.some(([name]) => name === value)) options.unshift(new Option(`${value} (not known)`, value));
  if (info?.type === "code") options.push(new Option("Another number…", ""));
  return Object.assign(make("select", "", ...options), { value, ariaLabel: path });
}

/** A browser makes every break a line feed. This gives each the form that it had, and a new one that of the last. */
function withBreaksOf(original: string, typed: string): string {
  const breaks = original.match(LINE_BREAK) ?? ["\n"];
  let index = 0;
  return typed.replace(/\n/g, () => breaks[Math.min(index++, breaks.length - 1)] ?? "\n");
}

export class Editor {
  readonly element: HTMLFormElement;
  private control: Control;
  private setting: Promise<boolean> | undefined;

  constructor(
    readonly path: string,
    private readonly field: Field,
    private readonly set: Setter,
    private readonly onEnd: (isRefused: boolean) => void,
  ) {
    this.control = field.choices.length > 0 ? codeList(path, field) : textBox(path, field.text);
    const cancel = (): void => onEnd(false);
    this.element = make("form", "editor", this.control, make("button", "primary", "Set"), button("", cancel, "Cancel"));
    this.element.onchange = (): void => this.offerAnotherNumber();
    this.element.onsubmit = (event): void => {
      event.preventDefault();
      this.commit();
    };
    this.element.onkeydown = (event): void => {
      const submits = event.target === this.control && !event.shiftKey;
      handleKey(event, submits ? { Escape: cancel, Enter: () => this.commit() } : { Escape: cancel });
    };
  }

  get isChanged(): boolean {
    return this.value !== this.field.text;
  }

  /** Says whether the value was accepted. A second call meanwhile waits for the first. */
  commit(): Promise<boolean> {
    this.setting ??= this.set(this.path, this.value).then((isAccepted) => {
      this.setting = undefined;
      this.control.ariaInvalid = isAccepted ? null : "true";
      this.onEnd(!isAccepted);
      return isAccepted;
    });
    return this.setting;
  }

  focus(selectsAll: boolean): void {
    this.control.focus({ preventScroll: true });
    if (selectsAll && this.control instanceof HTMLInputElement) this.control.select();
  }

  private get value(): string {
    return withBreaksOf(this.field.text, this.control.value);
  }

  private offerAnotherNumber(): void {
    if (!(this.control instanceof HTMLSelectElement) || this.control.value) return;
    const number = textBox(this.path, "");
    this.control.replaceWith(number);
    this.control = number;
    number.focus();
  }
}
