/** Each takes the address as one argument, so no shell reads its `&`. */
const OPENERS: Partial<Record<NodeJS.Platform, readonly [string, ...string[]]>> = {
  darwin: ['open'],
  win32: ['rundll32', 'url.dll,FileProtocolHandler'],
};

/** Shows a page in the default browser. Rejects if that can't start. It may resolve only once the browser has closed. */
export async function openInSystemBrowser(url: string): Promise<void> {
  const { spawn } = await import('node:child_process');
  const [command, ...leading] = OPENERS[process.platform] ?? ['xdg-open'];
  // Detached, so that the browser outlives the app and its Ctrl-C.
  const child = spawn(command, [...leading, url], { stdio: 'ignore', detached: true });
  child.unref();
  await new Promise<void>((resolve, reject) => {
    child.once('error', reject);
    child.once('exit', (status) =>
      status ? reject(new Error(`${command} ended with status ${status}`)) : resolve(),
    );
  });
}
