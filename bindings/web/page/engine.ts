/** The worker, and all that is needed to put another in its place. */

import { byId } from "./dom";
import type { Answers, Calls, Change, FromWorker, Outcome, Overview, ToWorker } from "./protocol";

/** A file as it was opened, and what has been done to it since. */
export interface History {
  name: string;
  bytes: ArrayBuffer;
  changes: Change[];
  answers?: Answers;
}

type Name = keyof Calls;
type Reply<N extends Name> = { value: Calls[N][1]; file: Blob };

export class Engine {
  onBusy: (isBusy: boolean) => void = () => {};

  private history: History | undefined;
  private readonly script = URL.createObjectURL(new Blob([byId("worker").textContent], { type: "text/javascript" }));
  private worker: Worker | undefined;
  private hasHistory = false;
  private queue: Promise<unknown> = Promise.resolve();
  private waiting = 0;
  private abandon: ((why: string) => void) | undefined;

  /** For a request that changes nothing. */
  async ask<N extends Name>(name: N, request: Calls[N][0]): Promise<Calls[N][1]> {
    return (await this.askForFile(name, request)).value;
  }

  askForFile<N extends Name>(name: N, request: Calls[N][0]): Promise<Reply<N>> {
    return this.inTurn(async () => {
      if (name !== "sample" && name !== "damage") await this.recover();
      return this.send(name, request);
    });
  }

  /** If this fails, the file that was open still is. */
  open(load: () => Promise<History>): Promise<[History, Overview]> {
    return this.inTurn(async () => {
      const history = await load();
      const overview = await this.replay(history);
      this.history = history;
      return [history, overview];
    });
  }

  change(change: Change): Promise<Outcome> {
    return this.inTurn(async () => {
      await this.recover();
      const { value } = await this.send("change", change);
      if (value.has_effect) this.history?.changes.push(change);
      return value;
    });
  }

  /** Gives the change that it took back, if there was one left when its turn came. */
  undo(): Promise<[Change, Overview] | undefined> {
    return this.inTurn(async () => {
      const last = this.history?.changes.at(-1);
      if (!last) return undefined;
      await this.recover();
      const { value } = await this.send("undo", {});
      this.history?.changes.pop();
      return [last, value];
    });
  }

  answer(answers: Answers): Promise<Overview> {
    return this.inTurn(async () => {
      await this.recover();
      const { value } = await this.send("answer", answers);
      if (this.history) this.history.answers = answers;
      return value;
    });
  }

  /** Waits for all that has been asked so far. */
  async idle(): Promise<void> {
    await this.queue;
  }

  /** Gives up the request in hand. */
  stop(): void {
    this.abandon?.("you stopped it");
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    if (this.waiting++ === 0) this.onBusy(true);
    const done = this.queue.then(work).finally(() => {
      if (--this.waiting === 0) this.onBusy(false);
    });
    this.queue = done.catch(() => {});
    return done;
  }

  private async recover(): Promise<void> {
    if (this.history && !this.hasHistory) await this.replay(this.history);
  }

  private async replay({ bytes, changes, answers }: History): Promise<Overview> {
    let overview = (await this.send("open", {}, bytes.slice(0))).value;
    this.hasHistory = false;
    if (answers) overview = (await this.send("answer", answers)).value;
    for (const change of changes) overview = (await this.send("change", change)).value.overview;
    this.hasHistory = true;
    return overview;
  }

  private send<N extends Name>(name: N, request: Calls[N][0], file?: ArrayBuffer): Promise<Reply<N>> {
    const worker = this.worker ?? this.start();
    return new Promise<Reply<N>>((resolve, reject) => {
      const abandon = (why: string): void => {
        worker.terminate();
        [this.worker, this.hasHistory] = [undefined, false];
        reject(new Error(why));
      };
      this.abandon = abandon;
      worker.onerror = (): void => abandon("this browser would not run the page's worker");
      worker.onmessage = ({ data }: MessageEvent<FromWorker>): void => {
        if ("crash" in data) abandon(`labfmt itself failed, and nothing was changed: ${data.crash}`);
        else if ("error" in data) reject(new Error(data.error));
        else resolve(data as Reply<N>);
      };
      const message: ToWorker = { request: JSON.stringify({ [name]: request }), file };
      worker.postMessage(message, file ? [file] : []);
    }).finally(() => {
      this.abandon = undefined;
    });
  }

  private start(): Worker {
    this.worker = new Worker(this.script);
    this.worker.postMessage({ module: byId("module").textContent } satisfies ToWorker);
    return this.worker;
  }
}

/** A function that fetches and shows something. Calls during a fetch become one more, and only the last is shown. */
export function latest<T>(fetch: () => Promise<T>, show: (value: T) => void, fail: (error: unknown) => void) {
  let isRunning = false;
  let isStale = false;
  return async (): Promise<void> => {
    isStale = true;
    if (isRunning) return;
    isRunning = true;
    while (isStale) {
      isStale = false;
      try {
        const value = await fetch();
        if (!isStale) show(value);
      } catch (error) {
        if (!isStale) fail(error);
      }
    }
    isRunning = false;
  };
}
