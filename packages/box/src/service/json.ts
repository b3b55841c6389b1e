import { fieldOf } from '@cloud-sync/core/kit';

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
