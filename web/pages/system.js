// A transition system as the prover sends it, and what its states are called.

/** @typedef {[action: string, target: number]} Step The action is "τ" or "t" unless it is visible. */

/**
 * @typedef {object} State
 * @property {string} label Its name or its term if that is short, and otherwise `#` and its number.
 * @property {string} title Its term.
 * @property {Step[] | null} steps They are null until the state has been explored.
 */

/**
 * @typedef {object} System
 * @property {Record<number, State>} states The initial one is 0.
 * @property {string | null} picture SVG with a shape for each state in order, if the system is small.
 * @property {(state: number) => Promise<void>} [explore] Adds the steps of a state, or fails with a reason.
 */

/** @param {string} action */
export const isVisible = (action) => action !== "τ" && action !== "t";

/**
 * Makes sure that the steps of a state are known.
 * @param {System} system
 * @param {number} state
 */
export async function explored(system, state) {
  if (system.states[state].steps === null) await system.explore?.(state);
}

/**
 * A term in at most about `room` characters. Of a long one, it keeps the part that differs from the term before it.
 * @param {string} term
 * @param {string} before
 * @param {number} room
 */
export function gist(term, before, room) {
  if (term.length <= room) return term;
  const words = term.split(" ");
  const others = before.split(" ");
  let first = 0;
  while (first < words.length - 1 && words[first] === others[first]) first++;
  let sharedEnd = 0;
  while (first + sharedEnd < words.length - 1 && words.at(-1 - sharedEnd) === others.at(-1 - sharedEnd)) sharedEnd++;
  // A call such as `Cell(1, red)` is shown from its name on.
  while (first > 0 && words[first - 1].endsWith(",")) first--;
  const letters = [...words.slice(first, words.length - sharedEnd).join(" ")];
  const isCut = sharedEnd > 0 || letters.length > room;
  return `${first > 0 ? "… " : ""}${letters.slice(0, room).join("")}${isCut ? " …" : ""}`;
}
