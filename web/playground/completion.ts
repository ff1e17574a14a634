// Completion. Tab accepts, and Enter starts a new line unless the user has asked for the list or moved in it.
import {
  acceptCompletion,
  autocompletion,
  closeCompletion,
  type Completion,
  type CompletionContext,
  completionStatus,
  moveCompletionSelection,
  startCompletion,
} from "@codemirror/autocomplete";
import { type Extension, Prec } from "@codemirror/state";
import { type Command, EditorView, keymap } from "@codemirror/view";

const WORD = /[\p{L}\p{N}_']*/u;

/** `wordsAt` gives all that could stand at a place. */
export function completion(wordsAt: (place: number) => Promise<Completion[]>): Extension {
  const source = async (context: CompletionContext) => {
    const word = context.matchBefore(WORD);
    const line = context.state.doc.lineAt(context.pos);
    const isInComment = line.text.slice(0, context.pos - line.from).includes("--");
    // Most actions have one letter, and a list would only be in their way.
    if (!word || (!context.explicit && (word.text.length < 2 || isInComment))) return null;
    const options = await wordsAt(context.pos).catch(() => []);
    return { from: word.from, options, validFor: new RegExp(`^${WORD.source}$`, "u") };
  };
  let isChoosing = false;
  const choosing = (command: Command): Command => (view) => (isChoosing = command(view));
  const keys = keymap.of([
    { key: "Ctrl-Space", run: choosing(startCompletion) },
    { key: "ArrowDown", run: choosing(moveCompletionSelection(true)) },
    { key: "ArrowUp", run: choosing(moveCompletionSelection(false)) },
    { key: "Escape", run: closeCompletion },
    { key: "Tab", run: acceptCompletion },
    { key: "Enter", run: (view) => isChoosing && acceptCompletion(view) },
  ]);
  return [
    autocompletion({ override: [source], defaultKeymap: false, icons: false }),
    Prec.highest(keys),
    EditorView.updateListener.of(({ state }) => (isChoosing &&= completionStatus(state) !== null)),
  ];
}
