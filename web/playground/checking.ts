// Checking the open file, item by item, and again after each change.
import type { Editor } from "./editor.js";
import { messageOf } from "./notice.js";
import type { Checkable, Mark, Note, Problem, Progress, Verdict } from "./protocol.js";
import { Crashed, GRACE, type Prover, Stopped } from "./prover.js";

/** The milliseconds between a key and the check that it causes. */
const PAUSE = 120;
/** A slow check shows what it has found this often. */
const SHOW_EVERY = 150;
/** The worker is asked for this many items ahead, so that it need not wait while the page is drawn. */
const AHEAD = 24;

export interface Findings {
  problems: Problem[];
  marks: Mark[];
  goals: Note[];
}

export interface Display {
  checking(): void;
  found(findings: Findings): void;
  /** `canRetry` says that some items were passed over. */
  finished(verdict: Verdict, canRetry: boolean): void;
}

/** An item, known by its file and all the text up to its end. */
interface Item {
  path: string;
  upToEnd: string;
}

export class Checking {
  #editor: Editor;
  #prover: Prover;
  #display: Display;
  #isOutdated = false;
  #isWorking = false;
  /** The item that the worker is at. */
  #running?: Item;
  /** The items at which the worker was stopped, or crashed. */
  #givenUp: (Item & { reason: string })[] = [];
  #timer?: number;

  constructor(editor: Editor, prover: Prover, display: Display) {
    this.#editor = editor;
    this.#prover = prover;
    this.#display = display;
    editor.on((event) => {
      if (event !== "cursor") this.restart(event === "file" ? 0 : PAUSE);
    });
  }

  /** The open file, with the items that another worker should pass over too. */
  checkable(): Checkable {
    const standing = this.#givenUp.filter((item) => this.#isUnchanged(item));
    return { path: this.#editor.path, givenUp: standing.map(({ upToEnd, reason }) => ({ end: upToEnd.length, reason })) };
  }

  /** Checks from the first item that has changed. A search goes on if the change comes after it. */
  restart(delay = PAUSE): void {
    this.#isOutdated = true;
    this.#display.checking();
    clearTimeout(this.#timer);
    if (delay === 0) void this.#work();
    else this.#timer = window.setTimeout(() => void this.#work(), delay);
    this.#stopIfChanged();
  }

  /** Gives up the item that is being checked, and goes on with the next. */
  stop(): void {
    if (!this.#running) return;
    this.#givenUp.push({ ...this.#running, reason: "you stopped the work on this" });
    this.#prover.stop();
  }

  /** Checks the items that were given up. */
  retry(): void {
    this.#givenUp = [];
    this.#prover.end();
    this.restart(0);
  }

  #isUnchanged({ path, upToEnd }: Item): boolean {
    return path === this.#editor.path && this.#editor.text.startsWith(upToEnd);
  }

  /** Stops the work on an item that the text no longer has, unless it ends soon. */
  #stopIfChanged(): void {
    const running = this.#running;
    if (!running || this.#isUnchanged(running)) return;
    setTimeout(() => {
      if (this.#running === running) this.#prover.stop();
    }, GRACE);
  }

  async #work(): Promise<void> {
    if (this.#isWorking) return;
    this.#isWorking = true;
    while (this.#isOutdated) {
      await this.#prover.makeWay();
      this.#isOutdated = false;
      await this.#check().catch((error) => this.#recover(error));
      this.#running = undefined;
    }
    this.#isWorking = false;
  }

  #recover(error: unknown): void {
    if (error instanceof Crashed && this.#running) {
      this.#givenUp.push({ ...this.#running, reason: error.message });
      this.#isOutdated = true;
    } else if (error instanceof Stopped) {
      this.#isOutdated = true;
    } else if (!this.#isOutdated) {
      this.#display.finished({ text: "", summary: `not checked: ${messageOf(error)}`, isSuccess: false }, true);
    }
  }

  /** Returns at the end of the file, or soon after the text has changed. */
  async #check(): Promise<void> {
    const { path, text } = this.#editor;
    if (/\.aut(\.txt)?$/i.test(path)) {
      const summary = `A transition system is not checked. Write import "${path}" as P; in another file.`;
      return this.#display.finished({ text: "", summary, isSuccess: true }, false);
    }
    this.#givenUp = this.#givenUp.filter((item) => item.path !== path || this.#isUnchanged(item));
    const file = this.checkable();
    const findings: Findings = { problems: [], marks: [], goals: [] };
    const show = () => !this.#isOutdated && this.#display.found(findings);
    const timer = setInterval(show, SHOW_EVERY);
    const replies: Promise<Progress | null>[] = [];
    const expect = (reply: Promise<Progress | null>) => {
      // If the worker is ended they all fail, and only the first is awaited.
      reply.catch(() => {});
      replies.push(reply);
    };
    try {
      expect(this.#prover.ask("start", file));
      while (replies.length < AHEAD) expect(this.#prover.ask("step", {}));
      while (replies.length > 0) {
        const progress = await replies.shift();
        this.#running = progress?.next ? { path, upToEnd: text.slice(0, progress.next.to) } : undefined;
        if (this.#isOutdated) this.#stopIfChanged();
        if (this.#isOutdated || !progress) continue;
        findings.problems = progress.problems;
        for (const mark of progress.marks) findings.marks.push(mark);
        for (const goals of progress.goals) findings.goals.push(goals);
        if (progress.verdict) {
          show();
          this.#display.finished(progress.verdict, file.givenUp.length > 0);
        } else {
          expect(this.#prover.ask("step", {}));
        }
      }
    } finally {
      clearInterval(timer);
    }
  }
}
