import type { SyncProgress } from '@cloud-sync/core';

const BAR_CELLS = 24;
const ERASE_LINE = '\r\x1b[2K';

/** The part of a terminal that a bar needs. */
export interface Screen {
  isTTY?: boolean;
  columns?: number;
  write(text: string): unknown;
}

/** A one-line bar. Give `update` to `onProgress`, and call `end` however the run ends. */
export class ProgressBar {
  readonly #screen: Screen;
  #last: SyncProgress | undefined;

  constructor(screen: Screen = process.stdout) {
    this.#screen = screen;
  }

  readonly update = (progress: SyncProgress): void => {
    this.#last = progress;
    // A pipe or a log can't redraw a line, so it gets the last state alone.
    if (!this.#screen.isTTY) return;
    // A line that wraps would leave its first row behind, so paths of unknown width stay out.
    const width = (this.#screen.columns || 80) - 1;
    this.#screen.write(ERASE_LINE + lineOf(progress).slice(0, width));
  };

  end(): void {
    if (this.#screen.isTTY) this.#screen.write(ERASE_LINE);
    if (this.#last?.filesTotal) this.#screen.write(`${lineOf(this.#last)}\n`);
  }
}

function lineOf({ phase, filesDone, filesTotal, bytesDone, bytesTotal }: SyncProgress): string {
  if (phase === 'scanning') return '  Scanning...';
  // Deletes and moves have no bytes, and one large file has few steps, so both count.
  const steps = filesTotal === 0 ? 1 : filesDone / filesTotal;
  const share = bytesTotal === 0 ? steps : (steps + bytesDone / bytesTotal) / 2;
  const bar = '#'.repeat(Math.floor(share * BAR_CELLS)).padEnd(BAR_CELLS, '-');
  const bytes = `${sizeOf(bytesDone)} of ${sizeOf(bytesTotal)}`;
  return `  [${bar}] ${Math.floor(share * 100)}%  ${filesDone}/${filesTotal} files  ${bytes}`;
}

function sizeOf(bytes: number): string {
  if (bytes < 2 ** 10) return `${bytes} B`;
  if (bytes < 2 ** 20) return `${(bytes / 2 ** 10).toFixed(1)} KiB`;
  if (bytes < 2 ** 30) return `${(bytes / 2 ** 20).toFixed(1)} MiB`;
  return `${(bytes / 2 ** 30).toFixed(1)} GiB`;
}
