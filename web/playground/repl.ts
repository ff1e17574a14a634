// The REPL. Its state lives in its worker, so a new worker is first given the earlier lines again.
import { byId, element } from "../pages/elements.js";
import type { Editor } from "./editor.js";
import type { Files } from "./files.js";
import { messageOf } from "./notice.js";
import type { ReplAnswer } from "./protocol.js";
import type { Prover } from "./prover.js";
import { recall, store } from "./storage.js";

const KEY = "repl";
const FIRST_PROMPT = "ccsp> ";

/** An input that the REPL has answered. */
interface Exchange {
  prompt: string;
  text: string;
  output: string;
  /** The files as it read them. A replay reads these, whatever has become of them. */
  files?: Record<string, string>;
}

/** What a tab keeps over a reload. */
interface Conversation {
  exchanges: Exchange[];
  prompt: string;
  /** The file that holds the unsaved work, in case the tab is closed. */
  copy?: { path: string; text: string };
}

const log = byId(document, "log-of-repl");
const input = byId(document, "input") as HTMLTextAreaElement;

function recalled(): Conversation {
  return JSON.parse(recall("sessionStorage", KEY) ?? "null") ?? { exchanges: [], prompt: FIRST_PROMPT };
}

export class Repl {
  #files: Files;
  #prover: Prover;
  #conversation = recalled();
  #typed = this.#conversation.exchanges.map(({ text }) => text);
  #placeInHistory = this.#typed.length;
  #words: string[] = [];
  /** Inputs wait here for the answers to those before them. */
  #queue = Promise.resolve();

  constructor(files: Files, editor: Editor, prover: Prover) {
    this.#files = files;
    this.#prover = prover;
    for (const { prompt, text, output } of this.#conversation.exchanges) {
      this.#print(prompt + text, "typed");
      this.#print(output);
    }
    byId(document, "prompt").textContent = this.#conversation.prompt;
    byId(document, "repl-form").onsubmit = (event) => {
      event.preventDefault();
      this.#submit();
    };
    byId(document, "load").onclick = () => {
      this.#enqueue(`:load ${editor.path}`);
      input.focus();
    };
    input.onkeydown = (event) => {
      if (!event.isComposing && this.#handleKey(event)) event.preventDefault();
    };
  }

  /** Returns whether the key has been used. */
  #handleKey({ key, shiftKey, ctrlKey }: KeyboardEvent): boolean {
    const isOneLine = !input.value.includes("\n");
    if (key === "Enter" && !shiftKey) this.#submit();
    else if (key === "ArrowUp" && isOneLine) this.#browse(-1);
    else if (key === "ArrowDown" && isOneLine) this.#browse(1);
    else if (key === "c" && ctrlKey && input.value === "") this.#prover.stop();
    else return key === "Tab" && !shiftKey && this.#complete();
    return true;
  }

  #browse(direction: number): void {
    this.#placeInHistory = Math.max(0, Math.min(this.#typed.length, this.#placeInHistory + direction));
    input.value = this.#typed[this.#placeInHistory] ?? "";
  }

  /** Extends the word before the cursor as far as it is certain. If there is nothing to add, Tab moves on. */
  #complete(): boolean {
    const end = input.selectionStart;
    const begun = /(^:)?[\p{L}\p{N}_']+$/u.exec(input.value.slice(0, end))?.[0];
    const matches = begun ? this.#words.filter((word) => word.startsWith(begun)) : [];
    let shared = matches[0] ?? "";
    while (!matches.every((word) => word.startsWith(shared))) shared = shared.slice(0, -1);
    if (!begun || shared.length <= begun.length) return false;
    input.setRangeText(shared.slice(begun.length), end, end, "end");
    return true;
  }

  #submit(): void {
    const text = input.value;
    input.value = "";
    if (text.trim() !== "") this.#typed.push(text);
    this.#placeInHistory = this.#typed.length;
    this.#enqueue(text);
  }

  #enqueue(text: string): void {
    this.#queue = this.#queue.then(() => this.#enter(text));
  }

  #print(text: string, className = ""): void {
    if (text !== "") log.append(element("pre", text.trimEnd(), className));
    log.scrollTop = log.scrollHeight;
  }

  async #enter(text: string): Promise<void> {
    const { prompt } = this.#conversation;
    this.#print(prompt + text, "typed");
    log.ariaBusy = "true";
    try {
      if (this.#prover.isFresh) await this.#replay();
      const answer = await this.#prover.ask("enter", { text });
      this.#conversation.exchanges.push({ prompt, text, output: answer.output, files: answer.readFiles });
      this.#print(answer.output);
      this.#take(answer);
    } catch (error) {
      this.#print(`${messageOf(error)}; this input has changed nothing`);
    }
    log.ariaBusy = "false";
  }

  /** What an earlier `:save` wrote is not stored again. */
  async #replay(): Promise<void> {
    for (const exchange of this.#conversation.exchanges) {
      const { output } = await this.#prover.ask("enter", { text: exchange.text, files: exchange.files });
      if (output === exchange.output || /^:?save /.test(exchange.text.trim())) continue;
      this.#print(`The REPL has started again, and \`${exchange.text}\` now gives:\n${output}`);
      exchange.output = output;
      this.#leaveCopy();
    }
  }

  /** The copy may have work that the REPL has now lost, so it is no longer changed or removed. */
  #leaveCopy(): void {
    const { copy } = this.#conversation;
    if (copy) this.#print(`Your earlier work is kept in ${copy.path}.`);
    this.#conversation.copy = undefined;
  }

  #take({ prompt, words, saved, unsaved, hasQuit }: ReplAnswer): void {
    for (const [path, text] of saved) this.#files.write(path, text);
    this.#keepCopy(unsaved);
    this.#words = words;
    this.#conversation.prompt = prompt;
    if (hasQuit) {
      const { copy } = this.#conversation;
      this.#print(`The REPL starts afresh.${copy ? ` What was not saved is in ${copy.path}.` : ""}`);
      this.#conversation = { exchanges: [], prompt: FIRST_PROMPT };
      this.#prover.end();
    }
    byId(document, "prompt").textContent = this.#conversation.prompt;
    store("sessionStorage", KEY, JSON.stringify(this.#conversation));
  }

  /** Keeps unsaved work in a file. Once someone has edited that file, it is theirs, and another is begun. */
  #keepCopy(text: string | null): void {
    const { copy } = this.#conversation;
    const isOurs = copy !== undefined && this.#files.text(copy.path) === copy.text;
    if (text === null) {
      if (isOurs) this.#files.remove(copy.path);
      this.#conversation.copy = undefined;
    } else if (isOurs) {
      this.#files.write(copy.path, text);
      copy.text = text;
    } else {
      this.#conversation.copy = { path: this.#files.add("unsaved.proof", text), text };
    }
  }
}
