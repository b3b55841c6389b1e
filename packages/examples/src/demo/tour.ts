import { randomBytes } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { Device } from './device.js';

const PHOTOS = 120;
const PHOTO_BYTES = 256 * 1024;

/** Takes two devices through a first sync, an edit, a delete and a conflict. */
export async function giveTour(signal: AbortSignal): Promise<boolean> {
  const root = await mkdtemp(join(tmpdir(), 'cloud-sync-demo-'));
  try {
    console.log(`A laptop and a desktop share a remote folder, all in ${root}`);
    return await play(new Device('laptop', root, signal), new Device('desktop', root, signal));
  } finally {
    await rm(root, { recursive: true, force: true });
  }
}

async function play(laptop: Device, desktop: Device): Promise<boolean> {
  const outcomes: boolean[] = [];
  const sync = async (...devices: Device[]): Promise<void> => {
    for (const device of devices) outcomes.push(await device.sync());
  };

  console.log(`\n1. First sync: the laptop has three notes and ${PHOTOS} photos.`);
  await laptop.write('shopping.txt', 'Milk');
  await laptop.write('draft.txt', 'Dear all,');
  await laptop.write('trip.txt', 'Somewhere warm');
  for (let photo = 1; photo <= PHOTOS; photo++) {
    await laptop.write(`photos/${photo}.raw`, randomBytes(PHOTO_BYTES));
  }
  await sync(laptop, desktop);

  console.log('\n2. An edit: the desktop adds a line to shopping.txt.');
  await desktop.write('shopping.txt', 'Milk\nBread');
  await sync(desktop, laptop);

  console.log('\n3. A delete: the laptop removes draft.txt.');
  await laptop.remove('draft.txt');
  await sync(laptop, desktop);

  console.log('\n4. A conflict: both change trip.txt. The strategy is keepBoth.');
  await laptop.write('trip.txt', 'Lisbon in May');
  await desktop.write('trip.txt', 'Naples in June');
  await sync(laptop, desktop, laptop);

  const files = await laptop.files();
  if (outcomes.includes(false) || !isDeepStrictEqual(files, await desktop.files())) {
    console.error('\nThe devices did not end up alike. The lines above say what failed.');
    return false;
  }
  console.log(`\nBoth devices hold the same ${files.size} files, with both plans for the trip:`);
  for (const [path, content] of files) {
    if (path.startsWith('trip')) console.log(`  ${path}: ${content.toString()}`);
  }
  console.log('\nTo sync a folder of your own: pnpm cloud-sync --help');
  return true;
}
