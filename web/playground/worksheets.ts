// Telling a student that a worksheet differs from the published sheet, and updating it.
import { element } from "../pages/elements.js";
import type { Editor } from "./editor.js";
import type { Files } from "./files.js";
import { messageOf, notify, removeNotice } from "./notice.js";
import type { Prover } from "./prover.js";

/** The paths that build.mjs gives to the sheets of the course and to their copies. */
const SHEET_PATH = /-answers\.proof$|^proofs\/course\/sheets\//;

export function setUpWorksheets(files: Files, editor: Editor, prover: Prover): void {
  let notice: HTMLElement | undefined;

  const update = async (path: string, sheet: string) => {
    const oldText = files.text(path) ?? "";
    const updated = await prover.ask("updateWorksheet", { path, sheet });
    removeNotice(notice);
    if (updated === null) return;
    const copy = files.add(path.replace(/\.proof$/, "-old.proof"), oldText);
    files.write(path, updated);
    notify(`${path} now has the published sheet and your answers. Its earlier text is kept as ${copy}.`);
  };

  const offerUpdate = async (path: string) => {
    removeNotice(notice);
    const sheet = files.getPublishedText(path);
    if (!SHEET_PATH.test(path) || sheet === undefined || sheet === files.text(path)) return;
    const updated = await prover.ask("updateWorksheet", { path, sheet }).catch(() => null);
    if (updated === null || path !== editor.path) return;
    const button = element("button", "Update the sheet and keep my answers");
    button.onclick = () => void update(path, sheet).catch((error) => notify(messageOf(error)));
    notice = notify("This copy differs from the published sheet, so its points may not be your marks. ", button);
  };

  editor.on((event) => {
    if (event === "file") void offerUpdate(editor.path);
  });
}
