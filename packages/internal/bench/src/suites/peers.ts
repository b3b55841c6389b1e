import type { Measurement } from '../process.js';
import { openS3, using } from '../remotes.js';
import { median, printTable } from '../table.js';
import { type Errand, OURS, TOOLS } from '../tools.js';
import { assertSameTrees, KiB, MiB, type Shape, withFolders, writeTree } from '../trees.js';

export interface BenchOptions {
  rounds: number;
  /** Names of peers, or of adapters, to keep. Empty keeps all. */
  only: string[];
}

type Sample = Measurement & { row: string; tool: string; requests: number };
type Step = (
  row: string | null,
  localPath: string,
  way: Errand['way'],
  isFirst?: boolean,
) => Promise<void>;

/** The short rows are cheap, and noisier, so each round repeats them. */
const REPEATS = 3;

export function manySmallFiles(options: BenchOptions): Promise<void> {
  const shape: Shape = { files: 20_000, bytes: KiB };
  return race('20,000 × 1 KiB, 30 ms round trip', options, 30, async (step, a, b) => {
    await upAndDown(shape, step, a, b);
    for (let repeat = 0; repeat < REPEATS; repeat++) await step('nothing changed', a, 'up');
    for (let repeat = 0; repeat < REPEATS; repeat++) {
      writeTree(a, shape, 100);
      await step('1% edited', a, 'up');
    }
    await step(null, b, 'down');
    await assertSameTrees(a, b);
  });
}

export function oneLargeFile(options: BenchOptions): Promise<void> {
  const shape: Shape = { files: 1, bytes: 512 * MiB };
  return race('One file of 512 MiB, no added latency', options, 0, (step, a, b) =>
    upAndDown(shape, step, a, b),
  );
}

async function upAndDown(shape: Shape, step: Step, a: string, b: string): Promise<void> {
  writeTree(a, shape);
  await step('first upload', a, 'up', true);
  await step('first download', b, 'down', true);
  await assertSameTrees(a, b);
}

/** Takes the tools in turn within each round, so that a slow spell of the machine hits them all. */
async function race(
  title: string,
  { rounds, only }: BenchOptions,
  roundTripMs: number,
  course: (step: Step, a: string, b: string) => Promise<void>,
): Promise<void> {
  const tools = Object.entries(TOOLS).filter(
    ([name]) => name === OURS || only.length === 0 || only.includes(name),
  );
  const samples: Sample[] = [];
  for (let round = 1; round <= rounds; round++) {
    for (const [tool, runTool] of tools) {
      await using(openS3(roundTripMs), (remote) =>
        withFolders((a, b, scratch) => {
          const step: Step = async (row, localPath, way, isFirst = false) => {
            const measurement = await runTool({
              target: remote.target,
              localPath,
              way,
              isFirst,
              scratch,
            });
            const requests = remote.takeRequests();
            if (!row) return;
            samples.push({ ...measurement, row, tool, requests });
            console.error(`round ${round}, ${tool}, ${row}: ${measurement.seconds.toFixed(2)} s`);
          };
          return course(step, a, b);
        }),
      );
    }
  }
  report(
    title,
    tools.map(([name]) => name),
    samples,
  );
}

function report(title: string, tools: string[], samples: Sample[]): void {
  const rows = [...new Set(samples.map(({ row }) => row))].map((row) => {
    const of = (tool: string): Sample[] =>
      samples.filter((sample) => sample.row === row && sample.tool === tool);
    const seconds = (tool: string): number => median(of(tool).map((sample) => sample.seconds));
    const requests = (tool: string): number => median(of(tool).map((sample) => sample.requests));
    const stalls = of(OURS).map(({ figures }) => figures.stallP99Ms ?? 0);
    const peers = tools.filter((tool) => tool !== OURS);
    return [
      row,
      ...tools.map((tool) => `${seconds(tool).toFixed(2)} s (${requests(tool)})`),
      peers.length > 0 ? (seconds(OURS) / Math.min(...peers.map(seconds))).toFixed(2) : '',
      `${Math.max(...of(OURS).map(({ peakMB }) => peakMB)).toFixed(0)} MB`,
      `${median(stalls).toFixed(0)} ms, ${Math.max(...stalls).toFixed(0)} ms`,
    ];
  });
  printTable(
    `${title}: median time (requests)`,
    ['Work', ...tools, 'Ours ÷ fastest peer', 'Our peak RSS', 'Our p99 stall: median, worst'],
    rows,
  );
}
