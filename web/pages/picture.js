// The picture of a system, with its present state marked. A large system is drawn around that state.
import { element, parsedPicture, svgElement } from "./elements.js";
import { arrowLabel, BOX_HEIGHT, layOut, lineOf } from "./layout.js";
import { explored } from "./system.js";

/** @typedef {import("./layout.js").Arrow} Arrow */
/** @typedef {import("./layout.js").Box} Box */

/** Without a click, the picture grows only while it has at most this many arrows. */
const FIRST_ARROWS = 24;
/** The same for its width, counted in frames. */
const FIRST_WIDTH = 2;
/** Each click shows this many more steps of a state. */
const STEPS_AT_A_CLICK = 12;

export class Picture {
  #system;
  #frame = element("div", "", "frame");
  #remark = element("p", "", "remark");
  #present = 0;
  /** @type {Arrow | undefined} The step that led to the present state. */
  #arrival;
  /** @type {Map<number, number>} How many of its steps each state shows. */
  #opened = new Map();

  /**
   * @param {HTMLElement} figure Where the picture is added.
   * @param {import("./system.js").System} system
   */
  constructor(figure, system) {
    this.#system = system;
    this.#frame.tabIndex = 0;
    figure.append(this.#frame, this.#remark);
    if (system.picture === null) {
      this.#remark.textContent = "This is part of a large system. Click a state with + to see more.";
      return;
    }
    const count = Object.keys(system.states).length;
    this.#frame.append(parsedPicture(system.picture, `A transition system with ${count} states`));
    this.#frame.querySelectorAll(".state").forEach((shape, state) => shape.setAttribute("data-state", String(state)));
  }

  /**
   * @param {number} state Its steps must be known.
   * @param {Arrow} [arrival]
   */
  show(state, arrival) {
    this.#present = state;
    this.#arrival = arrival;
    if (this.#system.picture === null) {
      this.#openNearest();
      this.#draw();
    }
    this.mark("current", state);
    this.#scrollTo(state);
  }

  /**
   * Gives a class to one state, or to none.
   * @param {"current" | "target"} name
   * @param {number | null} state
   */
  mark(name, state) {
    this.#frame.querySelector(`.${name}`)?.classList.remove(name);
    if (state !== null) this.#shapeOf(state)?.classList.add(name);
  }

  /** @param {number} state */
  #shapeOf(state) {
    return this.#frame.querySelector(`[data-state="${state}"]`);
  }

  /**
   * Scrolls the picture, but not the page. In a large system, what comes next lies to the right.
   * @param {number} state
   */
  #scrollTo(state) {
    const inner = this.#shapeOf(state)?.getBoundingClientRect();
    if (!inner) return;
    const outer = this.#frame.getBoundingClientRect();
    const before = (outer.width - inner.width) * (this.#system.picture === null ? 0.1 : 0.5);
    this.#frame.scrollLeft += inner.left - outer.left - Math.max(0, before);
    this.#frame.scrollTop += inner.top + inner.height / 2 - outer.top - outer.height / 2;
  }

