// The editor, which shows one file at a time and stores each change.
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { lintGutter, lintKeymap } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Extension } from "@codemirror/state";
import { EditorView, hoverTooltip, keymap, lineNumbers, type ViewUpdate } from "@codemirror/view";
import { element } from "../pages/elements.js";
import { completion } from "./completion.js";
import { decorations, setColours } from "./decorations.js";
import { type Change, difference, type Files } from "./files.js";
import { notify } from "./notice.js";
import type { Range } from "./protocol.js";
import type { Prover } from "./prover.js";
import { recall, store } from "./storage.js";

const FIRST_FILE = "welcome.proof";
/** The key for the path of the open file. Each tab has its own, and a new tab takes the latest. */
const OPEN_FILE = "open";

/** A `file` event means that another file is open. */
type Listener = (event: "file" | "text" | "cursor") => void;

export class Editor {
  readonly view: EditorView;
  path = FIRST_FILE;
  #files: Files;
  #prover: Prover;
  /** The files that were open before, each with its cursor and its history. */
  #states = new Map<string, EditorState>();
  #listeners: Listener[] = [];
  #isColouring = false;

  /** The prover is asked only what needs no proof, so it is never busy for long. */
  constructor(parent: HTMLElement, files: Files, prover: Prover) {
    this.#files = files;
    this.#prover = prover;
    this.view = new EditorView({ parent });
    files.onChange((change) => this.#follow(change));
  }

  get text(): string {
    return this.#files.text(this.path) ?? "";
  }

  get selection(): Range {
    const { from, to } = this.view.state.selection.main;
    return { from, to };
  }

  on(listener: Listener): void {
    this.#listeners.push(listener);
  }

  openLast(): void {
    const paths = [recall("sessionStorage", OPEN_FILE), recall("localStorage", OPEN_FILE)];
    this.open(paths.find((path) => path !== null && this.#files.text(path) !== undefined) ?? FIRST_FILE);
  }

  open(path: string): void {
    this.#states.set(this.path, this.view.state);
    this.path = path;
    store("sessionStorage", OPEN_FILE, path);
    store("localStorage", OPEN_FILE, path);
    const earlier = this.#states.get(path);
    const isCurrent = earlier?.doc.length && earlier.doc.toString() === this.text;
    this.view.setState(isCurrent ? earlier : EditorState.create({ doc: this.text, extensions: this.#extensions() }));
    this.view.dispatch({ effects: EditorView.scrollIntoView(this.selection.from, { y: "center" }) });
    void this.#colour();
    this.#announce("file");
  }

  /** Puts the cursor at a place, and selects this many characters after it. */
  goTo(place: number, length = 0): void {
    const anchor = Math.min(place, this.view.state.doc.length);
    this.view.dispatch({ selection: { anchor, head: anchor + length }, scrollIntoView: true });
    this.view.focus();
  }

  #extensions(): Extension {
    const explanation = async (_: EditorView, at: number) => {
      const note = await this.#prover.ask("explanation", { path: this.path, at }).catch(() => null);
      return note && { pos: note.range.from, end: note.range.to, create: () => ({ dom: element("pre", note.text) }) };
    };
    return [
      lineNumbers(),
      lintGutter(),
      history(),
      decorations,
      hoverTooltip(explanation, { hideOnChange: true }),
      completion((at) => this.#prover.ask("completions", { path: this.path, at })),
      keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap, ...lintKeymap]),
      EditorState.languageData.of(() => [{ commentTokens: { line: "--" } }]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "The text of the file", tabindex: "0" }),
      EditorView.updateListener.of((update) => this.#updated(update)),
    ];
  }

  #updated({ docChanged, selectionSet, state }: ViewUpdate): void {
    if (docChanged) {
      this.#files.write(this.path, state.doc.toString());
      void this.#colour();
      this.#announce("text");
    } else if (selectionSet) {
      this.#announce("cursor");
    }
  }

  #announce(event: Parameters<Listener>[0]): void {
    for (const listener of this.#listeners) listener(event);
  }

  /** Shows a change to the open file that was not made in this editor. Undo takes it back. */
  #follow({ path, rescued, renamedTo }: Change): void {
    if (renamedTo !== undefined && path === this.path) return this.open(renamedTo);
    if (rescued !== undefined) {
      notify(`Another tab has replaced or removed ${path}. What you wrote here is kept as ${rescued}.`);
      if (path === this.path) return this.open(rescued);
    }
    if (path !== this.path) return;
    if (this.#files.text(path) === undefined) {
      notify(`${path} has been deleted.`);
      return this.open(FIRST_FILE);
    }
    const shown = this.view.state.doc.toString();
    if (shown !== this.text) this.view.dispatch({ changes: difference(shown, this.text) });
  }

  /** Asks for the colours, and again if the text has changed by the time that they come. */
  async #colour(): Promise<void> {
    if (this.#isColouring) return;
    this.#isColouring = true;
    const { doc } = this.view.state;
    await this.#prover.makeWay();
    const parts = await this.#prover.ask("highlights", { path: this.path }).catch(() => []);
    this.#isColouring = false;
    if (doc === this.view.state.doc) this.view.dispatch({ effects: setColours(parts) });
    else await this.#colour();
  }
}
