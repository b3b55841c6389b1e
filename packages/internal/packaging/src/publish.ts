import { dirname } from 'node:path';
import type { Tarball } from './pack.js';
import { attempt, Failure, run } from './run.js';

/**
 * Publishes a tarball, unless the registry has its version, so that a release that broke off can
 * be run again. Says whether it published.
 */
export async function publishIfNew(
  { name, version, file }: Pick<Tarball, 'name' | 'version' | 'file'>,
  env: NodeJS.ProcessEnv = {},
): Promise<boolean> {
  const options = { cwd: dirname(file), env };
  const lookup = await attempt(['npm', 'view', `${name}@${version}`, 'version'], options);
  if (lookup.code === 0 && lookup.stdout.trim() === version) return false;
  if (lookup.code !== 0 && !lookup.stderr.includes('E404')) {
    throw new Failure(
      `npm could not say if ${name}@${version} exists. Try again.\n${lookup.stderr}`,
    );
  }
  // npm's own client does trusted publishing, and by hand it prompts for a second factor.
  await run(['npm', 'publish', file, '--access', 'public'], { ...options, interactive: true });
  return true;
}
