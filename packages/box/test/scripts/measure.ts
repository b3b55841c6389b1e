/** Prints request counts and peak memory of whole sync processes: `tsx measure.ts [requests|memory]`. */
import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { BoxStandIn } from '@cloud-sync/box-stand-in';
import { build } from 'esbuild';

const MiB = 1024 * 1024;
const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));
// Beside the SDK, which is loaded as an app would load it rather than bundled.
const script = here('../../node_modules/.cache/sync-once.mjs');

async function run(title: string, box: BoxStandIn, localPath: string): Promise<void> {
  box.requests.length = 0;
  const config = { rootFolderId: '0', ...box.urls };
  const job = JSON.stringify({ localPath, accessToken: box.accessToken, config });
  const { stdout } = await promisify(execFile)(process.execPath, [script, job]);
  const { errors, changes, peakBytes } = JSON.parse(stdout);
  if (errors.length > 0) throw new Error(`${title}: ${JSON.stringify(errors[0])}`);
  const peak = `${Math.round(peakBytes / 1e6)} MB peak RSS`;
  console.log(`${title}: ${changes} changes, ${box.requests.length} requests, ${peak}`);
}

async function inNewAccount(work: (box: BoxStandIn, a: string, b: string) => Promise<void>) {
  const folder = await fs.mkdtemp(join(tmpdir(), 'cloud-sync-measure-'));
  const box = await BoxStandIn.start({ spillFolder: folder });
  try {
    await work(box, join(folder, 'a'), join(folder, 'b'));
  } finally {
    await box.close();
    await fs.rm(folder, { recursive: true });
  }
}

async function write(path: string, content: string | Iterable<Buffer>): Promise<void> {
  await fs.mkdir(dirname(path), { recursive: true });
  await fs.writeFile(path, content);
}

/** 5 folders with 3 each, which have 12 each, are 200 folders. Each of them gets 10 files. */
function smallPaths(): string[] {
  const below = (parents: string[], count: number) =>
    parents.flatMap((parent) => Array.from({ length: count }, (_, n) => `${parent}/d${n}`));
  const top = below([''], 5);
  const middle = below(top, 3);
  const folders = [...top, ...middle, ...below(middle, 12)];
  return folders.flatMap((folder) => Array.from({ length: 10 }, (_, n) => `${folder}/${n}.txt`));
}

async function countRequests(box: BoxStandIn, a: string, b: string): Promise<void> {
  const paths = smallPaths();
  for (const path of paths) await write(a + path, path);
  await run('2,000 files, first upload', box, a);
  await run('2,000 files, first download', box, b);
  await run('2,000 files, no change', box, a);
  for (const path of paths.filter((_, n) => n % 100 === 0)) await write(a + path, `${path} edited`);
  await run('2,000 files, 1% edited, upload', box, a);
  await run('2,000 files, 1% edited, download', box, b);
}

function weigh(files: number, mebibytes: number): Promise<void> {
  return inNewAccount(async (box, a, b) => {
    for (let n = 0; n < files; n++) {
      await write(join(a, `${n}.bin`), Array<Buffer>(mebibytes).fill(randomBytes(MiB)));
    }
    await run(`${files} × ${mebibytes} MiB, upload`, box, a);
    await run(`${files} × ${mebibytes} MiB, download`, box, b);
  });
}

await build({
  entryPoints: [here('./sync-once.ts')],
  tsconfig: here('../../../../tsconfig.json'),
  outfile: script,
  bundle: true,
  platform: 'node',
  format: 'esm',
  external: ['box-node-sdk'],
});
if (process.argv[2] !== 'memory') await inNewAccount(countRequests);
if (process.argv[2] !== 'requests') {
  await weigh(1, 2048);
  await weigh(200, 20);
  await weigh(40, 19);
}
