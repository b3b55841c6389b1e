import { execFile } from 'node:child_process';
import { mkdir, mkdtemp, readFile, realpath, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createTestBucket } from '@cloud-sync/s3-stand-in';
import { onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../../..', import.meta.url));

/** A folder that lasts for one test, in which the user types commands. */
export async function makeDesk() {
  const path = await realpath(await mkdtemp(join(tmpdir(), 'cloud-sync-examples-')));
  onTestFinished(() => rm(path, { recursive: true, force: true }));
  return {
    path,
    read: (file: string) => readFile(join(path, file), 'utf8'),
    async write(file: string, content: string) {
      await mkdir(dirname(join(path, file)), { recursive: true });
      await writeFile(join(path, file), content);
    },
    /** Runs a script as pnpm does: in the repository's root, with the user's folder in INIT_CWD. */
    run(script: string, args: string[] = [], variables: Record<string, string> = {}) {
      const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('AWS_'));
      const env = {
        ...Object.fromEntries(inherited),
        INIT_CWD: path,
        AWS_EC2_METADATA_DISABLED: 'true',
        AWS_CONFIG_FILE: join(path, 'no-config'),
        AWS_SHARED_CREDENTIALS_FILE: join(path, 'no-credentials'),
        ...variables,
      };
      const command = ['--import', 'tsx', `packages/examples/src/${script}.ts`, ...args];
      return new Promise<{ code: number | null; stdout: string; stderr: string }>((resolve) => {
        const child = execFile(process.execPath, command, { cwd: ROOT, env }, (_, stdout, stderr) =>
          resolve({ code: child.exitCode, stdout, stderr }),
        );
      });
    },
  };
}

/** A bucket on a stand-in, and the variables that lead to it. */
export async function makeBucket() {
  const bucket = await createTestBucket({ standIn: {} });
  onTestFinished(() => bucket.dispose());
  const { config, credentials } = bucket.options;
  const env = {
    AWS_ENDPOINT_URL: config.endpoint,
    AWS_REGION: config.region,
    AWS_ACCESS_KEY_ID: credentials.accessKeyId,
    AWS_SECRET_ACCESS_KEY: credentials.secretAccessKey,
  };
  return { bucket, env };
}
