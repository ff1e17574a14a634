// What checking has found, in the text and beside it.
import { setDiagnostics } from "@codemirror/lint";
import { byId, element } from "../pages/elements.js";
import type { Display, Findings } from "./checking.js";
import { goalsAtCursor, setGoals, setMarks } from "./decorations.js";
import type { Editor } from "./editor.js";
import type { Problem, Verdict } from "./protocol.js";

const status = byId(document, "status");

export class Results implements Display {
  #editor: Editor;
  /** What was shown last. A slow search reports the same again and again. */
  #shown = "";

  constructor(editor: Editor) {
    this.#editor = editor;
    editor.on((event) => {
      if (event === "file") for (const id of ["problems", "report"]) byId(document, id).replaceChildren();
      this.#showGoals();
    });
  }

  checking(): void {
    this.#shown = "";
    // A screen reader waits until the element is no longer busy.
    status.setAttribute("aria-busy", "true");
    status.className = "";
    status.textContent = "checking…";
  }

  found({ problems, marks, goals }: Findings): void {
    const fingerprint = JSON.stringify([problems, marks.length, goals.length]);
    if (fingerprint === this.#shown) return;
    this.#shown = fingerprint;
    const { view } = this.#editor;
    const diagnostics = problems.map(({ range, isError, message }) => ({
      ...range,
      severity: isError ? ("error" as const) : ("warning" as const),
      message,
    }));
    view.dispatch(setDiagnostics(view.state, diagnostics), { effects: [setMarks(view.state, marks), setGoals(goals)] });
    const inOrder = problems.toSorted((a, b) => a.range.from - b.range.from);
    byId(document, "problems").replaceChildren(...inOrder.map((problem) => this.#entry(problem)));
    this.#showGoals();
  }

  finished({ text, summary, isSuccess }: Verdict, canRetry: boolean): void {
    byId(document, "report").textContent = text;
    byId(document, "retry").hidden = !canRetry;
    status.className = isSuccess ? "true" : "false";
    status.textContent = summary;
    status.setAttribute("aria-busy", "false");
  }

  #entry({ range, isError, message }: Problem): HTMLElement {
    const severity = isError ? "error" : "warning";
    const place = element("button", `${severity} in line ${this.#editor.view.state.doc.lineAt(range.from).number}`);
    place.onclick = () => this.#editor.goTo(range.from);
    const entry = element("li", "", severity);
    entry.append(place, element("pre", message));
    return entry;
  }

  #showGoals(): void {
    const text = goalsAtCursor(this.#editor.view.state) ?? "Put the cursor on a step of a proof to see its goals.";
    const goals = byId(document, "goals");
    // A screen reader would read the same text again.
    if (goals.textContent !== text) goals.textContent = text;
  }
}
