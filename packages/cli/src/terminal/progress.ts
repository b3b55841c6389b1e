import type { SyncProgress } from '@cloud-sync/core';
import type { Terminal } from './terminal.js';
import { sizeOf } from './text.js';

const BAR_CELLS = 20;
/** After this long with no news the line counts seconds, so a silent network is not a frozen screen. */
const SILENCE_MS = 5000;

/** Runs `task` under a progress bar. */
export async function withProgress<T>(
  terminal: Terminal,
  task: (onProgress: (progress: SyncProgress) => void) => Promise<T>,
): Promise<T> {
  let line = 'Comparing...';
  let heardAt = performance.now();
  const draw = (): void => {
    const silentMs = performance.now() - heardAt;
    terminal.showLive(silentMs < SILENCE_MS ? line : `${line}  (${Math.floor(silentMs / 1000)} s)`);
  };
  const timer = setInterval(draw, 1000);
  draw();
  try {
    return await task((progress) => {
      if (progress.filesTotal > 0) line = barOf(progress);
      heardAt = performance.now();
      draw();
    });
  } finally {
    clearInterval(timer);
    terminal.clearLive();
  }
}

export function barOf({ filesDone, filesTotal, bytesDone, bytesTotal }: SyncProgress): string {
  // A step counts as 64 KiB, so that deletes and small files move the bar beside a large one.
  const share = (bytesDone + filesDone * 65_536) / (bytesTotal + filesTotal * 65_536);
  const bar = '#'.repeat(Math.floor(share * BAR_CELLS)).padEnd(BAR_CELLS, '-');
  const bytes = `${sizeOf(bytesDone)} of ${sizeOf(bytesTotal)}`;
  return `[${bar}] ${Math.floor(share * 100)}%  ${filesDone}/${filesTotal} files  ${bytes}`;
}