  /** @param {number} state */
  #shownSteps(state) {
    return this.#system.states[state].steps?.slice(0, this.#opened.get(state) ?? 0) ?? [];
  }

  /** Opens the present state, and then one column after another while the picture is small. */
  #openNearest() {
    this.#opened = new Map([[this.#present, STEPS_AT_A_CLICK]]);
    for (;;) {
      const fitting = new Map(this.#opened);
      for (const state of fitting.keys()) {
        for (const [, target] of this.#shownSteps(state)) this.#opened.set(target, STEPS_AT_A_CLICK);
      }
      if (this.#opened.size === fitting.size) return;
      if (this.#arrows().length > FIRST_ARROWS || this.#layout().width > FIRST_WIDTH * this.#frame.clientWidth) {
        this.#opened = fitting;
        return;
      }
    }
  }

  #layout() {
    return layOut(this.#system, this.#arrival?.from ?? this.#present, this.#arrows());
  }

  /** The arrows that are shown, nearest first. */
  #arrows() {
    /** @type {Arrow[]} */
    const arrows = [];
    const arrival = this.#arrival;
    const met = new Set([arrival?.from ?? this.#present]);
    for (const from of met) {
      const steps = this.#shownSteps(from);
      if (from === arrival?.from && !steps.some(([action, to]) => action === arrival.action && to === arrival.to)) {
        steps.push([arrival.action, arrival.to]);
      }
      for (const [action, to] of steps) {
        arrows.push({ from, action, to });
        met.add(to);
      }
    }
    return arrows;
  }

  #draw() {
    const { boxes, width, height } = this.#layout();
    const svg = svgElement("svg", { width, height, class: "around", role: "group", "aria-label": "The nearest states" });
    const labels = [];
    for (const box of boxes.values()) {
      for (const [place, { from, action }] of box.incoming.entries()) {
        const y = lineOf(box, place);
        svg.append(arrowShape(/** @type {Box} */ (boxes.get(from)), action, box, y));
        labels.push(svgElement("text", { x: box.entry + 2, y: y - 4, class: "action" }, arrowLabel(action)));
      }
    }
    svg.append(...labels, ...[...boxes.values()].map((box) => this.#stateShape(box)));
    this.#frame.replaceChildren(svg);
  }

  /** @param {Box} box */
  #stateShape({ state, text, x, y, width }) {
    const { title, steps } = this.#system.states[state];
    const group = svgElement("g", {});
    const size = { x, y: y - BOX_HEIGHT / 2, width, height: BOX_HEIGHT, rx: BOX_HEIGHT / 2 };
    const shape = svgElement("rect", { ...size, class: "state", "data-state": state, tabindex: -1 });
    shape.append(svgElement("title", {}, title));
    group.append(shape, svgElement("text", { x: x + 10, y: y + 5 }, text));
    if (steps === null || steps.length > this.#shownSteps(state).length) {
      group.append(svgElement("text", { x: x + width - 18, y: y + 5, class: "more" }, "+"));
      shape.setAttribute("tabindex", "0");
      shape.setAttribute("role", "button");
      shape.setAttribute("aria-label", `Show more steps of ${text}`);
      shape.onclick = () => void this.#grow(state);
      shape.onkeydown = (event) => {
        if (event.key !== "Enter" && event.key !== " ") return;
        event.preventDefault();
        void this.#grow(state);
      };
    }
    return group;
  }

  /** @param {number} state */
  async #grow(state) {
    try {
      await explored(this.#system, state);
    } catch (error) {
      this.#remark.textContent = /** @type {Error} */ (error).message;
      return;
    }
    this.#opened.set(state, this.#shownSteps(state).length + STEPS_AT_A_CLICK);
    this.#draw();
    this.mark("current", this.#present);
    this.#scrollTo(state);
    /** @type {SVGElement | null} */ (this.#shapeOf(state))?.focus({ preventScroll: true });
  }
}

/**
 * An arrow that reaches its target along the line at height `y`. One that goes back leaves from its source's bottom.
 * @param {Box} source
 * @param {string} action
 * @param {Box} target
 * @param {number} y
 */
function arrowShape(source, action, target, y) {
  const { entry } = target;
  const right = source.x + source.width;
  const bottom = source.y + BOX_HEIGHT / 2;
  const goesOn = source.column < target.column;
  const start = goesOn
    ? `M${right} ${source.y}H${entry - 44}C${entry - 22} ${source.y} ${entry - 22} ${y} ${entry} ${y}`
    : `M${source.x + 14} ${bottom}C${source.x} ${bottom + 24} ${entry - 56} ${y + 20} ${entry - 8} ${y + 2}L${entry} ${y}`;
  const kind = action === "τ" ? "silent" : action === "t" ? "timeout" : "visible";
  const group = svgElement("g", { class: `arrow ${kind}${goesOn ? "" : " back"}` });
  group.append(
    svgElement("path", { d: `${start}H${target.x - 26}L${target.x - 8} ${target.y}` }),
    svgElement("path", { d: `M${target.x} ${target.y}l-9 -3.5v7z`, class: "head" }),
  );
  return group;
}
