import { Readable } from 'node:stream';
import { BoxStandIn } from '@cloud-sync/box-stand-in';
import { collectBytes } from '@cloud-sync/core/kit';
import { BoxClient, BoxDeveloperTokenAuth } from 'box-node-sdk';
import { describe, expect, it } from 'vitest';
import { bytes, largeContent, setUp } from './support.js';

describe('the stand-in', () => {
  // The adapter and the stand-in could agree on a mistake. The SDK's own methods are a third party.
  it("serves the SDK's typed methods, and they read what the adapter wrote", async () => {
    const { box, adapter } = await setUp();
    const auth = new BoxDeveloperTokenAuth({ token: box.accessToken });
    const client = new BoxClient({ auth }).withCustomBaseUrls(box.sdkUrls);
    const large = largeContent();
    const { id } = await client.folders.createFolder({ name: 'd', parent: { id: '0' } });
    const attributes = { name: 'small', parent: { id } };
    await client.uploads.uploadFile({ attributes, file: Readable.from(bytes('from the SDK')) });
    await client.chunkedUploads.uploadBigFile(Readable.from(large), 'large', large.length, id);
    expect(String(await adapter.downloadFile('d/small'))).toBe('from the SDK');
    expect(large.equals(await adapter.downloadFile('d/large'))).toBe(true);

    await adapter.uploadFile('d/small', bytes('from the adapter'));
    const { entries = [] } = await client.folders.getFolderItems(id, {
      queryParams: { usemarker: true },
    });
    expect(entries.map(({ name }) => name)).toEqual(['small', 'large']);
    const content = await client.downloads.downloadFile(entries[0]!.id);
    expect(String(await collectBytes(content!))).toBe('from the adapter');
  });

  it.skipIf(!process.env.BOX_OPENAPI)(
    "objects to traffic that breaks Box's description",
    async () => {
      const box = await BoxStandIn.start();
      await fetch(`${box.urls.baseUrl}/folders?colour=red`, {
        method: 'POST',
        headers: { Authorization: `Bearer ${box.accessToken}`, 'Content-Type': 'application/json' },
        body: JSON.stringify({ name: 'no parent' }),
      });
      await expect(box.close()).rejects.toThrow(/unknown query parameter colour[^]*'parent'/);
    },
  );
});
