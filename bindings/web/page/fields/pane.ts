/** The tree of fields, kept in step with the bytes beside it. */

import { byId, classes, handleKey, make } from "../dom";
import { type Engine, latest } from "../engine";
import { complain } from "../message";
import type { Field, Finding, Overview, Row } from "../protocol";
import { RowList } from "../row-list";
import { Editor, type Setter } from "./editor";
import { HexView } from "./hex";
import { inspect } from "./inspector";

const ROW_HEIGHT = 26;

function isWithin(path: string, group: string): boolean {
  return path === group || path.startsWith(`${group}.`) || path.startsWith(`${group}[`);
}

export class FieldsPane {
  private readonly element = byId("tree");
  private readonly search = byId("search", HTMLInputElement);
  private readonly list = new RowList(this.element, ROW_HEIGHT, (index) => this.draw(index));
  private readonly hex: HexView;
  private rows: Row[] = [];
  private findings: Finding[] = [];
  private readonly open = new Set<string>();
  private selected = "";
  /** Whether the next rows must open the way to the selected one. */
  private mustReveal = false;
  private editor: Editor | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly set: Setter,
  ) {
    this.hex = new HexView(engine, (path) => this.afterTyping(() => this.reveal(path)));
    this.element.onclick = (event): void => this.click(event);
    this.element.onkeydown = (event): void => this.press(event);
    this.search.oninput = (): void =>
      this.afterTyping(() => {
        this.mustReveal = !this.query;
        this.list.scrollTo(0);
        this.fetchRows();
      });
    // A message at the bottom takes room from the list, and must not push the editor out of it.
    new ResizeObserver(() => this.editor && this.showEditor()).observe(this.element);
    const enterResults = (): void =>
      this.afterTyping(() => {
        this.select(0);
        this.element.focus();
      });
    this.search.onkeydown = (event): void => handleKey(event, { Enter: enterResults, ArrowDown: enterResults });
  }

  show({ size, findings }: Overview, isNew: boolean): void {
    this.findings = findings;
    this.editor = undefined;
    if (isNew) {
      this.open.clear();
      [this.search.value, this.selected] = ["", ""];
      this.list.scrollTo(0);
    }
    this.hex.show(size, isNew);
    this.fetchRows();
  }

  goTo(path: string, offset: number): void {
    this.afterTyping(() => {
      this.hex.moveTo(offset);
      this.reveal(path);
      this.element.focus();
    });
  }

  /** Whether the editor holds a value that has not been set. */
  get isTyping(): boolean {
    return this.editor?.isChanged ?? false;
  }

  /** Sets what is typed. It is false if that is refused, and the editor then stays. */
  async commit(): Promise<boolean> {
    return !this.editor?.isChanged || this.editor.commit();
  }

  cancel(): void {
    this.editor = undefined;
    this.list.redraw();
  }

  showEditor(selectsAll = false): void {
    if (this.element.clientHeight === 0) return;
    this.list.reveal(this.index, this.editor?.element.querySelector("textarea") ? 3 : 1);
    this.editor?.focus(selectsAll);
  }

  /** Does what would close the editor, once its value is set. */
  private afterTyping(action: () => void): void {
    const proceed = (): void => {
      this.editor = undefined;
      action();
    };
    if (this.isTyping) this.commit().then((isSet) => isSet && proceed());
    else proceed();
  }

  private get query(): string {
    return this.search.value.trim();
  }

  private get index(): number {
    return this.rows.findIndex((row) => row.path === this.selected);
  }

  private readonly fetchRows = latest(
    async () => {
      if (this.query) return this.engine.ask("search", { query: this.query });
      const reveal = this.mustReveal ? this.selected : "";
      return { rows: await this.engine.ask("rows", { open: [...this.open], reveal }), note: "" };
    },
    ({ rows, note }) => {
      this.rows = rows;
      for (const row of rows) if (row.is_open) this.open.add(row.path);
      byId("search-note").textContent = note;
      this.showSelection();
      if (this.mustReveal && this.index >= 0) this.list.reveal(this.index);
      this.mustReveal = false;
    },
    (error) => complain("The fields cannot be listed", error),
  );

  private readonly fetchDetails = latest(
    async (): Promise<[Row | undefined, Field | undefined]> => {
      const row = this.rows[this.index];
      return [row, row?.is_open === null ? await this.engine.ask("field", { path: row.path }) : undefined];
    },
    ([row, field]) => inspect(row, field, row ? this.findingsOf(row) : [], () => this.edit()),
    (error) => complain("The field cannot be read", error),
  );

  private findingsOf(row: Row): Finding[] {
    return this.findings.filter((finding) => isWithin(finding.path, row.path));
  }

  private reveal(path: string): void {
    this.selected = path;
    this.search.value = "";
    this.mustReveal = true;
    this.fetchRows();
  }

  private select(index: number): void {
    const row = this.rows[index];
    if (!row) return;
    this.selected = row.path;
    this.showSelection();
    this.list.reveal(index);
    this.hex.moveTo(row.offset);
  }

  private showSelection(): void {
    this.list.redraw(this.rows.length);
    if (this.index < 0) this.element.removeAttribute("aria-activedescendant");
    else this.element.setAttribute("aria-activedescendant", `field-${this.index}`);
    this.hex.mark(this.rows[this.index]);
    this.fetchDetails();
  }

  private toggle({ path }: Row): void {
    if (!this.open.delete(path)) this.open.add(path);
    this.fetchRows();
  }

  private async edit(): Promise<void> {
    const row = this.rows[this.index];
    if (row?.is_open !== null) return;
    const field = await this.engine.ask("field", { path: row.path });
    if (!field.is_editable || row.path !== this.selected || this.editor) return;
    this.editor = new Editor(row.path, field, this.set, (isRefused) => {
      if (isRefused) return this.showEditor();
      this.cancel();
      if (document.activeElement === document.body) this.element.focus();
    });
    this.list.redraw();
    this.showEditor(true);
  }

  private click(event: MouseEvent): void {
    const index = this.list.indexOf(event) ?? -1;
    const row = this.rows[index];
    if (!row || event.composedPath().some((node) => node instanceof HTMLFormElement)) return;
    const wasSelected = row.path === this.selected;
    this.afterTyping(() => {
      this.select(index);
      if (row.is_open !== null) this.toggle(row);
      else if (wasSelected) this.edit();
    });
  }

  private press(event: KeyboardEvent): void {
    if (event.target !== this.element) return;
    if (this.editor && event.key !== "Tab") {
      this.showEditor();
      return;
    }
    const index = this.index;
    const row = this.rows[index];
    const activate = (): unknown => row && (row.is_open === null ? this.edit() : this.toggle(row));
    const parent = (): number => this.rows.slice(0, index).findLastIndex((other) => other.depth < (row?.depth ?? 0));
    handleKey(event, {
      ...this.list.keys(index, (next) => this.select(next)),
      ArrowRight: () => (row?.is_open === false ? this.toggle(row) : row?.is_open && this.select(index + 1)),
      ArrowLeft: () => (row?.is_open ? this.toggle(row) : this.select(parent())),
      Enter: activate,
      F2: activate,
      " ": activate,
      "/": () => this.search.focus(),
    });
  }

  private draw(index: number): HTMLElement {
    const row = this.rows[index];
    if (!row) return make("div", "");
    const isSelected = row.path === this.selected;
    const severities = this.findingsOf(row).map((finding) => finding.severity);
    const worst = severities.includes("error") ? "error" : severities[0];
    const flag = worst && Object.assign(make("span", `flag ${worst}`, "!"), { title: `It has a finding: ${worst}` });
    const name = make("span", "name", make("span", "", row.name), flag);
    name.style.paddingLeft = `${row.depth * 14 + 22}px`;
    name.title = row.path;
    const value = make("span", "value", make("span", "", row.value), row.unit && make("span", "unit", row.unit));
    const editor = row.path === this.editor?.path && this.editor.element;
    const cells = editor ? [editor] : [value, make("span", "meaning", plain(row.meaning))];
    const element = make("div", classes({ row: true, changed: row.is_changed }), name, ...cells);
    return Object.assign(element, {
      id: `field-${index}`,
      role: "treeitem",
      ariaLevel: String(row.depth + 1),
      ariaSelected: String(isSelected),
      ariaExpanded: row.is_open === null ? null : String(row.is_open),
    });
  }
}

function plain(meaning: string): string {
  return meaning.replaceAll("`", "");
}
