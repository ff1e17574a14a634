// The bisimulation game. It comes solved: a position has a rank just if the attacker wins from it.
import { byId, element, offer } from "./elements.js";
import { Picture } from "./picture.js";

/** @typedef {[text: string, next: number]} Move */

/**
 * @typedef {object} Position
 * @property {"attack" | "defend" | "choose"} turn
 * @property {number[]} states The one that each side has reached.
 * @property {string} text
 * @property {Move[]} moves
 * @property {number | null} rank
 */

/**
 * @typedef {object} Game
 * @property {import("./system.js").System[]} sides
 * @property {string} rules
 * @property {Position[]} positions
 * @property {string | null} reason Why the sides differ, if they do.
 */

const SIDES = ["left", "right"];

/**
 * @param {ParentNode} root It holds game.html.
 * @param {Game} game
 */
export function playGame(root, { sides, rules, positions, reason }) {
  const pictures = SIDES.map((side, place) => new Picture(byId(root, side), sides[place]));
  byId(root, "rules").textContent = rules;

  /** @type {{from: Position, move: Move}[]} */
  let play = [];

  const student = () => (/** @type {HTMLInputElement} */ (byId(root, "attacker")).checked ? "attacker" : "defender");
  /** @param {Position} position */
  const mover = (position) => (position.turn === "defend" ? "defender" : "attacker");
  /** @param {Position} position */
  const favourite = (position) => (position.rank === null ? "defender" : "attacker");
  const current = () => positions[play.at(-1)?.move[1] ?? 0];
  /** @param {Position} position */
  const isRepeated = (position) => position.turn === "attack" && play.some(({ from }) => from === position);

  /** The winner and the reason, once the play is over. */
  const outcome = () => {
    const here = current();
    if (isRepeated(here)) {
      return ["defender", "This claim has come up before. Every challenge since was met, and would be again."];
    }
    if (here.moves.length > 0) return null;
    return here.turn === "defend"
      ? ["attacker", "That side has no such answer."]
      : ["defender", "Neither side can do anything here, so there is nothing left to tell them apart."];
  };

  /**
   * A winner hurries, and a loser holds out, in the hope of a mistake.
   * @param {Position} position
   */
  const best = (position) => {
    /** @param {Move} move */
    const worth = ([, next]) => {
      const { rank, moves } = positions[next];
      if (position.turn === "defend") return rank ?? Number.MAX_SAFE_INTEGER;
      if (rank !== null) return Number.MAX_SAFE_INTEGER - rank;
      const isNew = (/** @type {Move} */ [, after]) => !isRepeated(positions[after]);
      return isRepeated(positions[next]) ? 0 : 1 + moves.filter(isNew).length;
    };
    return position.moves.reduce((chosen, move) => (worth(move) > worth(chosen) ? move : chosen));
  };

  /** @param {string} winner */
  const verdict = (winner) => {
    const lines = [];
    const slip = play.findIndex(
      ({ from, move }) => favourite(from) === student() && favourite(positions[move[1]]) !== student(),
    );
    if (winner !== student() && favourite(positions[0]) === student()) {
      const where = slip < 0 ? "Look for a move that makes progress." : `Move ${slip + 1} gave the win away.`;
      lines.push(element("p", `But the ${student()} can win this game. ${where} Take it back, and try again.`));
    } else if (reason === null) {
      lines.push(element("p", "The processes are equivalent: the claims that the defender can keep up form a bisimulation."));
    } else {
      lines.push(element("p", "The processes are not equivalent, so the attacker can always win."), element("pre", reason));
    }
    return lines;
  };

  const show = () => {
    while (!outcome() && mover(current()) !== student()) play.push({ from: current(), move: best(current()) });
    const [here, end] = [current(), outcome()];
    const replies = play.slice(play.findLastIndex(({ from }) => mover(from) === student()) + 1);
    byId(root, "reply").textContent = replies.map(({ from, move }) => `The ${mover(from)} plays ${move[0]}.`).join(" ");
    byId(root, "situation").textContent = here.text;
    const headline = end && `The ${end[0]} wins${end[0] === student() ? ": that is you" : ""}.`;
    byId(root, "ending").replaceChildren(
      ...(end ? [element("p", end[1]), element("strong", headline ?? ""), ...verdict(end[0])] : []),
    );
    /** @param {Move} move */
    const choice = (move) => ({
      text: move[0],
      run: () => {
        play.push({ from: here, move });
        show();
      },
    });
    offer(byId(root, "moves"), end ? [] : here.moves.map(choice), byId(root, "back"));
    byId(root, "log").replaceChildren(...play.map(({ from, move }) => element("li", `${mover(from)} – ${move[0]}`)));
    here.states.forEach((state, place) => {
      const caption = `${SIDES[place]}: ${sides[place].states[state].title}`;
      byId(root, SIDES[place]).querySelector("figcaption")?.replaceChildren(caption);
      pictures[place].show(state);
    });
  };

  const restart = () => {
    play = [];
    show();
  };
  byId(root, "back").onclick = () => {
    play = play.slice(0, Math.max(0, play.findLastIndex(({ from }) => mover(from) === student())));
    show();
  };
  byId(root, "restart").onclick = byId(root, "attacker").onchange = byId(root, "defender").onchange = restart;
  show();
}
