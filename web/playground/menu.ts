// The list of files, and the buttons beside it.
import groups from "bundled";
import { byId, element } from "../pages/elements.js";
import type { Editor } from "./editor.js";
import { type Files, normalizeLineEnds } from "./files.js";
import { shareLink, withdrawLink } from "./links.js";
import { dismissNotices, messageOf, notify } from "./notice.js";
import type { Prover } from "./prover.js";

/** A browser stores about this many bytes for a site. */
const LARGEST_FILE = 5e6;

const list = byId(document, "file") as HTMLSelectElement;

function showList(files: Files): void {
  const own = files.own();
  const unsaved = files.listUnsaved();
  const made = own.filter((path) => !files.isBundled(path)).map((path) => ({ path, title: path }));
  const optionGroups = [{ title: "Your files", files: made }, ...groups].map((group) => {
    const options = group.files.map(({ path, title }) => {
      const isChanged = files.isBundled(path) && own.includes(path);
      const remark = unsaved.includes(path) ? " (not saved)" : isChanged ? " (changed)" : "";
      return new Option(title + remark, path);
    });
    const optionGroup = Object.assign(element("optgroup"), { label: group.title });
    optionGroup.append(...options);
    return optionGroup;
  });
  list.replaceChildren(...optionGroups.filter((group) => group.children.length > 0));
}

function download(path: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(element("a"), { href, download: path.split("/").at(-1) }).click();
  // The download reads the text some time after the click.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** A name that an import can spell. */
function sanitizeName(name: string): string {
  return name.trim().replace(/[/\\"]/g, "-");
}

/** Asks for a name, and gives it an extension that `ccsp` knows. */
function promptForName(question: string, suggestion: string): string | undefined {
  const name = sanitizeName(prompt(question, suggestion) ?? "");
  if (name === "") return undefined;
  return /\.(proof|aut|txt)$/i.test(name) ? name : `${name}.proof`;
}

export function setUpMenu(files: Files, editor: Editor, prover: Prover): void {
  let listed: string | undefined;
  const update = () => {
    const own = JSON.stringify([files.own(), files.listUnsaved()]);
    if (own !== listed) showList(files);
    listed = own;
    list.value = editor.path;
    byId(document, "remove").textContent = files.isBundled(editor.path) ? "Reset" : "Delete";
    document.title = `${editor.path} – ccsp playground`;
  };
  files.onChange(update);
  editor.on((event) => {
    if (event === "file") update();
    if (event !== "cursor") withdrawLink();
  });
  list.onchange = () => {
    dismissNotices();
    editor.open(list.value);
  };

  /** The prover reads the bytes, so that a file means here what it means to the command. */
  const openFromDisk = async (file: File) => {
    if (file.size > LARGEST_FILE) throw new Error(`${file.name} is too large for the playground. The command can read it.`);
    const bytes = [...new Uint8Array(await file.arrayBuffer())];
    const decoded = await prover.ask("decode", { name: file.name, bytes });
    const name = sanitizeName(file.name);
    const text = normalizeLineEnds(decoded.text);
    const isTaken = (files.text(name) ?? text) !== text;
    if (isTaken && confirm(`You have another ${name}. Replace it? Cancel keeps both.`)) files.write(name, text);
    const path = files.add(name, text);
    editor.open(path);
    if (decoded.warning) notify(`${decoded.warning}.`);
    if (path !== name) notify(`This file is called ${path}. An import of ${name} still reads your other one.`);
  };
  const chooser = byId(document, "chooser") as HTMLInputElement;
  chooser.onchange = async () => {
    dismissNotices();
    for (const file of [...(chooser.files ?? [])]) await openFromDisk(file).catch((error) => notify(messageOf(error)));
    chooser.value = "";
  };
  byId(document, "open").onclick = () => chooser.click();

  byId(document, "new").onclick = () => {
    const name = promptForName("The name of the new file:", "mine.proof");
    if (name === undefined) return;
    dismissNotices();
    editor.open(files.add(name, ""));
    editor.view.focus();
  };
  byId(document, "rename").onclick = () => {
    const { path } = editor;
    const name = promptForName(`The new name of ${path}:`, path.split("/").at(-1) ?? "");
    if (name === undefined || name === path) return;
    if (files.text(name) === undefined || confirm(`You have another ${name}. Replace it?`)) files.rename(path, name);
  };
  byId(document, "download").onclick = () => download(editor.path, editor.text);
  byId(document, "link").onclick = () =>
    void shareLink(editor.path, files, prover).catch((error) => notify(messageOf(error)));
  byId(document, "remove").onclick = () => {
    const { path } = editor;
    if (confirm(files.isBundled(path) ? `Throw away your changes to ${path}?` : `Delete ${path}?`)) files.remove(path);
  };
}
