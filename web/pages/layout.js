// Places for the part of a large system that is shown.
//
// States stand in columns by their distance from the first one. Each arrow has a line of its own just before its
// target, with its label above it, so that no two labels can overlap.
import { gist } from "./system.js";

/** @typedef {{from: number, action: string, to: number}} Arrow */

/**
 * @typedef {object} Box
 * @property {number} state
 * @property {number} column
 * @property {string} text
 * @property {Arrow[]} incoming
 * @property {number} x Of its left edge.
 * @property {number} y Of its middle.
 * @property {number} width
 * @property {number} entry Where the lines for its incoming arrows begin.
 */

export const BOX_HEIGHT = 28;
const LINE_HEIGHT = 19;
const LONGEST_TEXT = 26;
const MARGIN = 16;
/** The room in which arrows bend from their sources to their lines. */
const BEND = 44;

const pen = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));
// This is the font that play.css gives to the picture.
pen.font = "14px sans-serif";

/** @param {string} text */
const widthOf = (text) => Math.ceil(pen.measureText(text).width);

/** @param {string} action */
export const arrowLabel = (action) => gist(action, "", LONGEST_TEXT);

/**
 * The height of the line that an arrow takes before its target.
 * @param {Box} box
 * @param {number} place Among the incoming arrows.
 */
export const lineOf = (box, place) => box.y + (place - (box.incoming.length - 1) / 2) * LINE_HEIGHT;

/**
 * @param {import("./system.js").System} system
 * @param {number} first All arrows can be reached from this state.
 * @param {Arrow[]} arrows In the order in which a search from there meets them.
 */
export function layOut({ states }, first, arrows) {
  /** @type {Map<number, Box>} */
  const boxes = new Map();
  /** @type {Box[][]} */
  const columns = [];
  /** @type {(state: number, column: number, before: string) => Box} */
  const add = (state, column, before) => {
    const { label, title } = states[state];
    const text = label.startsWith("#") ? `${label} ${gist(title, before, LONGEST_TEXT)}` : label;
    const box = { state, column, text, incoming: [], x: 0, y: 0, width: widthOf(text) + 34, entry: 0 };
    boxes.set(state, box);
    (columns[column] ??= []).push(box);
    return box;
  };
  add(first, 0, "");
  for (const arrow of arrows) {
    const source = /** @type {Box} */ (boxes.get(arrow.from));
    const target = boxes.get(arrow.to) ?? add(arrow.to, source.column + 1, states[arrow.from].title);
    target.incoming.push(arrow);
  }

  /** @param {Box} box */
  const roomFor = (box) => Math.max(BOX_HEIGHT, box.incoming.length * LINE_HEIGHT) + 16;
  /** @param {Box[]} column */
  const heightOf = (column) => column.reduce((sum, box) => sum + roomFor(box), 0);
  const height = Math.max(...columns.map(heightOf)) + 2 * MARGIN;
  let left = MARGIN;
  for (const column of columns) {
    const labels = column.flatMap((box) => box.incoming.map(({ action }) => widthOf(arrowLabel(action)) + 30));
    const entry = labels.length > 0 ? left + BEND : left;
    const x = entry + Math.max(0, ...labels);
    let top = (height - heightOf(column)) / 2;
    for (const box of column) {
      Object.assign(box, { entry, x, y: top + roomFor(box) / 2 });
      top += roomFor(box);
    }
    left = x + Math.max(...column.map((box) => box.width));
  }
  // Arrows from above get the upper lines, so that they do not cross.
  /** @param {Arrow} arrow */
  const heightOfSource = (arrow) => boxes.get(arrow.from)?.y ?? 0;
  for (const box of boxes.values()) box.incoming.sort((a, b) => heightOfSource(a) - heightOfSource(b));
  return { boxes, width: left + MARGIN, height };
}
