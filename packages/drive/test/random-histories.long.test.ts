import { FOLDER } from '@cloud-sync/drive-stand-in';
import { Device } from '@cloud-sync/scenarios';
import { expect, test } from 'vitest';
import { withDevice } from './support.js';

const SEEDS = Array.from({ length: Number(process.env.DRIVE_SEEDS ?? 8) }, (_, n) => n + 1);

test.each(SEEDS)(
  'after history %i a device that followed the log equals a new one',
  async (seed) => {
    let state = seed * 7919;
    const below = (limit: number) => (state = (state * 48271) % 2147483647) % limit;
    const pick = <T>(list: T[]): T | undefined => list[below(Math.max(1, list.length))];
    const { drive, store, top, root, device, connect, addFile } = await withDevice();
    drive.changes.namesDescendants = seed % 2 === 0;
    const outside = store.add(top, 'Outside');
    const items = () =>
      [root, outside].flatMap(function all(folder): (typeof root)[] {
        return store.children(folder).flatMap((child) => [child, ...all(child)]);
      });
    const folderFor = (id?: string) => {
      const isWithin = (at = root): boolean =>
        at.id === id || (at.parent !== undefined && isWithin(store.items.get(at.parent)));
      const folders = [
        root,
        root,
        outside,
        ...items().filter(({ mimeType }) => mimeType === FOLDER),
      ];
      return pick(folders.filter((folder) => !isWithin(folder))) ?? root;
    };
    const options = { allowMassDelete: true, onConflict: 'keepBoth' } as const;

    for (let step = 0; step < 90; step++) {
      const item = pick(items());
      const local = pick(Object.keys(await device.tree()).sort());
      const localFolder = pick<string>(await device.folders());
      const inFolder = localFolder ? `${localFolder}/` : '';
      const name = `n${step}`;
      const actions = [
        () => store.add(folderFor(), name),
        () => addFile(folderFor(), name, name),
        () => addFile(folderFor(), name, name),
        () => item?.blob && store.write(item, name),
        () => item && (item.name = name),
        () => item && (item.parent = folderFor(item.id).id),
        () => item && (item.explicitlyTrashed = !item.explicitlyTrashed),
        () => item && below(2) && store.destroy(item),
        () => device.write(`${inFolder}${name}${below(2) ? '/new' : ''}`, name),
        () => local && device.write(local, name),
        () => local && device.remove(local),
        () => local && device.rename(local, inFolder + name),
        () => localFolder && device.rename(localFolder, name),
        () => (below(2) ? drive.changes.freeze() : drive.changes.catchUp()),
        () => device.restart(),
        () => device.sync(options),
        () => device.sync(options),
        () => device.sync(options),
      ];
      await pick<() => unknown>(actions)?.();
    }
    drive.changes.catchUp();
    for (let run = 0; run < 2; run++) await device.syncCleanly(options);
    const fresh = await Device.create({ connect: () => connect() });
    await fresh.syncCleanly();
    expect(await device.tree()).toEqual(await fresh.tree());
    expect((await device.syncCleanly()).changes).toEqual([]);
  },
);
