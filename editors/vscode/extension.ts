// Starts `ccsp lsp` for .proof files.
import { workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;

export function activate(): Promise<void> {
  const command = workspace.getConfiguration("ccsp").get<string>("path") || "ccsp";
  client = new LanguageClient(
    "ccsp",
    { command, args: ["lsp"] },
    { documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "ccsp" })) },
  );
  return client.start();
}

export function deactivate(): Promise<void> | undefined {
  return client?.stop();
}
