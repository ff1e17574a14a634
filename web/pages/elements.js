// Making and finding elements. All that comes from a process is put in as text, never as markup.

/**
 * @param {ParentNode} root
 * @param {string} id
 */
export function byId(root, id) {
  return /** @type {HTMLElement} */ (root.querySelector(`#${id}`));
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} text
 */
export function element(tag, text = "", className = "") {
  const made = document.createElement(tag);
  made.textContent = text;
  if (className) made.className = className;
  return made;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 */
export function svgElement(tag, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.textContent = text;
  return made;
}

/**
 * A picture that the prover has drawn. The prover escapes all text in it.
 * @param {string} markup
 * @param {string} description
 */
export function parsedPicture(markup, description) {
  const picture = new DOMParser().parseFromString(markup, "image/svg+xml").documentElement;
  picture.setAttribute("role", "img");
  picture.setAttribute("aria-label", description);
  return picture;
}

/**
 * @typedef {object} Choice
 * @property {string} text
 * @property {() => void} [run] Without this it is shown, and cannot be chosen.
 * @property {(isPointedAt: boolean) => void} [point] Is told when the pointer or the keyboard comes and goes.
 */

/** A longer list of choices is shown in parts, since many thousands of buttons would freeze the page. */
const CHOICES_AT_ONCE = 200;

/**
 * Replaces the buttons in a box. If the keyboard was on one of them, it stays in the box.
 * @param {HTMLElement} box
 * @param {Choice[]} choices
 * @param {HTMLElement} fallback Where the keyboard goes if none can be chosen.
 */
export function offer(box, choices, fallback, shown = CHOICES_AT_ONCE) {
  const hadFocus = box.contains(document.activeElement);
  const listed = choices.slice(0, shown);
  if (choices.length > shown) {
    const run = () => offer(box, choices, fallback, 2 * shown);
    listed.push({ text: `Show more of the other ${choices.length - shown}`, run });
  }
  const buttons = listed.map(({ text, run, point }) => {
    const button = element("button", text);
    button.disabled = !run;
    button.onclick = run ?? null;
    button.onpointerenter = button.onfocus = () => point?.(true);
    button.onpointerleave = button.onblur = () => point?.(false);
    return button;
  });
  box.replaceChildren(...buttons);
  if (hadFocus) (buttons.find((button) => !button.disabled) ?? fallback).focus({ preventScroll: true });
}
