/** A row of tabs, each of which shows the pane that it controls. */

import { byId, handleKey } from "./dom";

export class Tabs {
  private readonly tabs: HTMLElement[];

  constructor(list: HTMLElement) {
    this.tabs = [...list.querySelectorAll<HTMLElement>("[role=tab]")];
    this.tabs.forEach((tab, index) => {
      const step = (by: number) => (): void => {
        const next = this.tabs.at((index + by) % this.tabs.length);
        this.select(next && !next.hidden ? next : tab);
      };
      tab.onclick = step(0);
      tab.onkeydown = (event): void => handleKey(event, { ArrowLeft: step(-1), ArrowRight: step(1) });
    });
  }

  select(chosen: HTMLElement): void {
    for (const tab of this.tabs) {
      tab.ariaSelected = String(tab === chosen);
      tab.tabIndex = tab === chosen ? 0 : -1;
      byId(tab.getAttribute("aria-controls") ?? "").hidden = tab !== chosen;
    }
    chosen.focus();
  }
}
