import { SyncError } from '@cloud-sync/core';
import { expect } from 'vitest';
import { LOOKS } from '../spy.js';
import { numberedFiles } from '../tree.js';
import type { Scenario } from '../world.js';

const ASK = { onConflict: 'askUser' } as const;

/** A failure costs no data, and the next ordinary run finishes the job. */
export function faults(scenario: Scenario): void {
  scenario('Refused upload: the local file stays, and the rest syncs', async (world) => {
    const { a } = world;
    const files = { 'read-only/a.txt': 'refused', fine: 'fine' };
    await a.writeAll(files);
    a.spy.before = ({ method, path }) => {
      if (method !== 'uploadFile' || path !== 'read-only/a.txt') return;
      throw new SyncError('PERMISSION_DENIED', 'The folder is read-only.');
    };
    for (let run = 0; run < 2; run++) {
      expect(await a.sync()).toMatchObject({
        success: false,
        errors: [{ path: 'read-only/a.txt', code: 'PERMISSION_DENIED', retryable: false }],
      });
      expect(await a.tree()).toEqual(files);
    }
    expect(await world.remoteFiles()).toEqual({ fine: 'fine' });
    a.spy.before = undefined;
    await world.share({});
    await world.expectEverywhere(files);
  });

  scenario('a failed download is never read as a local delete', async (world) => {
    const { a, b } = world;
    await a.writeAll({ failing: 'failing', fine: 'fine' });
    await a.syncCleanly();
    b.spy.before = ({ method, path }) => {
      if (!method.startsWith('download') || path !== 'failing') return;
      throw new SyncError('PERMISSION_DENIED', 'The file is blocked.');
    };
    expect((await b.sync()).errors).toMatchObject([{ path: 'failing' }]);
    expect(await b.tree()).toEqual({ fine: 'fine' });
    b.spy.before = undefined;
    await b.syncCleanly();
    await world.expectEverywhere({ failing: 'failing', fine: 'fine' });
  });

  scenario('Partial listing: one that fails ends the run with nothing changed', async (world) => {
    const { a } = world;
    await world.share({ one: '1', two: '2' });
    a.spy.before = ({ method }) => {
      if (LOOKS.includes(method)) throw new SyncError('LISTING_INCOMPLETE', 'A page is missing.');
    };
    await expect(a.sync({ retries: 0 })).rejects.toMatchObject({ code: 'LISTING_INCOMPLETE' });
    a.spy.before = undefined;
    await world.expectEverywhere({ one: '1', two: '2' });
  });

  for (const method of ['uploadFile', 'deleteFile', 'moveFile'] as const) {
    scenario(`a lost reply to ${method} causes no error and no conflict`, async (world) => {
      world.needs(method);
      const { a, b } = world;
      await world.share({ edited: 'old', gone: 'gone', from: 'moving' });
      await a.write('edited', 'new');
      await a.remove('gone');
      await a.rename('from', 'to');
      a.spy.once('after', [method], () => {
        throw new SyncError('NETWORK', 'The reply was lost.', { retryAfterMs: 1 });
      });
      expect(await a.syncCleanly(ASK)).toMatchObject({ conflicts: 0 });
      expect(a.spy.pathsOf(method)).not.toEqual([]);
      await b.syncCleanly(ASK);
      await world.expectEverywhere({ edited: 'new', to: 'moving' });
    });
  }

  scenario('a cancelled run is finished by the next, with no conflict', async (world) => {
    const { a, b } = world;
    const files = numberedFiles('docs', 4);
    await a.writeAll(files);
    for (const device of [a, b]) {
      const run = new AbortController();
      const reason = new Error('cancelled');
      device.spy.once('after', ['uploadFile', 'downloadFile', 'downloadStream'], () =>
        run.abort(reason),
      );
      await expect(device.sync({ signal: run.signal, concurrency: 1 })).rejects.toBe(reason);
      await device.restart();
      expect(await device.syncCleanly(ASK)).toMatchObject({ conflicts: 0, filesDeleted: 0 });
    }
    await world.expectEverywhere(files);
  });

  scenario('a device that lost its state merges, and deletes nothing', async (world) => {
    const { a, b } = world;
    await world.share({ gone: 'gone', kept: 'kept' });
    for (const path of ['.cloud-sync', '_sync_manifest.json', 'gone']) await a.remove(path);
    await a.restart();
    expect((await a.syncCleanly(ASK)).changes).toMatchObject([
      { action: 'download', path: 'gone' },
    ]);
    await b.syncCleanly();
    await world.expectEverywhere({ gone: 'gone', kept: 'kept' });
  });
}
