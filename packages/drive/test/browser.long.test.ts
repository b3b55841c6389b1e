import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { signInToDrive } from '@cloud-sync/drive';
import { Device, tempFolder } from '@cloud-sync/scenarios';
import { expect, onTestFinished, test, vi } from 'vitest';
import { memoryTokenStore, setUp } from './support.js';

const hasChromium =
  process.platform === 'linux' && spawnSync('chromium', ['--version']).status === 0;
const FLAGS = [
  '--headless --disable-gpu --disable-quic --no-first-run --disable-sync --no-proxy-server',
  '--disable-background-networking --disable-component-update',
  '--host-resolver-rules="MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"',
  process.getuid?.() === 0 ? '--no-sandbox' : '',
].join(' ');

test.runIf(hasChromium || process.env.REQUIRE_CHROMIUM)(
  'the system browser signs in, and the folder syncs',
  async () => {
    const { drive, connect, put } = await setUp('driveFile');
    put('note.md', 'from Drive');
    const folder = await tempFolder();
    const page = join(folder, 'page.html');
    const browse = `chromium ${FLAGS} --user-data-dir="${folder}/profile" --dump-dom "$1"`;
    const script = `#!/bin/sh\n${browse} >"${page}.part"\nmv "${page}.part" "${page}"\n`;
    writeFileSync(join(folder, 'xdg-open'), script, { mode: 0o755 });
    vi.stubEnv('PATH', folder + delimiter + process.env.PATH);
    onTestFinished(() => void vi.unstubAllEnvs());

    const auth = await signInToDrive({
      clientId: 'app',
      clientSecret: 'secret',
      scope: 'driveFile',
      tokenStore: memoryTokenStore(),
      endpoints: drive.endpoints,
    });
    const shown = await vi.waitFor(() => readFileSync(page, 'utf8'), { timeout: 90_000 });
    expect(shown).toContain('Thank you. You can close this tab');
    const device = await Device.create({ connect: () => connect(auth) });
    await device.syncCleanly();
    expect(await device.read('note.md')).toBe('from Drive');
  },
);
