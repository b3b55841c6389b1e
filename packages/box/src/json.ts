/** Follows `keys` into a value of unknown shape. */
export function fieldOf(value: unknown, ...keys: string[]): unknown {
  let found = value;
  for (const key of keys) {
    if (typeof found !== 'object' || found === null) return undefined;
    found = Reflect.get(found, key);
  }
  return found;
}

/** The string at `keys`, unless it is empty or something else. */
export function textOf(value: unknown, ...keys: string[]): string | undefined {
  const found = fieldOf(value, ...keys);
  return typeof found === 'string' && found !== '' ? found : undefined;
}

/** The whole number, 0 or more, at `keys`. */
export function countOf(value: unknown, ...keys: string[]): number | undefined {
  const found = fieldOf(value, ...keys);
  return typeof found === 'number' && Number.isSafeInteger(found) && found >= 0 ? found : undefined;
}

/** The array at `keys`. */
export function listOf(value: unknown, ...keys: string[]): unknown[] | undefined {
  const found = fieldOf(value, ...keys);
  return Array.isArray(found) ? found : undefined;
}

/** Gives undefined for what is not JSON, such as a proxy's error page. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
