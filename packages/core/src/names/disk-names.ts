const MAX_NAME_LENGTH = 255;
// oxlint-disable-next-line no-control-regex -- Windows forbids exactly these.
const WINDOWS_CHARACTER = /[<>:"\\|?*\u0000-\u001f]/;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)/i;
// NTFS also answers to 8.3 aliases; these are the ones of the state folder and the manifest.
const WINDOWS_STATE_ALIAS = /^(cloud-~\d|_sync_~\d\.jso)$/i;

/** Says why the disks of a platform (a value of `process.platform`) can't hold a path. */
export function diskNameProblem(path: string, platform: string): string | undefined {
  for (const name of path.split('/')) {
    const length =
      platform === 'win32' || platform === 'darwin' ? name.length : Buffer.byteLength(name);
    if (length > MAX_NAME_LENGTH) return `a name is past the disk's limit of ${MAX_NAME_LENGTH}`;
    if (platform !== 'win32') continue;
    if (WINDOWS_CHARACTER.test(name))
      return 'Windows forbids < > : " \\ | ? * and control characters';
    if (/[. ]$/.test(name)) return 'Windows forbids a dot or a space at the end of a name';
    if (WINDOWS_DEVICE.test(name) || WINDOWS_STATE_ALIAS.test(name)) {
      return `"${name}" is a reserved name on Windows`;
    }
  }
  return undefined;
}
