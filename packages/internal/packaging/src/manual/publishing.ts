// A package's README links to the manual by relative paths, which lead nowhere on npm.
import { relative, sep } from 'node:path';
import { attempt, run } from '../run.js';
import { ROOT } from '../workspace.js';

/** Where this commit's files are on GitHub, if the workflow or the remote `origin` says. */
export async function findManualUrl(): Promise<string | undefined> {
  const { GITHUB_SERVER_URL: server, GITHUB_REPOSITORY: name } = process.env;
  const origin = await attempt(['git', 'remote', 'get-url', 'origin'], { cwd: ROOT });
  const repository = server && name ? `${server}/${name}` : gitHubPageOf(origin.stdout.trim());
  if (!repository) return undefined;
  const commit = (await run(['git', 'rev-parse', 'HEAD'], { cwd: ROOT })).stdout.trim();
  return `${repository}/blob/${commit}/`;
}

/** Drops the login that a remote's address may hold. */
export function gitHubPageOf(remote: string): string | undefined {
  const name = /(?:^|[@/])github\.com[:/]([\w.-]+\/[\w.-]+?)(?:\.git)?\/?$/.exec(remote)?.[1];
  return name && `https://github.com/${name}`;
}

/** Points the relative links of a page in `folder` at `rootUrl`, which stands for the repository. */
export function withAbsoluteLinks(markdown: string, folder: string, rootUrl: string): string {
  const base = new URL(`${relative(ROOT, folder).replaceAll(sep, '/')}/`, rootUrl);
  // Code comes first, so that what looks like a link inside it is passed over.
  return markdown.replace(/(`+)[^]*?\1|\]\((?!#)([^\s)]+)\)/g, (found, _ticks, link?: string) =>
    link === undefined || URL.canParse(link) ? found : `](${new URL(link, base).href})`,
  );
}
