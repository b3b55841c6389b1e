import { createHash } from 'node:crypto';
import { sha256Of } from '../../util/bytes.js';
import { demand, demandSameRevision, demandTruth, EDIT_TIME, utf8 } from '../demands.js';
import type { Rule } from '../rule.js';

/** What an adapter promises about hashes, sizes and revisions, where it gives them. */
export const VERSION_RULES: readonly Rule[] = [
  {
    name: 'a listed hash and size are those of the current content',
    async check(remote) {
      // With and without the options, since a hash that was stored once can outlive its content.
      for (const [n, text] of ['one', 'two', 'three', 'four'].entries()) {
        const options = n % 2 ? undefined : { sha256: sha256Of(text), lastModified: EDIT_TIME };
        await remote.put('a.txt', text, options);
        demandTruth('the listing', await remote.listed('a.txt'), utf8(text));
      }
    },
  },
  {
    name: 'a nativeHash is that of the current content',
    needs: ['nativeHash'],
    async check(remote) {
      const algorithm: string = remote.adapter.nativeHash ?? '';
      demand(['md5', 'sha1'].includes(algorithm), `"${algorithm}" is neither md5 nor sha1`);
      for (const text of ['one', 'two', '']) {
        const hash = createHash(algorithm).update(text).digest('hex');
        const descriptions = {
          uploadFile: await remote.put('a.txt', text),
          listFiles: await remote.listed('a.txt'),
          statFile: await remote.adapter.statFile?.('a.txt'),
        };
        for (const [method, info] of Object.entries(descriptions)) {
          const given = info?.nativeHash ?? hash;
          demand(given.toLowerCase() === hash, `${method} gave "${given}", not ${hash}`);
        }
      }
    },
  },
  {
    name: 'a revision changes whenever the content does',
    async check(remote) {
      const seen = new Set<string>();
      for (const text of ['one', 'two', 'six', 'ten']) {
        if (text === 'ten') await remote.adapter.deleteFile('a.txt');
        await remote.put('a.txt', text, { lastModified: EDIT_TIME });
        const { revision } = await remote.listed('a.txt');
        if (revision === undefined) continue;
        demand(typeof revision === 'string', 'a revision is no string');
        demand(!seen.has(revision), `different content of equal size and time shares ${revision}`);
        seen.add(revision);
      }
    },
  },
  {
    name: 'a revision stays while the file does',
    async check(remote) {
      await remote.put('a.txt', 'a');
      const before = { ...(await remote.listed('a.txt')) };
      await remote.adapter.downloadFile('a.txt');
      await remote.put('b.txt', 'b');
      demandSameRevision('an earlier listing', before, await remote.listed('a.txt'));
    },
  },
  {
    name: 'uploadFile returns the version that it stored, or nothing',
    async check(remote) {
      for (const text of ['created', 'replaced']) {
        const info = await remote.put('a.txt', text, { lastModified: EDIT_TIME });
        if (!info) continue;
        demandTruth('its result', info, utf8(text));
        demandSameRevision('its result', info, await remote.listed('a.txt'));
      }
    },
  },
  {
    name: 'known files are a hint, and never the answer',
    async check(remote) {
      for (const path of ['m/kept', 'm/edited', 'm/deleted']) await remote.put(path, 'old');
      const known = structuredClone(await remote.list());
      await remote.adapter.deleteFile('m/deleted');
      const written = ['a/first', 'm/edited', 'm/f', 'z/last'];
      for (const path of written) await remote.put(path, 'new');
      const listing = await remote.adapter.listFiles({ known });
      const paths = [...listing.keys()].sort().join(', ');
      demand(paths === [...written, 'm/kept'].sort().join(', '), `it listed ${paths}`);
      for (const [path, info] of listing) {
        demandTruth(`"${path}"`, info, utf8(written.includes(path) ? 'new' : 'old'));
        demandSameRevision(`"${path}"`, info, await remote.listed(path));
      }
    },
  },
  {
    name: 'statFile describes the file as it is now',
    needs: ['statFile'],
    async check(remote) {
      for (const text of ['first', 'second']) {
        await remote.put('folder/a.txt', text);
        const info = await remote.adapter.statFile?.('folder/a.txt');
        demand(info, 'it gave nothing for a file that exists');
        demandTruth('its result', info, utf8(text));
        demandSameRevision('its result', info, await remote.listed('folder/a.txt'));
      }
    },
  },
  {
    name: 'statFile gives null where there is no file',
    needs: ['statFile'],
    async check(remote) {
      await remote.put('folder/a.txt', 'a');
      await remote.put('gone.txt', 'gone');
      await remote.adapter.deleteFile('gone.txt');
      for (const path of ['gone.txt', 'never/there.txt', 'folder', 'folder/a.txt/below']) {
        demand((await remote.adapter.statFile?.(path)) === null, `"${path}" gave something else`);
      }
    },
  },
];
