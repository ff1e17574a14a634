// The lines at the top that tell of what has happened. A new one never hides another.
import { byId, element } from "../pages/elements.js";

const list = byId(document, "notice-text");

/** Adds a notice, in place of any with the same message, and returns it. */
export function notify(message: string, ...more: Node[]): HTMLElement {
  const notice = element("p");
  notice.dataset.message = message;
  notice.append(message, ...more);
  for (const other of list.querySelectorAll("p")) if (other.dataset.message === message) other.remove();
  list.append(notice);
  byId(document, "notice").classList.add("shown");
  return notice;
}

/** Adds a notice that stays when the user turns to another file. */
export function notifyPersistently(message: string): HTMLElement {
  return Object.assign(notify(message), { className: "persistent" });
}

export function removeNotice(notice?: Element | null): void {
  notice?.remove();
  byId(document, "notice").classList.toggle("shown", list.hasChildNodes());
}

export function dismissNotices({ persistentToo = false } = {}): void {
  for (const notice of list.querySelectorAll(persistentToo ? "p" : "p:not(.persistent)")) removeNotice(notice);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
