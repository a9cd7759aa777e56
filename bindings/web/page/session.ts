/** What a person can do with a file, and what they are told of it. */

import { byId, download } from "./dom";
import type { Engine, History } from "./engine";
import { FieldsPane } from "./fields/pane";
import { showFindings } from "./findings";
import { ImportForm } from "./import";
import { clearMessage, complain, type Message, tell } from "./message";
import { PlotPane } from "./plot/pane";
import type { Answers, Change, ExportRequest, Overview, SampleRequest } from "./protocol";
import { Tabs } from "./tabs";
import { counted, fileSize } from "./words";

/** An edit needs three copies of the file at once, in the 4 GiB that WebAssembly can address. */
export const LARGEST_FILE = 500e6;

const WORDING = {
  calibrate: {
    noun: "calibration",
    done: "Calibrated",
    idle: "It is calibrated that way already",
    refused: "Not calibrated",
  },
  set: { noun: "change", done: "Changed", idle: "The field has that value already", refused: "Not changed" },
  repair: { noun: "repair", done: "Repaired", idle: "Nothing needed repair", refused: "Not repaired" },
  scrub: { noun: "scrub", done: "Scrubbed", idle: "There was nothing to clear", refused: "Not scrubbed" },
};

function unchanged(name: string, file: Blob): () => Promise<History> {
  return async () => ({ name, bytes: await file.arrayBuffer(), changes: [] });
}

export class Session {
  readonly plot: PlotPane;
  /** The file as it was last shown. */
  overview: Overview | undefined;
  private readonly fields: FieldsPane;
  private readonly importForm = new ImportForm((answers) => this.answer(answers));
  private readonly tabs = new Tabs(byId("tabs"));
  /** The file on show. The engine keeps its changes up to date. */
  private history: History | undefined;
  /** The changes that were last downloaded, as JSON. */
  private saved = "";

  constructor(private readonly engine: Engine) {
    this.plot = new PlotPane(engine);
    this.fields = new FieldsPane(engine, (path, value) => this.apply({ kind: "set", path, value }));
  }

  get hasUnsavedChanges(): boolean {
    const changes = this.history?.changes ?? [];
    return this.fields.isTyping || (changes.length > 0 && JSON.stringify(changes) !== this.saved);
  }

  async openFiles([file, ...others]: File[]): Promise<void> {
    if (!file || !(await this.mayLeave())) return;
    try {
      if (file.size > LARGEST_FILE) {
        const sizes = `it has ${fileSize(file.size)}, and this page takes up to ${fileSize(LARGEST_FILE)}`;
        throw new Error(`${sizes}; the labfmt command has no such limit`);
      }
      const warnings =
        others.length > 0 ? [`one file is open at a time: ${counted(others.length, "other")} left out`] : [];
      await this.open(unchanged(file.name, file), { warnings });
    } catch (error) {
      complain(`${file.name} cannot be opened`, error);
    }
  }

  async openSample(request: SampleRequest): Promise<void> {
    if (!(await this.mayLeave())) return;
    try {
      const { value, file } = await this.engine.askForFile("sample", request);
      const origin = request.seed === undefined ? "from the format's template" : `at random, from seed ${request.seed}`;
      const lines = [`it is made ${origin}, and comes from no instrument`, ...value.notes];
      await this.open(unchanged(value.name, file), { lines });
    } catch (error) {
      complain(`That ${request.format} file cannot be made and opened`, error);
    }
  }

  /** Applies what is typed in the open editor, if anything is. Says whether the way is clear. */
  async settle(): Promise<boolean> {
    if (await this.fields.commit()) return true;
    this.tabs.select(byId("fields-tab"));
    this.fields.showEditor();
    return false;
  }

  /** Says whether it was made. */
  async change(change: Change): Promise<boolean> {
    return (await this.settle()) && this.apply(change);
  }

  async undo(): Promise<void> {
    if (this.fields.isTyping) {
      this.fields.cancel();
      tell({ title: "Undid the typing" });
      return;
    }
    try {
      const undone = await this.engine.undo();
      if (!undone) return;
      const [change, overview] = undone;
      this.show(overview, false);
      tell({ title: `Undid the ${change.kind === "set" ? `change to ${change.path}` : WORDING[change.kind].noun}` });
    } catch (error) {
      complain("Not undone", error);
    }
  }

  async download(): Promise<void> {
    if (!(await this.settle())) return;
    try {
      const { file } = await this.engine.askForFile("save", {});
      download(file, this.name);
      this.saved = JSON.stringify(this.history?.changes);
      tell({ title: `Downloaded ${this.name}, ${fileSize(file.size)}` });
    } catch (error) {
      complain("Not downloaded", error);
    }
  }

  async export(request: ExportRequest): Promise<void> {
    try {
      const { value, file } = await this.engine.askForFile("export", request);
      const stem = value.name.startsWith(".") ? this.name.replace(/(?<=.)\.[^.]*$/, "") : "";
      const name = stem + value.name;
      download(file, name);
      const warnings = value.is_complete ? [] : ["it is written only in part, because the file is damaged"];
      tell({ title: `Exported ${name}, ${fileSize(file.size)}`, lines: value.notes, codes: value.codes, warnings });
    } catch (error) {
      complain(`Not exported as ${request.target}`, error);
    }
  }

  private get name(): string {
    return this.history?.name ?? "";
  }

  private async apply(change: Change): Promise<boolean> {
    const wording = WORDING[change.kind];
    try {
      const { steps, warnings, has_effect, overview } = await this.engine.change(change);
      this.show(overview, false);
      const lines = has_effect || change.kind !== "set" ? steps : [];
      tell({ title: has_effect ? wording.done : wording.idle, lines, warnings });
      return true;
    } catch (error) {
      complain(wording.refused, error);
      return false;
    }
  }

  private async answer(answers: Answers): Promise<void> {
    try {
      this.show(await this.engine.answer(answers), false);
      clearMessage();
    } catch (error) {
      complain("Not read that way", error);
    }
  }

  /** Asks before changes are dropped, those that are still on their way included. */
  private async mayLeave(): Promise<boolean> {
    await this.engine.idle();
    return !this.hasUnsavedChanges || confirm(`Your changes to ${this.name} have not been downloaded. Drop them?`);
  }

  private async open(load: () => Promise<History>, { lines = [], warnings = [] }: Partial<Message>): Promise<void> {
    const [history, overview] = await this.engine.open(load);
    this.history = history;
    this.saved = "";
    this.show(overview, true);
    if (lines.length + warnings.length > 0) tell({ title: `Opened ${history.name}`, lines, warnings });
    else clearMessage();
  }

  private show(overview: Overview, isNew: boolean): void {
    document.title = `${this.name} – labfmt`;
    byId("welcome").hidden = true;
    byId("workspace").hidden = byId("file-actions").hidden = false;
    byId("name").textContent = byId("name").title = this.name;
    byId("edited").hidden = !overview.is_changed;
    byId("undo", HTMLButtonElement).disabled = !this.history?.changes.length;
    this.overview = overview;
    for (const control of document.querySelectorAll<HTMLElement>(".of-instruments")) control.hidden = !overview.format;
    byId("export").classList.toggle("primary", !overview.format);
    this.importForm.show(overview.import, isNew);
    this.plot.show(overview, isNew);
    if (overview.format) this.fields.show(overview, isNew);
    else {
      this.fields.cancel();
      if (isNew) this.tabs.select(byId("plot-tab"));
    }
    showFindings(overview, (finding) => {
      this.tabs.select(byId("fields-tab"));
      this.fields.goTo(finding.path, finding.offset);
    });
  }
}
