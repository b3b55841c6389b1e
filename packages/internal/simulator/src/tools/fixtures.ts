import { readdirSync, readFileSync } from 'node:fs';
import type { History } from '../history.js';

const FOLDER = new URL('../../test/fixtures/', import.meta.url);

/** The shrunk histories that are kept as tests, with their file names. */
export function readFixtures(): Array<[string, History]> {
  return readdirSync(FOLDER).map((name) => [
    name,
    JSON.parse(readFileSync(new URL(name, FOLDER), 'utf8')) as History,
  ]);
}
