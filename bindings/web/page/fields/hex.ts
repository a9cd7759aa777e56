/** The file's bytes, fetched as they come into sight. */

import { byId, classes, handleKey, make, selectOf } from "../dom";
import { type Engine, latest } from "../engine";
import { complain } from "../message";
import type { ByteWindow, Place } from "../protocol";
import { RowList } from "../row-list";
import { clamp, hex } from "../words";

const WIDTH = 16;
const ROW_HEIGHT = 22;
const NOTHING: ByteWindow = { start: 0, bytes: [], original: [], fields: [] };

function holds(place: Place | undefined, offset: number): boolean {
  return place !== undefined && offset >= place.offset && offset < place.offset + place.size;
}

export class HexView {
  private readonly element = byId("hex");
  private readonly list = new RowList(this.element, ROW_HEIGHT, (row) => this.draw(row));
  private window = NOTHING;
  private inSight = { start: 0, end: 0 };
  private size = 0;
  private cursor = 0;
  private marked: Place | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly onPick: (path: string) => void,
  ) {
    this.list.onMove = (first, end): void => {
      this.inSight = { start: first * WIDTH, end: Math.min(end * WIDTH, this.size) };
      const { start, bytes } = this.window;
      if (this.inSight.start < start || this.inSight.end > start + bytes.length) this.fetchBytes();
    };
    this.element.onclick = ({ target }): void => {
      if (target instanceof HTMLElement && target.dataset.offset) this.pick(Number(target.dataset.offset));
    };
    this.element.onkeydown = (event): void =>
      handleKey(event, {
        ...this.list.keys(Math.floor(this.cursor / WIDTH), (row) => this.pick(row * WIDTH + (this.cursor % WIDTH))),
        ArrowLeft: () => this.pick(this.cursor - 1),
        ArrowRight: () => this.pick(this.cursor + 1),
      });
    const address = byId("address", HTMLInputElement);
    address.onkeydown = (event): void => handleKey(event, { Enter: () => this.goToTyped(address.value.trim()) });
    const columns = Array.from({ length: WIDTH }, (_, column) => make("span", "", hex(column, 2)));
    byId("hex-columns").append(make("span", "offset", "offset"), make("span", "bytes", ...columns));
  }

  show(size: number, isNew: boolean): void {
    this.size = size;
    if (isNew) {
      [this.window, this.marked] = [NOTHING, undefined];
      this.list.scrollTo(0);
    }
    this.list.redraw(Math.ceil(size / WIDTH));
    this.fetchBytes();
    if (isNew) this.pick(0);
  }

  mark(place: Place | undefined): void {
    this.marked = place;
    this.list.redraw();
  }

  moveTo(offset: number): void {
    this.cursor = clamp(offset, 0, this.size - 1);
    this.list.reveal(Math.floor(this.cursor / WIDTH));
    this.list.redraw();
    byId("cursor-note").textContent = `Byte 0x${hex(this.cursor)} (${this.cursor})`;
  }

  private pick(offset: number): void {
    this.moveTo(offset);
    this.fetchOwner();
  }

  private goToTyped(text: string): void {
    const isHex = selectOf("address-base").value === "hex" || /[a-fx]/i.test(text);
    const number = isHex ? `0x${text.replace(/^0x/i, "")}` : text;
    const offset = /^(0x[\da-f]+|\d+)$/i.test(number) ? Number(number) : Number.NaN;
    if (offset < this.size) this.pick(offset);
    else
      complain("No such byte", `type an offset from 0 to ${hex(this.size - 1)}, which is ${this.size - 1} in decimal`);
  }

  private readonly fetchOwner = latest(
    () => this.engine.ask("bytes", { start: this.cursor, end: this.cursor + 1 }),
    ({ start, fields: [owner] }) => owner && start === this.cursor && this.onPick(owner.path),
    (error) => complain("The field cannot be found", error),
  );

  private readonly fetchBytes = latest(
    () => {
      const { start, end } = this.inSight;
      const margin = Math.max(0, end - start);
      return this.engine.ask("bytes", { start: Math.max(0, start - margin), end: end + margin });
    },
    (window) => {
      this.window = window;
      this.list.redraw();
    },
    (error) => complain("The bytes cannot be shown", error),
  );

  private draw(row: number): HTMLElement {
    const { start, bytes, original, fields } = this.window;
    const [digits, letters] = [make("span", "bytes"), make("span", "letters")];
    for (let offset = row * WIDTH; offset < (row + 1) * WIDTH; offset++) {
      const [byte, was] = [bytes[offset - start], original[offset - start]];
      if (byte === undefined) break;
      const owner = fields.find((field) => holds(field, offset));
      const className = classes({
        first: owner?.offset === offset,
        zero: byte === 0,
        marked: holds(this.marked, offset),
        changed: byte !== was,
        cursor: offset === this.cursor,
      });
      const title = `${owner?.path ?? ""}${byte === was || was === undefined ? "" : `, was ${hex(was, 2)}`}`;
      const cell = (text: string): HTMLElement => {
        const element = Object.assign(make("span", className, text), { title });
        element.dataset.offset = String(offset);
        return element;
      };
      digits.append(cell(hex(byte, 2)));
      letters.append(cell(byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : "·"));
    }
    return make("div", "row", make("span", "offset", hex(row * WIDTH, 8)), digits, letters);
  }
}
