// The files: those that come with the page, and the user's own, which all tabs share.
//
// Each change is stored at once. A change to a bundled file is stored under that file's path, and hides it.
import groups from "bundled";
import { notify, notifyPersistently, removeNotice } from "./notice.js";
import { recall, store, storedKeys, unmigrated } from "./storage.js";

/** A file is stored under this and its path. Users' work is there, so it must never change. */
const KEY = "file:";
/** The milliseconds between two attempts to store the unsaved files. */
const RETRY_INTERVAL = 2000;

const bundled = new Map(groups.flatMap(({ files }) => files.map(({ path, text }) => [path, text] as const)));

export interface Change {
  path: string;
  /** If another tab has replaced what this one wrote, the path of a copy of that. */
  rescued?: string;
  renamedTo?: string;
}

/** The part of the first text that the second replaces, and what it puts there. */
export function difference(old: string, text: string): { from: number; to: number; insert: string } {
  const shortest = Math.min(old.length, text.length);
  let from = 0;
  while (from < shortest && old[from] === text[from]) from++;
  let kept = 0;
  while (from + kept < shortest && old.at(-1 - kept) === text.at(-1 - kept)) kept++;
  return { from, to: old.length - kept, insert: text.slice(from, text.length - kept) };
}

/** The text with the editor's line ends. */
export function normalizeLineEnds(text: string): string {
  return text.replace(/\r\n?/g, "\n");
}

export class Files {
  #own = new Map<string, string>();
  /** What the storage had for each file when this tab last looked. It differs from `#own` only if storing failed. */
  #seen = new Map<string, string>();
  /** The files whose latest text was written in this tab. */
  #writtenHere = new Set<string>();
  #listeners: ((change: Change) => void)[] = [];
  #storageNotice?: HTMLElement;

  constructor() {
    this.#catchUp();
    for (const [key, text] of unmigrated) if (key.startsWith(KEY)) this.write(key.slice(KEY.length), text);
    addEventListener("storage", () => this.#catchUp());
    setInterval(() => this.#retryUnsaved(), RETRY_INTERVAL);
    // A page in the browser's back-and-forward cache hears of no changes.
    addEventListener("pageshow", () => this.#catchUp());
    addEventListener("beforeunload", (event) => {
      this.#retryUnsaved();
      if (this.listUnsaved().length > 0) event.preventDefault();
    });
  }

  onChange(listener: (change: Change) => void): void {
    this.#listeners.push(listener);
  }

  all(): Map<string, string> {
    return new Map([...bundled, ...this.#own]);
  }

  text(path: string): string | undefined {
    return this.#own.get(path) ?? bundled.get(path);
  }

  isBundled(path: string): boolean {
    return bundled.has(path);
  }

  /** The text that a bundled file comes with. */
  getPublishedText(path: string): string | undefined {
    return bundled.get(path);
  }

  /** The files whose latest text the browser has refused to store. */
  listUnsaved(): string[] {
    return this.own().filter((path) => this.#isUnsaved(path));
  }

  /** The files that the user has made or changed. */
  own(): string[] {
    return [...this.#own.keys()].sort();
  }

  write(path: string, text: string): void {
    if (text === this.text(path)) return;
    this.#own.set(path, text);
    this.#writtenHere.add(path);
    if (!this.#save(path, text) && !this.#storageNotice?.isConnected) {
      this.#storageNotice = notifyPersistently(
        "This browser's storage is full or turned off, so your work is not saved. Download it before you leave.",
      );
    }
    this.#announce({ path });
  }

  /** Returns whether the browser has stored the text. */
  #save(path: string, text: string): boolean {
    const stored = recall("localStorage", KEY + path);
    if (stored !== null && stored !== this.#seen.get(path) && stored !== text) {
      notify(`Another tab has changed ${path} too. Its text is kept as ${this.add(path, stored)}.`);
    }
    const isStored = store("localStorage", KEY + path, text);
    if (isStored) this.#seen.set(path, text);
    return isStored;
  }

  #retryUnsaved(): void {
    for (const path of this.listUnsaved()) if (this.#save(path, this.#own.get(path) ?? "")) this.#announce({ path });
    if (this.listUnsaved().length === 0) removeNotice(this.#storageNotice);
  }

  /** Stores a text under this name, or under a numbered one if that is taken. Returns the name. */
  add(name: string, text: string, firstNumber = 1): string {
    const [, stem, ending] = /^(.*?)((?:\.[^./]*)?)$/s.exec(name) ?? ["", name, ""];
    for (let number = firstNumber; ; number++) {
      const path = number === 1 ? name : `${stem}-${number}${ending}`;
      const taken = this.text(path) ?? recall("localStorage", KEY + path);
      if (taken !== null && taken !== text) continue;
      this.write(path, text);
      return path;
    }
  }

  /** A bundled file gets its first text back. */
  remove(path: string, renamedTo?: string): void {
    store("localStorage", KEY + path, null);
    this.#own.delete(path);
    this.#seen.delete(path);
    this.#writtenHere.delete(path);
    this.#announce({ path, renamedTo });
    this.#retryUnsaved();
  }

  /** Replaces any file at `newPath`. The text is written first, so that other tabs never see it missing. */
  rename(path: string, newPath: string): void {
    this.write(newPath, this.text(path) ?? "");
    this.remove(path, newPath);
  }

  #isUnsaved(path: string): boolean {
    return this.#own.get(path) !== this.#seen.get(path);
  }

  #announce(change: Change): void {
    for (const listener of this.#listeners) listener(change);
  }

  #catchUp(): void {
    const stored = storedKeys("localStorage").filter((key) => key.startsWith(KEY));
    const paths = new Set([...stored.map((key) => key.slice(KEY.length)), ...this.#seen.keys()]);
    for (const path of paths) this.#follow(path);
  }

  /** Takes over what another tab has stored. If that wipes out most of what this tab wrote, a copy is kept. */
  #follow(path: string): void {
    const stored = recall("localStorage", KEY + path) ?? undefined;
    if (stored === this.#seen.get(path)) return;
    const ours = this.#own.get(path);
    let isAtRisk = this.#isUnsaved(path);
    if (this.#writtenHere.delete(path) && ours !== undefined) {
      const { from, to } = difference(ours, stored ?? "");
      isAtRisk ||= to - from > ours.length / 2;
    }
    for (const texts of [this.#own, this.#seen]) {
      if (stored === undefined) texts.delete(path);
      else texts.set(path, stored);
    }
    if (!isAtRisk || ours === undefined) return this.#announce({ path });
    const renamedTo = stored === undefined ? this.own().find((other) => this.text(other) === ours) : undefined;
    this.#announce(renamedTo === undefined ? { path, rescued: this.add(path, ours, 2) } : { path, renamedTo });
  }
}
