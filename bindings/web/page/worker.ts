/** Runs the crate off the main thread. `src/host.rs` is the other side of these imports. */

import type { FromWorker, ToWorker } from "./protocol";

interface Exports {
  memory: WebAssembly.Memory;
  answer(): void;
}

const JSON_CHANNEL = 0;

let starting: Promise<Exports>;
let memory: WebAssembly.Memory;
let inputs: Uint8Array[] = [];
let reply: FromWorker | undefined;
let pieces: Blob[] = [];

// An address arrives as a signed number, and memory can grow past 2 GiB.
const host = {
  input_length: (channel: number): number => inputs[channel]?.length ?? 0,
  read_input(channel: number, to: number): void {
    new Uint8Array(memory.buffer).set(inputs[channel] ?? [], to >>> 0);
  },
  write_output(channel: number, from: number, length: number): void {
    const bytes = new Uint8Array(memory.buffer, from >>> 0, length);
    if (channel === JSON_CHANNEL) reply = JSON.parse(new TextDecoder().decode(bytes));
    else pieces.push(new Blob([bytes]));
  },
};

async function start(base64: string): Promise<Exports> {
  const text = atob(base64);
  const packed = new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
  const unpacked = new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip")));
  const { instance } = await WebAssembly.instantiate(await unpacked.arrayBuffer(), { host });
  const exports = instance.exports as unknown as Exports;
  memory = exports.memory;
  return exports;
}

async function answer(request: string, file: ArrayBuffer | undefined): Promise<FromWorker> {
  try {
    const exports = await starting;
    inputs = [new TextEncoder().encode(request), new Uint8Array(file ?? new ArrayBuffer(0))];
    exports.answer();
    if (reply && "value" in reply) return { value: reply.value, file: new Blob(pieces) };
    return reply ?? { crash: "there was no reply" };
  } catch (trap) {
    // A panic has left its message. Running out of memory traps without one.
    return reply ?? { crash: `most likely, memory ran out (${trap})` };
  } finally {
    [inputs, reply, pieces] = [[], undefined, []];
  }
}

self.onmessage = async ({ data }: MessageEvent<ToWorker>): Promise<void> => {
  if ("module" in data) starting = start(data.module);
  else self.postMessage(await answer(data.request, data.file));
};
