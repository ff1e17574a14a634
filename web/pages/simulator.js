// The simulator: Figure 1 of the paper in an environment that the student sets.
import { byId, element, offer } from "./elements.js";
import { Picture } from "./picture.js";
import { explored, gist, isVisible } from "./system.js";

/** @typedef {import("./system.js").Step} Step */

/**
 * The actions of a large system are not all known, so an environment has a rule and exceptions to it.
 * @typedef {{allowsOthers: boolean, exceptions: Set<string>}} Environment
 */

/** The most characters of a term in the name of a step. */
const LONGEST_TARGET = 60;
/** With more actions than this, the student is asked only about those of the present state. */
const MOST_BOXES = 200;

/** @type {(environment: Environment, action: string) => boolean} */
const allows = ({ allowsOthers, exceptions }, action) => allowsOthers !== exceptions.has(action);

/**
 * The action that keeps a state with these steps from idling, if one does.
 * @param {Step[]} steps
 * @param {Environment} environment
 */
const urgent = (steps, environment) =>
  steps.find(([action]) => action === "τ" || (isVisible(action) && allows(environment, action)))?.[0];

/**
 * @param {Step[]} steps
 * @param {string | undefined} cause What keeps the state from idling.
 */
function aboutTimeouts(steps, cause) {
  if (!steps.some(([action]) => action === "t")) {
    return `This state has no time-out.${cause === undefined ? " It idles." : ""}`;
  }
  if (cause === undefined) return "The process idles, so a time-out can fire.";
  return `No time-out can fire: ${cause === "τ" ? "a τ-step comes first" : `${cause} is allowed and on offer`}.`;
}

/** @param {Step[]} steps */
const visibleActions = (steps) => [...new Set(steps.map(([action]) => action).filter(isVisible))].sort();

/**
 * @param {ParentNode} root It holds simulator.html.
 * @param {import("./system.js").System} system
 */
export function simulate(root, system) {
  const { states } = system;
  const picture = new Picture(byId(root, "picture"), system);
  /** @type {Environment} */
  let environment = { allowsOthers: true, exceptions: new Set() };
  /** @type {(import("./layout.js").Arrow & {environment: Environment})[]} Each step, and where it was taken. */
  let run = [];
  /** @type {Map<string, HTMLInputElement>} */
  let boxes = new Map();
  let alphabet = /** @type {string[]} */ ([]);

  const noteActions = () => (alphabet = visibleActions(Object.values(states).flatMap((state) => state.steps ?? [])));

  /** @param {string} action */
  const newBox = (action) => {
    const box = Object.assign(element("input"), { type: "checkbox" });
    box.onchange = () => {
      const exceptions = new Set(environment.exceptions);
      if (!exceptions.delete(action)) exceptions.add(action);
      allow({ ...environment, exceptions });
    };
    const label = element("label", action);
    label.prepend(box);
    byId(root, "actions").append(label);
    return box;
  };

  /** @param {Step[]} steps Those of the present state. */
  const showEnvironment = (steps) => {
    const actions = alphabet.length <= MOST_BOXES ? alphabet : visibleActions(steps).slice(0, MOST_BOXES);
    if (actions.length !== boxes.size || !actions.every((action) => boxes.has(action))) {
      byId(root, "actions").replaceChildren();
      boxes = new Map(actions.map((action) => [action, newBox(action)]));
    }
    for (const [action, box] of boxes) box.checked = allows(environment, action);
    const last = run.at(-1);
    const isLocked = !!last && !isVisible(last.action) && urgent(steps, last.environment) !== undefined;
    byId(root, "environment").toggleAttribute("disabled", isLocked);
    byId(root, "locked").hidden = !isLocked;
  };

  /** @param {import("./layout.js").Arrow} arrow */
  const spelt = ({ from, action, to }) => `–${action}→ ${gist(states[to].title, states[from].title, LONGEST_TARGET)}`;

  /** @param {import("./layout.js").Arrow} arrow */
  const take = async (arrow) => {
    const before = run;
    if (states[arrow.to].steps === null) {
      try {
        await explored(system, arrow.to);
      } catch (error) {
        byId(root, "timeout").textContent = `That step cannot be shown: ${/** @type {Error} */ (error).message}`;
        return;
      }
      noteActions();
    }
    // The student may have done something else in the meantime.
    if (run === before) goTo([...run, { ...arrow, environment }]);
  };

  const showSteps = () => {
    const from = run.at(-1)?.to ?? 0;
    const steps = states[from].steps ?? [];
    const cause = urgent(steps, environment);
    showEnvironment(steps);
    byId(root, "timeout").textContent = aboutTimeouts(steps, cause);
    /** @type {(step: Step) => import("./elements.js").Choice} */
    const choice = ([action, to]) => {
      const text = spelt({ from, action, to });
      if (action === "t" && cause !== undefined) return { text: `${text} (pre-empted)` };
      if (isVisible(action) && !allows(environment, action)) return { text: `${text} (blocked)` };
      return {
        text,
        run: () => void take({ from, action, to }),
        point: (isPointedAt) => picture.mark("target", isPointedAt ? to : null),
      };
    };
    offer(byId(root, "steps"), steps.map(choice), byId(root, "back"));
  };

  /** @param {Environment} chosen */
  const allow = (chosen) => {
    environment = chosen;
    showSteps();
  };

  /** @param {typeof run} steps */
  const goTo = (steps) => {
    run = steps;
    const last = run.at(-1);
    byId(root, "state").textContent = states[last?.to ?? 0].title;
    byId(root, "log").replaceChildren(...run.map((arrow) => element("li", spelt(arrow))));
    picture.show(last?.to ?? 0, last);
    picture.mark("target", null);
    showSteps();
  };

  byId(root, "all").onclick = () => allow({ allowsOthers: true, exceptions: new Set() });
  byId(root, "none").onclick = () => allow({ allowsOthers: false, exceptions: new Set() });
  byId(root, "back").onclick = () => {
    environment = run.at(-1)?.environment ?? environment;
    goTo(run.slice(0, -1));
  };
  byId(root, "restart").onclick = () => goTo([]);
  noteActions();
  goTo([]);
}
