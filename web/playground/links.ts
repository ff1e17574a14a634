// Links that carry a text. All parts are percent-encoded.
//
// `#text=TEXT` is just that text. The page makes `#size=N&main=TEXT`, with `&import=PATH&text=TEXT` for each imported
// file of the sender's own, each after those that it imports. N is the length of all parts together, so a link that is
// cut short can be told.
import { element } from "../pages/elements.js";
import type { Editor } from "./editor.js";
import { type Files, normalizeLineEnds } from "./files.js";
import { notify, removeNotice } from "./notice.js";
import type { Prover } from "./prover.js";

/** An import at the start of a line or of an item. The second group is its path. */
const IMPORT = /((?:^|;)[^\S\n]*import\s*")([^"\n]*)(?=")/gm;

/** It shows the last link that was made, in a notice. */
const field = Object.assign(element("input"), { readOnly: true, ariaLabel: "The link" });

interface Content {
  text: string;
  /** The text of each imported file, by the path as the import writes it. */
  imports: Map<string, string>;
}

/** A link may have been cut short or changed on its way. What cannot be decoded then stays as it is. */
function decode(encoded: string): { text: string; isWhole: boolean } {
  try {
    return { text: decodeURIComponent(encoded), isWhole: true };
  } catch {
    const bytes = (escapes: string) => Uint8Array.from(escapes.slice(1).split("%"), (digits) => parseInt(digits, 16));
    const text = encoded.replace(/(%[0-9a-f]{2})+/gi, (escapes) => new TextDecoder().decode(bytes(escapes)));
    return { text, isWhole: false };
  }
}

/** Mail and chat programs end a link at the characters that this encodes besides the usual ones. */
function encode(text: string): string {
  const escape = (character: string) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`;
  return encodeURIComponent(text.toWellFormed()).replace(/[!'()*~]|\.$/g, escape);
}

function parseLink(hash: string): (Content & { isWhole: boolean }) | undefined {
  if (hash.startsWith("#text=")) return { ...decode(hash.slice("#text=".length)), imports: new Map() };
  if (!hash.startsWith("#size=")) return undefined;
  const [size, ...parts] = hash.split("&").map((part) => decode(part.slice(part.indexOf("=") + 1)));
  const [text, ...rest] = parts.map((part) => part.text);
  const imports = new Map<string, string>();
  for (let index = 0; index + 1 < rest.length; index += 2) imports.set(rest[index] ?? "", rest[index + 1] ?? "");
  const isComplete = text !== undefined && size?.text === String(text.length + rest.join("").length);
  return { text: text ?? "", imports, isWhole: isComplete && parts.every((part) => part.isWhole) };
}

function listImports(text: string): string[] {
  return [...text.matchAll(IMPORT)].map((match) => match[2] ?? "");
}

function getFileName(path: string): string {
  return path.split(/[/\\]/).at(-1) ?? "";
}

/** The text, with each import that `paths` has turned to the new path. */
function redirectImports(text: string, paths: Map<string, string>): string {
  const redirect = (_: string, start: string, written: string) => start + (paths.get(written) ?? written);
  return normalizeLineEnds(text).replace(IMPORT, redirect);
}

/** Stores the files of a link under names that no import of the user's own files means. Returns the main one's path. */
async function addContent({ text, imports }: Content, files: Files, prover: Prover): Promise<string> {
  const paths = new Map<string, string>();
  for (const written of new Set([text, ...imports.values()].flatMap(listImports))) {
    if (imports.has(written)) continue;
    const path = await prover.ask("resolveImport", { importer: "link.proof", written }).catch(() => null);
    if (path === null || !files.own().includes(path)) continue;
    // The sender meant the published file, and not what this user has made of it.
    const published = files.getPublishedText(path);
    if (published === undefined) notify(`The link does not include ${written}, so its import reads your own ${path}.`);
    else paths.set(written, files.add(path.replace(/[^/]*$/, "published-$&"), published));
  }
  for (const [written, imported] of imports) {
    paths.set(written, files.add(`link-${getFileName(written)}`, redirectImports(imported, paths)));
  }
  return files.add("link.proof", redirectImports(text, paths));
}

/** Opens the text in the page's address as a new file, if there is one. Returns whether there is. */
export async function openLink(files: Files, editor: Editor, prover: Prover): Promise<boolean> {
  const content = parseLink(location.hash);
  if (!content) return false;
  editor.open(await addContent(content, files, prover));
  // A reload must show the file as the user has left it, and not the link's text again.
  history.replaceState(null, "", location.pathname + location.search);
  if (!content.isWhole) notify("This link is damaged, so its text may be wrong or cut short.");
  return true;
}

/** The text of a file, with the files that it imports and that the user has made or changed. */
async function collectContent(mainPath: string, files: Files, prover: Prover): Promise<Content> {
  const imports = new Map<string, string>();
  const visited = new Set<string>();
  const visit = async (importer: string) => {
    for (const written of listImports(files.text(importer) ?? "")) {
      const path = await prover.ask("resolveImport", { importer, written });
      if (path === null || visited.has(written) || !files.own().includes(path)) continue;
      visited.add(written);
      await visit(path);
      imports.set(written, files.text(path) ?? "");
    }
  };
  await visit(mainPath);
  return { text: files.text(mainPath) ?? "", imports };
}

export async function shareLink(path: string, files: Files, prover: Prover): Promise<void> {
  const { text, imports } = await collectContent(path, files, prover);
  const size = text.length + [...imports].flat().join("").length;
  const parts = [...imports].map(([written, imported]) => `&import=${encode(written)}&text=${encode(imported)}`);
  const link = `${location.href.split("#")[0]}#size=${size}&main=${encode(text)}${parts.join("")}`;
  const included = imports.size > 0 ? `, and of your ${[...imports.keys()].map(getFileName).join(", ")}` : "";
  withdrawLink();
  field.value = link;
  notify(`This link opens a copy of the text${included}: `, field);
  field.select();
  try {
    await navigator.clipboard.writeText(link);
    field.after(" It is on the clipboard.");
  } catch {
    // The user can still copy it from the field.
  }
}

/** Takes the link off the page, since the text is no longer the one in it. */
export function withdrawLink(): void {
  removeNotice(field.parentElement);
}
