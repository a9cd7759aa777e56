/** Starts the page, and connects its toolbar and keys. */

import { connectDialogs } from "./dialogs";
import { button, byId, fill, make } from "./dom";
import { Engine } from "./engine";
import { complain } from "./message";
import type { Catalogue } from "./protocol";
import { LARGEST_FILE, Session } from "./session";
import { fileSize } from "./words";

/** Shorter work passes without a sign, which would only flicker. */
const PATIENCE_MS = 600;

function showWhenBusy(engine: Engine): void {
  let timer = 0;
  engine.onBusy = (isBusy): void => {
    document.body.ariaBusy = String(isBusy);
    byId("busy").hidden = true;
    clearTimeout(timer);
    if (isBusy) timer = setTimeout(() => byId("busy").removeAttribute("hidden"), PATIENCE_MS);
  };
  byId("stop").onclick = (): void => engine.stop();
}

function acceptFiles(session: Session): void {
  const chooser = byId("chooser", HTMLInputElement);
  byId("open").onclick = byId("choose").onclick = (): void => chooser.click();
  chooser.onchange = (): void => {
    session.openFiles([...(chooser.files ?? [])]);
    chooser.value = "";
  };
  document.ondragover = (event): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.add("dropping");
  };
  document.ondragleave = (): void => document.body.classList.remove("dropping");
  document.ondrop = (event): void => {
    document.body.classList.remove("dropping");
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    session.openFiles([...event.dataTransfer.files]);
  };
}

function connectActions(session: Session): void {
  // The second click of a double click is no second request.
  const once = (id: string, action: () => unknown): void => {
    byId(id).onclick = ({ detail }): unknown => detail > 1 || action();
  };
  once("undo", () => session.undo());
  once("repair", () => session.change({ kind: "repair" }));
  once("download", () => session.download());
  document.onkeydown = (event): void => {
    const isTyping = event.target instanceof Element && event.target.matches("textarea, input:read-write");
    const isShortcut = (event.ctrlKey || event.metaKey) && !event.shiftKey && !event.altKey;
    const action = { o: "open", s: "download", z: isTyping ? undefined : "undo" }[event.key];
    if (!isShortcut || !action || document.querySelector("dialog[open]")) return;
    event.preventDefault();
    if (!byId(action).hidden) byId(action).click();
  };
  window.onbeforeunload = (event): void => {
    if (session.hasUnsavedChanges) event.preventDefault();
  };
}

function offerTemplates(session: Session, { formats }: Catalogue): void {
  const offer = ({ name, description }: Catalogue["formats"][number]): HTMLElement =>
    button("", () => session.openSample({ format: name }), make("code", "", name), make("span", "", description));
  fill(byId("templates"), ...formats.map(offer));
}

async function start(): Promise<void> {
  const engine = new Engine();
  const session = new Session(engine);
  byId("largest").textContent = fileSize(LARGEST_FILE);
  showWhenBusy(engine);
  acceptFiles(session);
  connectActions(session);
  const catalogue = await engine.ask("catalogue", {});
  offerTemplates(session, catalogue);
  connectDialogs(session, engine, catalogue);
}

start().catch((error) => complain("The page could not start. It needs a browser from 2023 or later.", error));
