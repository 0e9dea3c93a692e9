// What survives a reload. A browser may refuse storage, and then the page works without it.

const PREFIX = 'sharpopt playground: ';

export function recall(key: string): string | undefined {
  try {
    return localStorage.getItem(PREFIX + key) ?? undefined;
  } catch {
    return undefined;
  }
}

/** Forgets the key if there is no value. */
export function remember(key: string, value: string | undefined): void {
  try {
    if (value === undefined) localStorage.removeItem(PREFIX + key);
    else localStorage.setItem(PREFIX + key, value);
  } catch {
    // Editing goes on.
  }
}
