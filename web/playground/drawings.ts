// The five views. Each asks the prover, and returns a way to draw the answer.
import { byId, element, parsedPicture } from "../pages/elements.js";
import gameMarkup from "../pages/game.html";
import { playGame } from "../pages/game.js";
import { Picture } from "../pages/picture.js";
import simulatorMarkup from "../pages/simulator.html";
import { simulate } from "../pages/simulator.js";
import type { System } from "../pages/system.js";
import { messageOf } from "./notice.js";
import type { Question, Round } from "./protocol.js";
import type { Prover } from "./prover.js";
import { systemFor } from "./systems.js";

export interface Drawing {
  /** Fills an empty element. */
  draw(root: HTMLElement): void;
  /** An earlier drawing with the same key can stand for this one, with all that the user has done in it. */
  key?: string;
}

export interface View {
  subject: "process" | "equation" | "either";
  prepare(prover: Prover, question: Question): Promise<Drawing>;
}

/** Puts in the markup of one of our own pages. The verdict stays the only element with the role `status`. */
function mount(root: HTMLElement, markup: string): void {
  root.innerHTML = markup;
  for (const region of root.querySelectorAll("[role=status]")) {
    region.removeAttribute("role");
    region.setAttribute("aria-live", "polite");
    region.setAttribute("aria-atomic", "true");
  }
}

/** The transitions of a small system in words, for those who cannot see its picture. */
function listOf({ states }: System): HTMLElement {
  const list = element("ul");
  for (const { label, title, steps } of Object.values(states)) {
    const moves = steps?.map(([action, target]) => `${action} to ${states[target].label}`).join("; ");
    list.append(element("li", `${label === title ? label : `${label}, which is ${title}`}: ${moves || "no step"}`));
  }
  return folded("The transitions as a list", list);
}

function folded(summary: string, content: HTMLElement): HTMLElement {
  const details = element("details");
  details.append(element("summary", summary), content);
  return details;
}

const system: View = {
  subject: "process",
  async prepare(prover, question) {
    const { system, key } = await systemFor("system", prover, question);
    const draw = (root: HTMLElement) => {
      const figure = root.appendChild(element("figure"));
      new Picture(figure, system).show(0);
      root.append(element("p", "Dashed arrows are τ-steps, and dotted ones are time-outs.", "remark"));
      if (system.picture !== null) root.append(listOf(system));
    };
    return { draw, key };
  },
};

const simulator: View = {
  subject: "process",
  async prepare(prover, question) {
    const { system, key } = await systemFor("simulator", prover, question);
    const draw = (root: HTMLElement) => {
      mount(root, simulatorMarkup);
      simulate(root, system);
    };
    return { draw, key };
  },
};

const game: View = {
  subject: "equation",
  async prepare(prover, question) {
    const game = await prover.ask("game", question);
    const draw = (root: HTMLElement) => {
      mount(root, gameMarkup);
      playGame(root, game);
    };
    return { draw, key: `game ${JSON.stringify(game)}` };
  },
};

/** The page that `ccsp prove` writes, in a shadow tree that keeps its styles and its ids to itself. */
const proof: View = {
  subject: "equation",
  async prepare(prover, question) {
    const { page, isWritten } = await prover.ask("proof", question);
    const draw = (root: HTMLElement) => {
      const origin = isWritten ? "This is the proof in your file, as the kernel has checked it." : "This is what the prover finds by itself.";
      const host = element("div");
      const tree = host.attachShadow({ mode: "open" });
      const parsed = new DOMParser().parseFromString(page, "text/html");
      tree.append(...parsed.querySelectorAll("head style"), ...parsed.body.children);
      for (const link of tree.querySelectorAll("a")) {
        link.onclick = (event) => {
          event.preventDefault();
          tree.getElementById(decodeURIComponent(link.hash.slice(1)))?.scrollIntoView({ block: "center" });
        };
      }
      root.append(element("p", origin, "remark"), host);
    };
    return { draw };
  },
};

const egraph: View = {
  subject: "either",
  async prepare(prover, question) {
    const first = await prover.ask("egraph", { ...question, round: 0 });
    const draw = (root: HTMLElement) => {
      mount(
        root,
        `<p><button id="earlier">Previous round</button> <button id="later">Next round</button></p>
         <pre id="account" role="status"></pre><div id="graph" class="frame" tabindex="0"></div>`,
      );
      const classes = element("pre");
      const legend = "Each dashed box is a class of terms that are known to be equal. A round applies the axioms to all of them.";
      root.append(element("p", legend, "remark"), folded("The classes as a list", classes));
      const [earlier, later, account, graph] = ["earlier", "later", "account", "graph"].map((id) => byId(root, id));
      const show = (number: number, round: Round) => {
        account.textContent = number === 0 ? `before the first round\n${round.account}` : round.account;
        graph.replaceChildren(parsedPicture(round.picture, `The e-graph after ${number} rounds`));
        classes.textContent = round.classes;
        const go = (next: number) =>
          prover.ask("egraph", { ...question, round: next }).then(
            (found) => show(next, found),
            (error) => (account.textContent = messageOf(error)),
          );
        // A button that is really disabled would lose the keyboard.
        earlier.ariaDisabled = String(number === 0);
        later.ariaDisabled = String(round.isLast);
        earlier.onclick = number === 0 ? null : () => go(number - 1);
        later.onclick = round.isLast ? null : () => go(number + 1);
      };
      show(0, first);
    };
    return { draw };
  },
};

export const VIEWS = new Map(Object.entries({ system, simulator, game, proof, egraph }));
