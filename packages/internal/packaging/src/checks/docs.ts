import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { brokenLinks } from '../manual/links.js';
import { readPage } from '../manual/page.js';
import { sampleErrors } from '../manual/samples.js';
import { failOn } from '../run.js';
import { PACKAGE_FOLDERS, ROOT } from '../workspace.js';

/** Every TypeScript sample in the manual compiles, and every relative link leads somewhere. */
export async function checkDocs(): Promise<void> {
  const docs = await readdir(join(ROOT, 'docs'), { recursive: true });
  const pages = [
    ...[ROOT, ...PACKAGE_FOLDERS].map((folder) => join(folder, 'README.md')).filter(existsSync),
    ...docs.filter((name) => name.endsWith('.md')).map((name) => join(ROOT, 'docs', name)),
  ].map(readPage);
  failOn([...pages.flatMap((page) => brokenLinks(page, ROOT)), ...sampleErrors(pages, ROOT)]);
  console.log(`  ${pages.length} pages, ${pages.flatMap(({ samples }) => samples).length} samples`);
}
