// Checks the format against a mounted gocryptfs, in both directions. It needs gocryptfs and FUSE.
//   pnpm check:gocryptfs                    runs the check
//   pnpm check:gocryptfs <fixture.json>     also saves what gocryptfs wrote, as a new fixture
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { SyncClient } from '@cloud-sync/core';
import { EncryptedAdapter } from '@cloud-sync/crypt';
import { FolderAdapter } from '@cloud-sync/folder';
import { noise, PASSWORD, SAMPLES, SPARSE } from '../samples.js';

const scratch = fs.mkdtempSync(join(tmpdir(), 'cloud-sync-gocryptfs-'));
const LARGE = { 'large.bin': noise(9 * 1024 * 1024 + 1) };

function folder(name: string): string {
  fs.mkdirSync(join(scratch, name), { recursive: true });
  return join(scratch, name);
}

function gocryptfs(password: string, ...args: string[]): void {
  execFileSync('gocryptfs', ['-q', '-nosyslog', ...args], {
    input: password,
    stdio: ['pipe', 'inherit', 'inherit'],
  });
}

function mounted(stored: string, password: string, use: (root: string) => void): void {
  gocryptfs(password, stored, folder('mount'));
  try {
    use(folder('mount'));
  } finally {
    execFileSync('fusermount', ['-u', folder('mount')]);
  }
}

function write(root: string, files: Record<string, Buffer>): void {
  for (const [path, content] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(root, path)), { recursive: true });
    const start = path === SPARSE ? 4096 : 0;
    const file = fs.openSync(join(root, path), 'w');
    fs.writeSync(file, content, start, content.length - start, start);
    fs.closeSync(file);
  }
}

function read(root: string): Record<string, Buffer> {
  const paths = fs
    .readdirSync(root, { recursive: true, encoding: 'utf8' })
    .filter((path) => !/^(\.cloud-sync|_sync_manifest)/.test(path))
    .filter((path) => fs.statSync(join(root, path)).isFile());
  return Object.fromEntries(paths.sort().map((path) => [path, fs.readFileSync(join(root, path))]));
}

function connect(path: string, password: string): EncryptedAdapter {
  return new EncryptedAdapter({ adapter: new FolderAdapter({ path }), password });
}

async function sync(localPath: string, stored: string, password: string): Promise<void> {
  const result = await new SyncClient({ adapter: connect(stored, password) }).sync({ localPath });
  assert.deepEqual([result.errors, result.skipped], [[], []]);
}

async function weReadTheirs(fixture: string | undefined): Promise<void> {
  const stored = folder('theirs');
  gocryptfs(PASSWORD, '-init', '-deterministic-names', '-scryptn', '10', stored);
  mounted(stored, PASSWORD, (root) => write(root, SAMPLES));
  if (fixture) {
    const files = Object.entries(read(stored)).map(([path, bytes]) => [
      path,
      bytes.toString('base64'),
    ]);
    fs.writeFileSync(fixture, `${JSON.stringify(Object.fromEntries(files), null, 2)}\n`);
  }
  mounted(stored, PASSWORD, (root) => write(root, LARGE));
  await sync(folder('a'), stored, PASSWORD);
  assert.deepEqual(read(folder('a')), { ...SAMPLES, ...LARGE });
  console.log('cloud-sync reads what gocryptfs wrote');
}

async function theyReadOurs(): Promise<void> {
  const [local, stored] = [folder('b'), folder('ours')];
  write(local, { ...SAMPLES, ...LARGE });
  await sync(local, stored, PASSWORD);
  await connect(stored, PASSWORD).changePassword('next');
  mounted(stored, 'next', (root) => assert.deepEqual(read(root), { ...SAMPLES, ...LARGE }));
  // The folder adapter's own marker is no part of the format, and -fsck would name it.
  const copy = folder('copy');
  fs.cpSync(stored, copy, { recursive: true, filter: (path) => !path.endsWith('/.cloud-sync') });
  gocryptfs('next', '-fsck', copy);
  console.log('gocryptfs reads what cloud-sync wrote, and -fsck passes');

  let edited = {};
  mounted(stored, 'next', (root) => {
    fs.appendFileSync(join(root, 'one byte'), noise(8191));
    fs.truncateSync(join(root, 'large.bin'), 5000);
    edited = read(root);
  });
  await sync(local, stored, 'next');
  assert.deepEqual(read(local), edited);
  console.log('cloud-sync reads its own files after gocryptfs has edited them');
}

try {
  await weReadTheirs(process.argv[2]);
  await theyReadOurs();
} finally {
  fs.rmSync(scratch, { recursive: true });
}
