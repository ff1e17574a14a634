// A system that asks for more of its states when they are needed. src/playground/systems.rs has the prover's side.
import type { System } from "../pages/system.js";
import type { Question } from "./protocol.js";
import { type Prover, Stopped } from "./prover.js";

/** How far one drawing has explored its system. */
interface Route {
  looks: number[];
  digests: string[];
  /** The key of that drawing. */
  key: string;
}

/** The last route for each view, file and process. */
const routes = new Map<string, Route>();
let routesBegun = 0;

const startsWith = (all: string[], front: string[]) => front.every((digest, place) => digest === all[place]);

/** The key stays the same while all that the view has seen of the system stays true. */
export async function systemFor(view: string, prover: Prover, { path, text }: Question): Promise<{ system: System; key: string }> {
  const look = (looks: number[]) => prover.ask("system", { path, text, looks });
  const { system, digests } = await look([]);

  const isStillTrue = async (route: Route) => {
    if (route.digests[0] !== digests[0]) return false;
    try {
      return route.looks.length === 0 || startsWith((await look(route.looks)).digests, route.digests);
    } catch (error) {
      if (error instanceof Stopped) throw error;
      return false;
    }
  };
  const name = JSON.stringify([view, path, text]);
  const earlier = routes.get(name);
  const route = earlier && (await isStillTrue(earlier)) ? earlier : { looks: [], digests, key: `route ${++routesBegun}` };
  routes.set(name, route);

  const goOnTo = async (state: number) => {
    const more = await look([...route.looks, state]);
    if (!startsWith(more.digests, route.digests)) throw new Error("the process has changed");
    route.looks.push(state);
    route.digests = more.digests;
    for (const [number, found] of Object.entries(more.system.states)) {
      if (!system.states[Number(number)]?.steps) system.states[Number(number)] = found;
    }
  };
  // Each look must know of the one before it.
  let last = Promise.resolve();
  system.explore = (state) => (last = last.catch(() => {}).then(() => goOnTo(state)));
  return { system, key: route.key };
}
