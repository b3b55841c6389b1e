import { SyncError } from '../errors/sync-error.js';

/** Checks the remote folder paths that an app configures. Each check throws `INVALID_OPTION`. */
export class PathValidator {
  /** Accepts a relative path with no empty, `.` or `..` segment, such as `MyApp/data`. */
  static validateBasePath(basePath: string): void {
    validatePath('basePath', basePath);
  }

  /** Accepts what `validateBasePath` does, or nothing. */
  static validateSubPath(subPath?: string | null): void {
    if (subPath !== undefined && subPath !== null) validatePath('subPath', subPath);
  }

  /** Accepts the name of one folder. */
  static validateFolderName(folderName: string): void {
    validatePath('folderName', folderName);
    if (folderName.includes('/')) {
      throw invalid('folderName', folderName, 'has a slash. Put nested folders in subPath');
    }
  }

  /** Accepts a name in lower snake case, such as `my_app`. */
  static validateAppName(appName: string): void {
    if (typeof appName !== 'string' || !/^[a-z][a-z0-9_]*$/.test(appName)) {
      throw invalid('appName', appName, 'is not in lower snake case. Write it like "my_app"');
    }
  }

  /** Checks both paths and joins them: `MyApp/data`. */
  static joinBasePath(basePath: string, subPath?: string | null): string {
    PathValidator.validateBasePath(basePath);
    PathValidator.validateSubPath(subPath);
    return subPath ? `${basePath}/${subPath}` : basePath;
  }

  /** Gives an app's conventional folder: `.app/my_app/data`. */
  static buildSandboxPath(appName: string, subPath?: string | null): string {
    PathValidator.validateAppName(appName);
    return PathValidator.joinBasePath(`.app/${appName}`, subPath);
  }
}

function validatePath(option: string, path: unknown): void {
  const problem = problemWith(path);
  if (problem) throw invalid(option, path, problem);
}

function problemWith(path: unknown): string | undefined {
  if (typeof path !== 'string' || path.trim() === '') return 'names no folder. Give a name';
  if (path.startsWith('/')) return 'is absolute. Remove the leading slash';
  if (path.endsWith('/')) return 'ends in a slash. Remove it';
  if (path.includes('//')) return 'has an empty segment. Remove the doubled slash';
  if (path.includes('\0')) return 'holds a NUL character. Remove it';
  if (/(^|\/)\.\.?(\/|$)/.test(path)) return 'has a "." or ".." segment. Name the folder directly';
  return undefined;
}

function invalid(option: string, value: unknown, problem: string): SyncError {
  return new SyncError('INVALID_OPTION', `${option} ${JSON.stringify(value)} ${problem}.`);
}
