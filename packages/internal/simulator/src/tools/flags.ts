/** Reads a flag's value. A mistyped count must not pass as a run with no violations. */
export function wholeNumber(flag: string, text: string, least: number): number {
  const value = Number(text);
  if (!Number.isSafeInteger(value) || value < least)
    throw new RangeError(`--${flag} must be a whole number from ${least}, not "${text}".`);
  return value;
}
