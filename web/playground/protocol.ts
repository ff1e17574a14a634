// What the page and the prover say to each other. src/playground has the prover's side.
import type { Game } from "../pages/game.js";
import type { System } from "../pages/system.js";

/** Places are counted as CodeMirror counts them. */
export interface Range {
  from: number;
  to: number;
}

/** An item that is not to be checked, by the place where it ends. */
export interface GivenUp {
  end: number;
  reason: string;
}

export interface Problem {
  range: Range;
  isError: boolean;
  message: string;
}

/** What became of the theorem whose name ends at a place. */
export interface Mark {
  at: number;
  text: string;
}

export interface Note {
  range: Range;
  text: string;
}

/** What `ccsp check` would print, and its last line. */
export interface Verdict {
  text: string;
  summary: string;
  isSuccess: boolean;
}

export interface Progress {
  /** All that are known. */
  problems: Problem[];
  /** Those that are new since the last reply. */
  marks: Mark[];
  goals: Note[];
  next: Range | null;
  verdict?: Verdict;
}

export interface Action {
  title: string;
  changes: (Range & { insert: string })[];
}

export type Highlight = [from: number, to: number, role: string];

export interface Subjects {
  item: number;
  processes: string[];
  equation: string | null;
}

export interface Round {
  account: string;
  picture: string;
  classes: string;
  isLast: boolean;
}

export interface ReplAnswer {
  output: string;
  prompt: string;
  words: string[];
  saved: [path: string, text: string][];
  /** The text of each file that the input has read, by its path. */
  readFiles: Record<string, string>;
  /** The transcript, if it has work that is in no file. */
  unsaved: string | null;
  hasQuit: boolean;
}

/** A file, as far as it can be checked. */
export interface Checkable {
  path: string;
  givenUp: GivenUp[];
}

export interface Question extends Checkable {
  item: number;
  text: string;
}

/** Each request, and its reply. */
export interface Requests {
  files: [{ changed: Record<string, string | null> }, null];
  decode: [{ name: string; bytes: number[] }, { text: string; warning: string | null }];
  start: [Checkable, Progress];
  /** After the verdict, the reply is null. */
  step: [object, Progress | null];
  actions: [Checkable & { range: Range }, Action[]];
  highlights: [{ path: string }, Highlight[]];
  completions: [{ path: string; at: number }, { label: string; type: string; detail: string }[]];
  explanation: [{ path: string; at: number }, Note | null];
  subjects: [{ path: string; range: Range }, Subjects];
  /** The reply has the states around the last look, and a digest for each look and for the initial state's. */
  system: [{ path: string; text: string; looks: number[] }, { system: System; digests: string[] }];
  game: [Question, Game];
  proof: [Question, { page: string; isWritten: boolean }];
  egraph: [Question & { round: number }, Round];
  resolveImport: [{ importer: string; written: string }, string | null];
  /** The reply is null if the worksheet agrees with the sheet. */
  updateWorksheet: [{ path: string; sheet: string }, string | null];
  /** With `files`, the input sees only those. */
  enter: [{ text: string; files?: Record<string, string> }, ReplAnswer];
}

/** A worker first gets the module, and then requests in JSON. */
export type ToWorker = WebAssembly.Module | string;

/** After a crash a worker answers nothing more. */
export type FromWorker = { answer: string; memory: number } | { crash: string };
