// A worker: the prover's module, answering one request after another.
import { initSync, Prover } from "../prover/target/bindings/prover.js";
import type { FromWorker, ToWorker } from "./protocol.js";

let running: { prover: Prover; memory: WebAssembly.Memory } | undefined;
let panic: string | undefined;
let hasCrashed = false;

Object.assign(self, { notePanic: (message: string) => (panic = message) });

/** Rust ends in the same trap after a panic and when memory runs out, but only a panic has a message. */
function causeOf(error: unknown): string {
  if (panic !== undefined) return `the prover has a bug: ${panic}`;
  if (/stack|recursion/i.test(String(error))) return "the prover ran out of stack, since something is nested too deeply";
  if (/unreachable|memory/i.test(String(error))) return "the prover ran out of memory";
  return `the prover failed: ${String(error)}`;
}

function handle(message: ToWorker): FromWorker | undefined {
  if (typeof message !== "string") {
    const { memory } = initSync({ module: message });
    running = { prover: Prover.start(), memory };
    return undefined;
  }
  if (!running) throw new Error("a request came before the module");
  return { answer: running.prover.answer(message), memory: running.memory.buffer.byteLength };
}

self.onmessage = ({ data }: MessageEvent<ToWorker>) => {
  if (hasCrashed) return;
  try {
    const reply = handle(data);
    if (reply) self.postMessage(reply);
  } catch (error) {
    hasCrashed = true;
    self.postMessage({ crash: causeOf(error) } satisfies FromWorker);
  }
};
