/** The form that takes a value's place while it is edited. */

import { button, handleKey, make } from "../dom";
import type { Field } from "../protocol";

/** Says whether the library accepted the value. */
export type Setter = (path: string, value: string) => Promise<boolean>;

function textBox(path: string, value: string): HTMLInputElement {
  return Object.assign(make("input", ""), { value, ariaLabel: path, spellcheck: false, autocomplete: "off" });
}

function codeList(path: string, { value, choices, info }: Field): HTMLSelectElement {
  const options = choices.map(([name, number]) => new Option(`${name} (${number})`, name));
  if (!choices.some(([name]) => name === value)) options.unshift(new Option(`${value} (not known)`, value));
  if (info?.type === "code") options.push(new Option("Another number…", ""));
  return Object.assign(make("select", "", ...options), { value, ariaLabel: path });
}

export function editor(path: string, field: Field, set: Setter, close: () => void): HTMLElement {
  let control = field.choices.length > 0 ? codeList(path, field) : textBox(path, field.value);
  const form = make("form", "editor", control, make("button", "primary", "Set"), button("", close, "Cancel"));
  form.onchange = (): void => {
    if (control instanceof HTMLInputElement || control.value) return;
    const number = textBox(path, "");
    control.replaceWith(number);
    control = number;
    number.focus();
  };
  form.onsubmit = async (event): Promise<void> => {
    event.preventDefault();
    if (await set(path, control.value)) close();
    else control.ariaInvalid = "true";
  };
  form.onkeydown = (event): void => {
    handleKey(
      event,
      event.target === control ? { Escape: close, Enter: () => form.requestSubmit() } : { Escape: close },
    );
  };
  return form;
}
