// The panel that shows a view of what is under the cursor, or of what the user has typed into its field.
import { byId, element } from "../pages/elements.js";
import { Canvas } from "./canvas.js";
import type { Checking } from "./checking.js";
import { type View, VIEWS } from "./drawings.js";
import type { Editor } from "./editor.js";
import { messageOf } from "./notice.js";
import type { Subjects } from "./protocol.js";
import { type Prover, Stopped } from "./prover.js";

/** The milliseconds for which the cursor and the text must rest before the view follows them. */
const PAUSE = 250;
const LONGEST_BUTTON = 40;

const field = byId(document, "subject") as HTMLInputElement;
const canvas = new Canvas(byId(document, "canvas"));

function candidates({ subject }: View, { processes, equation }: Subjects): string[] {
  const equations = equation === null ? [] : [equation];
  return { process: processes, equation: equations, either: [...equations, ...processes] }[subject];
}

export class Views {
  #editor: Editor;
  #checking: Checking;
  #provers: { quick: Prover; slow: Prover };
  #view?: View;
  #subjects: Subjects = { item: 0, processes: [], equation: null };
  /** What the user has asked for in place of the nearest subject. It holds until the cursor finds others. */
  #chosen = new Map<View["subject"], string>();
  /** Whether the canvas is of this view, these subjects and this text. */
  #isCurrent = false;
  /** Counts the requests. Only the answer to the last one is shown. */
  #latest = 0;
  #timer?: number;

  constructor(editor: Editor, checking: Checking, provers: { quick: Prover; slow: Prover }) {
    this.#editor = editor;
    this.#checking = checking;
    this.#provers = provers;
    editor.on((event) => {
      if (event === "file") this.#chosen.clear();
      if (event === "cursor") this.#followSoon();
      else this.refresh();
    });
    byId(document, "subject-form").onsubmit = (event) => {
      event.preventDefault();
      this.#choose(field.value);
    };
  }

  /** Any other name closes the view. */
  open(name: string): void {
    this.#view = VIEWS.get(name);
    this.#isCurrent = false;
    this.#latest++;
    canvas.clear();
    if (this.#view) void this.#follow();
    else void this.#provers.slow.makeWay();
  }

  /** Asks the prover again, since a file has changed. */
  refresh(): void {
    this.#isCurrent = false;
    this.#followSoon();
  }

  #followSoon(): void {
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => void this.#follow(), PAUSE);
  }

  #choose(text: string): void {
    if (this.#view) this.#chosen.set(this.#view.subject, text);
    void this.#draw();
  }

  async #follow(): Promise<void> {
    if (!this.#view) return;
    const { path, selection } = this.#editor;
    const subjects = await this.#provers.quick.ask("subjects", { path, range: selection }).catch(() => this.#subjects);
    const texts = ({ processes, equation }: Subjects) => JSON.stringify([processes, equation]);
    if (texts(subjects) !== texts(this.#subjects)) this.#chosen.clear();
    this.#isCurrent &&= JSON.stringify(subjects) === JSON.stringify(this.#subjects);
    this.#subjects = subjects;
    if (!this.#isCurrent) await this.#draw();
  }

  #showSubject(view: View, text: string): void {
    field.value = text;
    const label = { process: "Process", equation: "Equation", either: "Equation or term" }[view.subject];
    byId(document, "subject-label").textContent = label;
    const others = view.subject === "process" ? this.#subjects.processes.filter((other) => other !== text) : [];
    const buttons = others.map((other) => {
      const button = element("button", other.length > LONGEST_BUTTON ? `${other.slice(0, LONGEST_BUTTON)}…` : other);
      button.onclick = () => {
        byId(document, "show").focus();
        this.#choose(other);
      };
      return button;
    });
    byId(document, "others").replaceChildren(...(buttons.length > 0 ? ["or ", ...buttons] : []));
  }

  async #draw(): Promise<void> {
    const view = this.#view;
    if (!view) return;
    const request = ++this.#latest;
    this.#isCurrent = true;
    const text = this.#chosen.get(view.subject) ?? candidates(view, this.#subjects)[0] ?? "";
    this.#showSubject(view, text);
    const remark = byId(document, "view-remark");
    canvas.clear();
    if (text.trim() === "") {
      const wanted = view.subject === "process" ? "a process" : "an equation";
      remark.textContent = `Put the cursor on ${wanted}, or type one above.`;
      return;
    }
    remark.textContent = "Working…";
    const { slow } = this.#provers;
    await slow.makeWay();
    if (request !== this.#latest) return;
    try {
      const drawing = await view.prepare(slow, { ...this.#checking.checkable(), item: this.#subjects.item, text });
      if (request !== this.#latest) return;
      remark.textContent = "";
      canvas.show(drawing);
    } catch (error) {
      if (request !== this.#latest) return;
      const isStopped = error instanceof Stopped;
      remark.textContent = isStopped ? 'Stopped. "Show" starts again.' : `This cannot be shown: ${messageOf(error)}`;
    }
  }
}
