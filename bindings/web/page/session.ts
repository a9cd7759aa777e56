/** What a person can do with a file, and what they are told of it. */

import { byId, download } from "./dom";
import type { Engine, History } from "./engine";
import { FieldsPane } from "./fields/pane";
import { showFindings } from "./findings";
import { clearMessage, complain, type Message, tell } from "./message";
import { PlotPane } from "./plot/pane";
import type { Change, ExportRequest, Overview, SampleRequest } from "./protocol";
import { Tabs } from "./tabs";
import { counted, fileSize } from "./words";

/** An edit needs three copies of the file at once, in the 4 GiB that WebAssembly can address. */
export const LARGEST_FILE = 500e6;

const WORDING = {
  set: { done: "Changed", idle: "The field has that value already", refused: "Not changed" },
  repair: { done: "Repaired", idle: "Nothing needed repair", refused: "Not repaired" },
  scrub: { done: "Scrubbed", idle: "There was nothing to clear", refused: "Not scrubbed" },
};

function unchanged(name: string, file: Blob): () => Promise<History> {
  return async () => ({ name, bytes: await file.arrayBuffer(), changes: [] });
}

export class Session {
  readonly plot: PlotPane;
  private readonly fields: FieldsPane;
  private readonly tabs = new Tabs(byId("tabs"));
  /** The file on show. The engine keeps its changes up to date. */
  private history: History | undefined;
  /** The changes that were last downloaded, as JSON. */
  private saved = "";

  constructor(private readonly engine: Engine) {
    this.plot = new PlotPane(engine);
    this.fields = new FieldsPane(engine, (path, value) => this.change({ kind: "set", path, value }));
  }

  get hasUnsavedChanges(): boolean {
    const changes = this.history?.changes ?? [];
    return changes.length > 0 && JSON.stringify(changes) !== this.saved;
  }

  async openFiles([file, ...others]: File[]): Promise<void> {
    if (!file) return;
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
    try {
      const { value, file } = await this.engine.askForFile("sample", request);
      const origin = request.seed === undefined ? "from the format's template" : `at random, from seed ${request.seed}`;
      const lines = [`it is made ${origin}, and comes from no instrument`, ...value.notes];
      await this.open(unchanged(value.name, file), { lines });
    } catch (error) {
      complain(`That ${request.format} file cannot be made and opened`, error);
    }
  }

  /** Says whether the library accepted it. */
  async change(change: Change): Promise<boolean> {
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

  async undo(): Promise<void> {
    const last = this.history?.changes.at(-1);
    if (!last) return;
    try {
      this.show(await this.engine.undo(), false);
      tell({ title: `Undid the ${last.kind === "set" ? `change to ${last.path}` : last.kind}` });
    } catch (error) {
      complain("Not undone", error);
    }
  }

  async download(): Promise<void> {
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
      const name = value.name ?? `${this.name.replace(/(?<=.)\.[^.]*$/, "")}.${value.extension}`;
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

  private async open(load: () => Promise<History>, { lines = [], warnings = [] }: Partial<Message>): Promise<void> {
    const [history, overview] = await this.engine.open(load);
    const left = this.hasUnsavedChanges ? this.history : undefined;
    [this.history, this.saved] = [history, ""];
    this.show(overview, true);
    const goBack = (): unknown =>
      left && this.open(async () => left, {}).catch((error) => complain("Not opened again", error));
    const offer = left && { label: "Go back to it", action: goBack };
    if (left) warnings.push(`your changes to ${left.name} were not downloaded`);
    if (lines.length + warnings.length > 0) tell({ title: `Opened ${history.name}`, lines, warnings, offer });
    else clearMessage();
  }

  private show(overview: Overview, isNew: boolean): void {
    document.title = `${this.name} – labfmt`;
    byId("welcome").hidden = true;
    byId("workspace").hidden = byId("file-actions").hidden = false;
    byId("name").textContent = byId("name").title = this.name;
    byId("edited").hidden = !overview.is_changed;
    byId("undo", HTMLButtonElement).disabled = !this.history?.changes.length;
    this.plot.show(overview, isNew);
    this.fields.show(overview, isNew);
    showFindings(overview, (finding) => {
      this.tabs.select(byId("fields-tab"));
      this.fields.goTo(finding.path, finding.offset);
    });
  }
}
