/** The three actions that have options: a new file, scrubbing and exporting. */

import { byId, fill } from "./dom";
import type { Catalogue } from "./protocol";
import type { Session } from "./session";

const select = (id: string): HTMLSelectElement => byId(id, HTMLSelectElement);
const input = (id: string): HTMLInputElement => byId(id, HTMLInputElement);

/** Offers `names` after the first `kept` options, which are the page's own. */
function offer(list: HTMLSelectElement, names: string[], kept = 0): void {
  fill(list, ...[...list.options].slice(0, kept), ...names.map((name) => new Option(name)));
  list.selectedIndex = 0;
}

function connect(name: string, update: () => void, submit: () => void): void {
  const dialog = byId(`${name}-dialog`, HTMLDialogElement);
  byId(name).onclick = (): void => {
    update();
    dialog.showModal();
  };
  dialog.onchange = update;
  dialog.onsubmit = submit;
  dialog.querySelector(".cancel")?.addEventListener("click", () => dialog.close());
}

export function connectDialogs(session: Session, catalogue: Catalogue): void {
  connectNew(session, catalogue);
  connectExport(session, catalogue);
  const scrub = (): unknown =>
    session.change({
      kind: "scrub",
      titles: input("scrub-titles").checked,
      comments: input("scrub-comments").checked,
      dates: input("scrub-dates").checked,
      drop_opaque: input("scrub-opaque").checked,
    });
  connect("scrub", () => {}, scrub);
}

function connectNew(session: Session, { formats }: Catalogue): void {
  const [formatList, variant, damage] = [select("new-format"), select("new-variant"), select("new-damage")];
  const isRandom = input("new-random");
  offer(
    formatList,
    formats.map(({ name }) => name),
  );
  let offered: Catalogue["formats"][number] | undefined;
  const update = (): void => {
    byId("random-options", HTMLFieldSetElement).disabled = !isRandom.checked;
    const format = formats[formatList.selectedIndex];
    if (!format || format === offered) return;
    offered = format;
    byId("new-description").textContent = format.description;
    offer(variant, format.variants);
    offer(damage, format.damage, 2);
  };
  const create = (): void => {
    const random = { seed: input("new-seed").valueAsNumber, variant: variant.value, damage: damage.value || undefined };
    session.openSample({ format: formatList.value, ...(isRandom.checked ? random : {}) });
  };
  connect("new", update, create);
  byId("random").onclick = (): void => {
    isRandom.checked = true;
    byId("new").click();
  };
}

function connectExport(session: Session, { targets }: Catalogue): void {
  const targetList = select("export-target");
  offer(
    targetList,
    targets.map(({ name }) => name),
  );
  const update = (): void => {
    const target = targets[targetList.selectedIndex];
    byId("export-description").textContent = target?.description ?? "";
    byId("export-options", HTMLFieldSetElement).disabled = !target?.of_traces;
    input("export-plotted").disabled = session.plot.choice.ids.length === 0;
    if (input("export-plotted").disabled) input("export-all").checked = true;
  };
  const write = (): void => {
    const choice = input("export-plotted").checked ? session.plot.choice : { ids: [], scan: null };
    session.export({ target: targetList.value, ...choice, all_points: input("export-all-points").checked });
  };
  connect("export", update, write);
}
