// The place for a drawing. It keeps the last few, so that a run or a game outlasts an edit or a look at another view.
import { element } from "../pages/elements.js";
import type { Drawing } from "./drawings.js";

const MOST_KEPT = 8;

export class Canvas {
  #parent: HTMLElement;
  /** By their keys, with the one that was shown last at the end. */
  #kept = new Map<string, HTMLElement>();
  /** How far each picture was scrolled. A browser forgets that when an element leaves the page. */
  #scrolled = new WeakMap<Element, ScrollToOptions>();

  constructor(parent: HTMLElement) {
    this.#parent = parent;
    const remember = ({ target }: Event) => {
      if (target instanceof Element) this.#scrolled.set(target, { left: target.scrollLeft, top: target.scrollTop });
    };
    parent.addEventListener("scroll", remember, { capture: true });
  }

  clear(): void {
    this.#parent.replaceChildren();
  }

  show({ draw, key }: Drawing): void {
    const earlier = key === undefined ? undefined : this.#kept.get(key);
    const root = earlier ?? element("div", "", "drawing");
    this.#parent.replaceChildren(root);
    if (earlier) for (const frame of root.querySelectorAll(".frame")) frame.scrollTo(this.#scrolled.get(frame));
    else draw(root);
    if (key !== undefined) this.#keep(key, root);
  }

  #keep(key: string, root: HTMLElement): void {
    this.#kept.delete(key);
    this.#kept.set(key, root);
    const [oldest] = this.#kept.keys();
    if (this.#kept.size > MOST_KEPT) this.#kept.delete(oldest);
  }
}
