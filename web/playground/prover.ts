// The prover in a worker. The only way to stop its work is to end the worker, so it must be cheap to start another.
import moduleUrl from "../prover/target/bindings/prover_bg.wasm?url";
import type { Files } from "./files.js";
import { notify } from "./notice.js";
import type { FromWorker, Requests } from "./protocol.js";

/** build.mjs puts in the name of the worker's script. */
declare const WORKER_SCRIPT: string;

/** A worker never gives memory back, so one with more bytes than this is replaced between jobs. */
const MOST_KEPT_MEMORY = 400e6;
/** Work that nobody waits for any more gets this many milliseconds to end by itself. */
export const GRACE = 300;

/** The worker was ended before it answered. */
export class Stopped extends Error {}

/** The worker ran out of stack or memory on this request, or met a bug. */
export class Crashed extends Error {}

async function compile(): Promise<WebAssembly.Module> {
  const response = await fetch(new URL(moduleUrl, import.meta.url));
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  // Not every host knows this type, and streaming insists on it.
  if (response.headers.get("content-type") === "application/wasm") return WebAssembly.compileStreaming(response);
  return WebAssembly.compile(await response.arrayBuffer());
}

/** It is compiled once, for all workers. */
const compiled = compile();

interface Waiting {
  resolve: (reply: never) => void;
  reject: (error: Error) => void;
}

export class Prover {
  #files: Files;
  #running?: { worker: Worker; ready: Promise<void>; sent: Map<string, string> };
  /** A worker answers in order. */
  #waiting: Waiting[] = [];
  #memory = 0;
  /** Is called when the worker may have become busy or idle. */
  onChange = () => {};

  constructor(files: Files) {
    this.#files = files;
  }

  get isBusy(): boolean {
    return this.#waiting.length > 0;
  }

  /** Whether there is no worker, so that the next request meets a prover that remembers nothing. */
  get isFresh(): boolean {
    return !this.#running;
  }

  /** The prover sees the files as they are now. An error in the input rejects the promise with its message. */
  ask<Name extends keyof Requests>(ask: Name, fields: Requests[Name][0]): Promise<Requests[Name][1]> {
    const changed = this.#changedFiles();
    // If this fails, so does the request after it.
    if (changed) this.#post({ ask: "files", changed }).catch(() => {});
    return this.#post({ ask, ...fields });
  }

  /** Ends the worker, if it is at work. */
  stop(): void {
    if (this.isBusy) this.end();
  }

  end(): void {
    this.#running?.worker.terminate();
    this.#running = undefined;
    this.#memory = 0;
    for (const { reject } of this.#waiting.splice(0)) reject(new Stopped("stopped"));
    this.onChange();
  }

  /** Clears the way for a new job. Earlier ones are stopped, unless they end soon. */
  async makeWay(): Promise<void> {
    const last = this.#waiting.at(-1);
    for (let waited = 0; last && this.#waiting.includes(last); waited += 20) {
      if (waited >= GRACE) return this.end();
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
    if (this.#memory > MOST_KEPT_MEMORY && !this.isBusy) this.end();
  }

  #started() {
    if (this.#running) return this.#running;
    const worker = new Worker(new URL(WORKER_SCRIPT, import.meta.url), { type: "module" });
    const cannotLoad = (cause: string) => {
      if (worker !== this.#running?.worker) return;
      const error = new Error(`The prover could not be loaded: ${cause}. Reload the page to try again.`);
      for (const { reject } of this.#waiting.splice(0)) reject(error);
      this.end();
    };
    worker.onerror = () => cannotLoad("its script is missing");
    worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
      if (worker === this.#running?.worker) this.#receive(data);
    };
    const ready = compiled.then(
      (module) => worker.postMessage(module),
      (error: Error) => cannotLoad(error.message),
    );
    return (this.#running = { worker, ready, sent: new Map() });
  }

  #changedFiles(): Record<string, string | null> | undefined {
    const running = this.#started();
    const now = this.#files.all();
    const changed = [...now].filter(([path, text]) => running.sent.get(path) !== text);
    const deleted = [...running.sent.keys()].filter((path) => !now.has(path)).map((path) => [path, null]);
    running.sent = now;
    return changed.length + deleted.length > 0 ? Object.fromEntries([...changed, ...deleted]) : undefined;
  }

  #post<Reply>(request: object): Promise<Reply> {
    const { worker, ready } = this.#started();
    // Half of a surrogate pair is no character, and the prover would refuse the whole request.
    const json = JSON.stringify(request, (_, value) => (typeof value === "string" ? value.toWellFormed() : value));
    void ready.then(() => worker.postMessage(json));
    return new Promise((resolve, reject) => {
      this.#waiting.push({ resolve, reject });
      this.onChange();
    });
  }

  #receive(message: FromWorker): void {
    const waiting = this.#waiting.shift();
    this.onChange();
    if ("crash" in message) {
      notify(`Your text is kept, but ${message.crash}. It has been started again.`);
      waiting?.reject(new Crashed(message.crash));
      return this.end();
    }
    this.#memory = message.memory;
    const { reply, error } = JSON.parse(message.answer) as { reply: never; error?: string };
    if (error === undefined) waiting?.resolve(reply);
    else waiting?.reject(new Error(error));
  }
}
