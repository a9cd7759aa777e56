/** The questions about another tool's file, beside its plot. */

import { byId, fill, inputOf, make, selectOf, withNames } from "./dom";
import type { Answers, Import } from "./protocol";

export class ImportForm {
  private readonly form = byId("import", HTMLFormElement);
  private readonly more = byId("import-more", HTMLDetailsElement);

  constructor(answer: (answers: Answers) => void) {
    this.form.onchange = (): void => answer(this.answers);
    this.form.onsubmit = (event): void => event.preventDefault();
  }

  show(state: Import | null, isNew: boolean): void {
    this.form.hidden = !state;
    if (isNew) {
      this.form.reset();
      this.more.open = false;
    }
    if (!state) return;
    for (const label of this.form.querySelectorAll("label")) {
      const isAsked = state.questions.some((name) => label.control?.id === `import-${name}`);
      label.classList.toggle("asked", isAsked);
      if (isAsked && this.more.contains(label)) this.more.open = true;
    }
    const refusal = state.refusal && make("li", "error", ...withNames(state.refusal));
    fill(byId("import-notes"), refusal, ...state.notes.map((note) => make("li", "", ...withNames(note))));
  }

  private get answers(): Answers {
    const chosen = (name: string): string | null => selectOf(`import-${name}`).value || null;
    const rate = inputOf("import-rate");
    return {
      rate: rate.value ? rate.valueAsNumber : null,
      unit: inputOf("import-unit").value.trim() || null,
      decimal: chosen("decimal"),
      domain: chosen("domain"),
      kind: chosen("kind"),
      rows: chosen("rows"),
      resample: chosen("resample"),
      no_x: inputOf("import-no_x").checked,
      complex: inputOf("import-complex").checked,
    };
  }
}
