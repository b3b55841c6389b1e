import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import spawn from 'cross-spawn';

/** Something that a maintainer has to mend. Its message is all that needs printing. */
export class Failure extends Error {}

export interface RunOptions {
  cwd: string;
  env?: NodeJS.ProcessEnv;
  /** When to give up on a process that hangs. Default: 15 minutes. */
  timeoutMs?: number;
  /** Hands the terminal to the command, so that it can prompt. Nothing is captured. */
  interactive?: boolean;
}

export interface Output {
  /** Null if the process was killed. */
  code: number | null;
  stdout: string;
  stderr: string;
}

/** Runs a command with no shell. `cross-spawn` finds the `.cmd` files that npm has on Windows. */
export async function attempt(
  [command = '', ...args]: readonly string[],
  { cwd, env, timeoutMs = 900_000, interactive }: RunOptions,
): Promise<Output> {
  const child = spawn(command, args, {
    cwd,
    env: { ...process.env, ...env },
    stdio: interactive ? 'inherit' : ['ignore', 'pipe', 'pipe'],
    timeout: timeoutMs,
    killSignal: 'SIGKILL',
  });
  const [stdout, stderr] = await Promise.all([
    child.stdout ? text(child.stdout) : '',
    child.stderr ? text(child.stderr) : '',
    once(child, 'close'),
  ]);
  return { code: child.exitCode, stdout, stderr };
}

/** Like `attempt`, but a command that fails is a `Failure` with all that it printed. */
export async function run(command: readonly string[], options: RunOptions): Promise<Output> {
  const output = await attempt(command, options);
  if (output.code === 0) return output;
  const end = output.code === null ? 'did not exit by itself' : `exited with ${output.code}`;
  throw new Failure(`"${command.join(' ')}" ${end}:\n${output.stdout}${output.stderr}`);
}

export function failOn(problems: readonly string[]): void {
  if (problems.length > 0) throw new Failure(problems.join('\n'));
}

/** Runs one job of a script. A failure is printed and sets the exit code. */
export async function reporting(job: () => Promise<void>): Promise<boolean> {
  try {
    await job();
    return true;
  } catch (error) {
    console.error(error instanceof Failure ? error.message : error);
    process.exitCode = 1;
    return false;
  }
}
