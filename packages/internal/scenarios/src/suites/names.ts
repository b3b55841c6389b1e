import type { SyncResult } from '@cloud-sync/core';
import { diskNameProblem, foldsCase } from '@cloud-sync/core/kit';
import { expect } from 'vitest';
import { withMembers } from '../five-methods.js';
import type { Scenario } from '../world.js';

const AWKWARD_PATHS = [
  '__proto__',
  'constructor/toString',
  'with space/it\'s "quoted".txt',
  'a+b %20 #1?.txt',
  '-rf/[x]*{y}!',
  '日本語/файл 🙂.txt',
];

/** Names arrive intact, and one that a side can't hold is reported while the rest syncs. */
export function names(scenario: Scenario): void {
  scenario('awkward names can be created, edited and deleted', async (world) => {
    const paths = AWKWARD_PATHS.filter(
      (path) =>
        !diskNameProblem(path, process.platform) && !world.remote.naming?.problemWith?.(path),
    );
    for (const version of ['created', 'edited']) {
      const files = Object.fromEntries(paths.map((path) => [path, `${version} ${path}`]));
      await world.share({ ...files, kept: 'kept' });
      await world.expectEverywhere({ ...files, kept: 'kept' });
    }
    for (const path of paths) await world.a.remove(path);
    await world.share({});
    await world.expectEverywhere({ kept: 'kept' });
  });

  scenario('NFC and NFD are one name, and each side keeps its spelling', async (world) => {
    const { a, b } = world;
    const composed = 'caf\u00e9/r\u00e9sum\u00e9.txt';
    const decomposed = composed.normalize('NFD');
    await a.write(decomposed, 'same');
    await b.write(composed, 'same');
    await a.syncCleanly();
    expect((await b.syncCleanly()).changes).toEqual([]);
    await b.writeAll({ [composed]: 'edited', 'caf\u00e9/new.txt': 'new' });
    await b.syncCleanly();
    await a.syncCleanly();
    expect(await a.tree()).toEqual({ [decomposed]: 'edited', 'cafe\u0301/new.txt': 'new' });
    expect(await b.tree()).toEqual({ [composed]: 'edited', 'caf\u00e9/new.txt': 'new' });
    expect(Object.values(await world.remoteFiles()).sort()).toEqual(['edited', 'new']);
  });

  scenario('case twins both sync, or are reported where the remote folds case', async (world) => {
    const { a, remote } = world;
    await world.share({ 'a.txt': 'lower' });
    await a.writeAll({ 'A.txt': 'upper', other: 'other' });
    const local = await a.tree();
    await remote.listFiles();
    const clash = remote.naming?.caseInsensitive && !(await foldsCase(a.root));
    for (let run = 0; run < 2; run++) {
      expect(reported(await a.sync()).includes('A.txt')).toBe(Boolean(clash));
    }
    expect(await a.tree()).toEqual(local);
    expect(await world.remoteFiles()).toEqual(clash ? { 'a.txt': 'lower', other: 'other' } : local);
  });

  scenario('a file here and a folder there is reported, and neither is harmed', async (world) => {
    const { a, b } = world;
    await a.writeAll({ x: 'a file', fromA: 'a' });
    await b.writeAll({ 'x/y': 'nested', fromB: 'b' });
    await a.syncCleanly();
    for (let run = 0; run < 2; run++) {
      expect(reported(await b.sync())).toContainEqual(expect.stringMatching(/^x(\/y)?$/));
    }
    expect(await b.tree()).toEqual({ 'x/y': 'nested', fromA: 'a', fromB: 'b' });
    expect(await world.remoteFiles()).toEqual({ x: 'a file', fromA: 'a', fromB: 'b' });
  });

  scenario(
    'Windows names: what a side refuses is reported, and never read as deleted',
    async (world) => {
      const { a, remote } = world;
      const refused = ['a:b', 'a\\b', 'con.txt', 'notes.'].filter(
        (path) => !diskNameProblem(path, process.platform),
      );
      const files = { ...Object.fromEntries(refused.map((path) => [path, path])), fine: 'fine' };
      const naming = { problemWith: (path: string) => diskNameProblem(path, 'win32') };
      await a.restart({ connect: () => withMembers(remote, { naming }) });
      await a.writeAll(files);
      for (let run = 0; run < 2; run++) expect(reported(await a.sync())).toEqual(refused);
      expect(await a.tree()).toEqual(files);
      expect(await world.remoteFiles()).toEqual({ fine: 'fine' });
    },
  );
}

/** The paths that a run skipped or failed on, sorted. */
function reported({ skipped, errors }: SyncResult): string[] {
  return [...new Set([...skipped, ...errors].map(({ path }) => path ?? ''))].sort();
}
