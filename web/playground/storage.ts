// The browser's storage, which may be full, or turned off.
//
// All pages of a host share it, so each key begins with the directory of this playground.

type Area = "localStorage" | "sessionStorage";

/** Users' work is under this prefix, so it must never change. */
const PREFIX = `ccsp@${encodeURIComponent(new URL(".", location.href).pathname)}:`;
/** The prefix of the first storage format, which all playgrounds of a host shared. */
const SHARED_PREFIX = "ccsp:";
/** The key that says that the shared keys have been copied. */
const MIGRATED = "migrated";

export function recall(area: Area, key: string): string | null {
  try {
    return window[area].getItem(PREFIX + key);
  } catch {
    return null;
  }
}

/** Stores a value, or with null removes it. Returns whether that worked. */
export function store(area: Area, key: string, value: string | null): boolean {
  try {
    if (value === null) window[area].removeItem(PREFIX + key);
    else window[area].setItem(PREFIX + key, value);
    return true;
  } catch {
    return false;
  }
}

export function storedKeys(area: Area, prefix = PREFIX): string[] {
  try {
    return Object.keys(window[area]).flatMap((key) => (key.startsWith(prefix) ? [key.slice(prefix.length)] : []));
  } catch {
    return [];
  }
}

/**
 * Copies the shared keys, once. They stay, since they may belong to another playground of this host. Only a value for
 * whose copy there is no room is moved. Returns the values that could not be moved either, by their keys.
 */
function migrate(area: Area): Map<string, string> {
  const unstored = new Map<string, string>();
  const keys = storedKeys(area, SHARED_PREFIX);
  if (recall(area, MIGRATED) !== null) return unstored;
  for (const key of keys) {
    const value = window[area].getItem(SHARED_PREFIX + key);
    if (value === null || recall(area, key) !== null || store(area, key, value)) continue;
    try {
      // Rewriting the value shows that it can be put back.
      window[area].setItem(SHARED_PREFIX + key, value);
      window[area].removeItem(SHARED_PREFIX + key);
      if (store(area, key, value)) continue;
      window[area].setItem(SHARED_PREFIX + key, value);
    } catch {
      // The storage is read-only, and the value is where it was.
    }
    unstored.set(key, value);
  }
  if (unstored.size === 0) store(area, MIGRATED, "true");
  return unstored;
}

migrate("sessionStorage");
/** What the first storage format has in `localStorage` and this one has no room for. */
export const unmigrated = migrate("localStorage");
