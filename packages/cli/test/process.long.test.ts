import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test, vi } from 'vitest';
import { makeHome, PATIENT, SYNC } from './support.js';

const cwd = fileURLToPath(new URL('../../..', import.meta.url));

test.skipIf(process.platform === 'win32')(
  'Ctrl-C ends a real process in mid-transfer, with its output closed, and frees the folder',
  async () => {
    const home = await makeHome({ 'notes/large': 'x'.repeat(5 * 2 ** 20), 'usb/small': 'S' });
    const args = ['packages/cli/src/main.ts', ...SYNC.split(' '), '--bytes-per-second', '20k'];
    const child = spawn(process.execPath, ['--import', 'tsx', ...args], { cwd });
    onTestFinished(() => void child.kill('SIGKILL'));
    child.stderr.destroy();
    await vi.waitFor(() => expect(home.has('notes/.cloud-sync')).toBe(true), PATIENT);
    child.kill('SIGINT');
    expect(await once(child, 'exit')).toEqual([130, null]);
    expect([(await home.run(SYNC)).code, home.has('usb/large')]).toEqual([0, true]);
  },
);
