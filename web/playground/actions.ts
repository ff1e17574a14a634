// Hints and fixes. They are looked for only on request, since a hint gives something away.
import { byId, element } from "../pages/elements.js";
import type { Checking } from "./checking.js";
import type { Editor } from "./editor.js";
import { messageOf } from "./notice.js";
import type { Action } from "./protocol.js";
import type { Prover } from "./prover.js";

/** If an action writes this step, it is selected, so that typing replaces it. */
const HOLE = "by sorry;";

export function setUpActions(editor: Editor, checking: Checking, prover: Prover): void {
  const list = byId(document, "suggestions");
  /** Counts the requests and the edits. An answer is used only if there has been none since its request. */
  let latest = 0;

  /** Advice has no changes to make, and so is no button. */
  const entry = ({ title, changes }: Action) => {
    if (changes.length === 0) return element("p", title);
    const button = element("button", title);
    button.onclick = () => {
      const edits = editor.view.state.changes(changes);
      const last = changes[changes.length - 1];
      editor.view.dispatch({ changes: edits, userEvent: "input" });
      const start = edits.mapPos(last.from, -1);
      const hole = last.insert.indexOf(HOLE);
      if (hole >= 0) editor.goTo(start + hole, HOLE.length);
      else editor.goTo(start + last.insert.trimEnd().length);
    };
    return button;
  };

  const ask = async () => {
    const request = ++latest;
    list.replaceChildren(element("p", "Searching…"));
    await prover.makeWay();
    let entries: HTMLElement[];
    try {
      entries = (await prover.ask("actions", { ...checking.checkable(), range: editor.selection })).map(entry);
    } catch (error) {
      entries = [element("p", `No hint: ${messageOf(error)}`)];
    }
    if (request !== latest) return;
    list.replaceChildren(...(entries.length > 0 ? entries : [element("p", "There is nothing to suggest here.")]));
    list.querySelector("button")?.focus();
  };

  byId(document, "suggest").onclick = () => void ask();
  editor.view.dom.addEventListener("keydown", (event) => {
    if (event.key !== "." || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    void ask();
  });
  list.onkeydown = ({ key }) => {
    if (key !== "Escape") return;
    list.replaceChildren();
    editor.view.focus();
  };
  editor.on((event) => {
    if (event === "cursor") return;
    latest++;
    list.replaceChildren();
  });
}
