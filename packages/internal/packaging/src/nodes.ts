import { tmpdir } from 'node:os';
import { Failure, run } from './run.js';
import { shared } from './workspace.js';

/** The oldest Node that `engines` admits, and each later long-term line. */
const VERSIONS = ['20.19.0', '22.23.3', '24.21.0'];

/** Gets each Node from the `node` package, and gives its executable by version. */
export const findNodes = shared(async () => {
  const nodes = new Map<string, string>();
  for (const version of VERSIONS) {
    const npx = ['npx', '-y', '-p', `node@${version}`];
    const cwd = tmpdir();
    const node = (await run([...npx, 'node', '-p', 'process.execPath'], { cwd })).stdout.trim();
    const found = (await run([node, '--version'], { cwd })).stdout.trim();
    if (found !== `v${version}`) {
      throw new Failure(`npx gave Node ${found} for node@${version}. Let its install script run.`);
    }
    nodes.set(version, node);
  }
  return nodes;
});
