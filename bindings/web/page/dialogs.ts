/** The actions that have options. */

import { byId, fill, inputOf as input, selectOf as select } from "./dom";
import { type Engine, latest } from "./engine";
import { complain } from "./message";
import type { Catalogue } from "./protocol";
import type { Session } from "./session";

/** Offers `names` after the first `kept` options, which are the page's own. */
function offer(list: HTMLSelectElement, names: string[], kept = 0): void {
  fill(list, ...[...list.options].slice(0, kept), ...names.map((name) => new Option(name)));
  list.selectedIndex = 0;
}

/** `isClear` may keep the dialog shut. */
function connect(
  name: string,
  update: () => void,
  submit: (event: Event) => void,
  isClear?: () => Promise<boolean>,
): void {
  const dialog = byId(`${name}-dialog`, HTMLDialogElement);
  byId(name).onclick = async (): Promise<void> => {
    if (isClear && !(await isClear())) return;
    update();
    dialog.showModal();
  };
  dialog.onchange = update;
  dialog.onsubmit = submit;
  dialog.querySelector(".cancel")?.addEventListener("click", () => dialog.close());
}

export function connectDialogs(session: Session, engine: Engine, catalogue: Catalogue): void {
  connectNew(session, engine, catalogue);
  connectExport(session, catalogue);
  connectCalibrate(session);
  const scrub = (): unknown =>
    session.change({
      kind: "scrub",
      titles: input("scrub-titles").checked,
      comments: input("scrub-comments").checked,
      dates: input("scrub-dates").checked,
      drop_opaque: input("scrub-opaque").checked,
    });
  connect(
    "scrub",
    () => {},
    scrub,
    () => session.settle(),
  );
}

function connectNew(session: Session, engine: Engine, { formats }: Catalogue): void {
  const formatList = select("new-format");
  const variant = select("new-variant");
  const damage = select("new-damage");
  const isRandom = input("new-random");
  offer(
    formatList,
    formats.map(({ name }) => name),
  );
  const offerDamage = latest(
    () => engine.ask("damage", { format: formatList.value, variant: variant.value }),
    (kinds) => {
      const chosen = damage.value;
      offer(damage, kinds, 2);
      if (chosen === "any" || kinds.includes(chosen)) damage.value = chosen;
      damage.disabled = false;
    },
    (error) => complain("The kinds of damage cannot be listed", error),
  );
  let offered: Catalogue["formats"][number] | undefined;
  let damageIsOf = "";
  const update = (): void => {
    byId("random-options", HTMLFieldSetElement).disabled = !isRandom.checked;
    const format = formats[formatList.selectedIndex];
    if (format && format !== offered) {
      offered = format;
      byId("new-description").textContent = format.description;
      offer(variant, format.variants);
    }
    const wanted = `${formatList.value} ${variant.value}`;
    if (!isRandom.checked || wanted === damageIsOf) return;
    damageIsOf = wanted;
    damage.disabled = true;
    offerDamage();
  };
  const create = (): void => {
    const random = {
      seed: input("new-seed").valueAsNumber,
      variant: variant.value,
      damage: (!damage.disabled && damage.value) || undefined,
    };
    session.openSample({ format: formatList.value, ...(isRandom.checked ? random : {}) });
  };
  connect("new", update, create);
  byId("random").onclick = (): void => {
    isRandom.checked = true;
    byId("new").click();
  };
}

function connectCalibrate(session: Session): void {
  const subject = select("calibrate-subject");
  const how = select("calibrate-how");
  const amount = input("calibrate-amount");
  const examples: Record<string, string> = { sensitivity: "100mV/g", probe: "10", scale: "2.5" };
  let offered = "";
  const update = (): void => {
    const { channels = [], traces = [] } = session.overview ?? {};
    const names = [...channels.map((name) => `channel ${name}`), ...traces.map(({ id }) => `trace ${id}`)];
    if (String(names) !== offered) offer(subject, names);
    offered = String(names);
    amount.disabled = !how.value;
    amount.type = how.value === "sensitivity" ? "text" : "number";
    amount.placeholder = how.value ? `such as ${examples[how.value]}` : "";
    input("calibrate-unit").required = !how.value;
  };
  const calibrate = async (event: Event): Promise<void> => {
    // A refusal leaves the dialog open, with what was typed.
    event.preventDefault();
    const [sort = "", ...name] = subject.value.split(" ");
    const unit = input("calibrate-unit").value.trim();
    const isDone = await session.change({
      kind: "calibrate",
      [sort]: name.join(" "),
      ...(how.value && { [how.value]: amount.type === "text" ? amount.value : amount.valueAsNumber }),
      ...(unit && { unit }),
    });
    byId("calibrate-refusal").textContent = isDone ? "" : (byId("message").querySelector("ul")?.textContent ?? "");
    if (isDone) byId("calibrate-dialog", HTMLDialogElement).close();
  };
  connect("calibrate", update, calibrate, () => session.settle());
  byId("calibrate-dialog").onclose = (): void => fill(byId("calibrate-refusal"));
}

function connectExport(session: Session, { targets }: Catalogue): void {
  const targetList = select("export-target");
  const variant = select("export-variant");
  offer(
    targetList,
    targets.map(({ name }) => name),
  );
  const label = (name: string): HTMLElement | null => byId(`export-${name}`).closest("label");
  const applies = (name: string): boolean => !label(name)?.hidden;
  const isTicked = (name: string): boolean => applies(name) && input(`export-${name}`).checked;
  const chosen = (name: string): string | null => (applies(name) && select(`export-${name}`).value) || null;
  let offered: Catalogue["targets"][number] | undefined;

  const update = (): void => {
    const { format, traces = [] } = session.overview ?? {};
    // Another tool's file has no fields to dump.
    for (const [index, option] of [...targetList.options].entries())
      option.hidden = !format && !targets[index]?.of_traces;
    if (targetList.selectedOptions[0]?.hidden) targetList.selectedIndex = 0;
    const target = targets[targetList.selectedIndex];
    if (!target) return;
    if (target !== offered) offer(variant, target.variants, 1);
    offered = target;
    byId("export-description").textContent = target.description;

    const { ids, x_range } = session.plot.choice;
    const hasChoice = target.of_traces && ids.length > 0;
    if (!hasChoice) input("export-all").checked = true;
    // A file that goes to its own format keeps all its points, with their marks.
    const isCropped = target.name !== format && traces.some((trace) => trace.valid_points < trace.points);
    const useful: Record<string, boolean> = {
      all: hasChoice,
      plotted: hasChoice,
      zoomed: hasChoice && x_range !== null,
      "all-points": target.of_traces && isCropped,
    };
    for (const name of ["variant", "dtype", "clip", "normalize", "si"]) useful[name] = target.options.includes(name);
    useful.variant &&= target.variants.length > 1;
    for (const [name, isUseful] of Object.entries(useful)) label(name)?.toggleAttribute("hidden", !isUseful);
    if (!useful.zoomed && input("export-zoomed").checked) input("export-plotted").checked = true;
  };
  const write = (): void => {
    const { ids, scan, x_range } = session.plot.choice;
    const isOfPlot = isTicked("plotted") || isTicked("zoomed");
    session.export({
      target: targetList.value,
      ids: isOfPlot ? ids : [],
      scan: isOfPlot ? scan : null,
      x_range: isTicked("zoomed") ? x_range : null,
      all_points: isTicked("all-points"),
      variant: chosen("variant"),
      dtype: chosen("dtype"),
      clip: isTicked("clip"),
      normalize: isTicked("normalize"),
      si: isTicked("si"),
    });
  };
  connect("export", update, write, () => session.settle());
}
