// What the prover adds to the text: colours, a word after each theorem, and the goals after each step.
//
// Each is kept in a field of the editor, so that it moves with the text until the prover has caught up.
import { type EditorState, type Range, RangeSet, RangeValue, StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, WidgetType } from "@codemirror/view";
import { element } from "../pages/elements.js";
import type { Highlight, Mark, Note } from "./protocol.js";

function rangeField<Value extends RangeValue>() {
  const replace = StateEffect.define<RangeSet<Value>>();
  const field = StateField.define<RangeSet<Value>>({
    create: () => RangeSet.empty,
    update: (ranges, { effects, changes }) => effects.find((effect) => effect.is(replace))?.value ?? ranges.map(changes),
  });
  return { field, set: (ranges: Range<Value>[]) => replace.of(RangeSet.of(ranges, true)) };
}

/** The style sheet shows the words, so that they are never taken for part of the text. */
class MarkWidget extends WidgetType {
  constructor(readonly words: string) {
    super();
  }

  override eq(other: MarkWidget): boolean {
    return other.words === this.words;
  }

  toDOM(): HTMLElement {
    const span = element("span", "", "mark");
    span.dataset.words = this.words;
    return span;
  }
}

class Goals extends RangeValue {
  /** What is typed at the end of a proof belongs to it. */
  override endSide = 1;

  constructor(readonly text: string) {
    super();
  }
}

const colours = rangeField<Decoration>();
const marks = rangeField<Decoration>();
const goals = rangeField<Goals>();

export const decorations = [
  colours.field,
  marks.field,
  goals.field,
  EditorView.decorations.from(colours.field),
  EditorView.decorations.from(marks.field),
];

export function setColours(parts: Highlight[]) {
  const coloured = parts.filter(([from, to]) => from < to);
  return colours.set(coloured.map(([from, to, role]) => Decoration.mark({ class: role }).range(from, to)));
}

export function setMarks(state: EditorState, all: Mark[]) {
  const atLineEnd = ({ at, text }: Mark) =>
    Decoration.widget({ widget: new MarkWidget(text), side: 1 }).range(state.doc.lineAt(at).to);
  return marks.set(all.map(atLineEnd));
}

export function setGoals(all: Note[]) {
  return goals.set(all.map(({ range, text }) => new Goals(text).range(range.from, range.to)));
}

/** The goals after the last step that begins at or before the cursor. */
export function goalsAtCursor(state: EditorState): string | undefined {
  const cursor = state.selection.main.head;
  let latest: { from: number; text: string } | undefined;
  state.field(goals.field).between(cursor, cursor, (from, _, { text }) => {
    if (!latest || from >= latest.from) latest = { from, text };
  });
  return latest?.text;
}
