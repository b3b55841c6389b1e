import { SyncError } from '../errors/sync-error.js';
import { keyOf } from '../names/paths.js';
import type { SkippedPath } from '../types.js';
import { emptySide, type Side } from './model.js';

/** Collects what one side holds, and what has to be said about the rest. */
export class Sighting<File extends { path: string }> {
  readonly side: Side<File> = emptySide();
  readonly skipped: SkippedPath[] = [];
  readonly faults: SyncError[] = [];

  add(file: File): void {
    const key = keyOf(file.path);
    const twin = this.side.files.get(key);
    if (!twin && !this.side.twins.has(key)) {
      this.side.files.set(key, file);
      return;
    }
    // Either could be the one that the base is about, so neither is touched.
    this.side.twins.add(key);
    this.side.files.delete(key);
    this.side.bystanders.set(key, 'file');
    for (const { path } of twin ? [twin, file] : [file]) {
      const reason = 'another name differs from it only in Unicode form. Rename one of them';
      this.skipped.push({ path, reason });
    }
  }

  ignore(path: string, kind: 'file' | 'folder'): void {
    this.side.bystanders.set(keyOf(path), kind);
  }

  skip(path: string, reason: string): void {
    this.hide(path);
    this.skipped.push({ path, reason });
  }

  fail(path: string, error: SyncError, kind: 'file' | 'folder' = 'file'): void {
    this.hide(path, kind);
    this.report(path, error);
  }

  /** An adapter's error need not say which path it is about. */
  report(path: string, error: SyncError): void {
    const { code, message, retryable } = error;
    this.faults.push(
      error.path === undefined ? new SyncError(code, message, { path, retryable }) : error,
    );
  }

  /** Takes a path out of the run. It keeps its name, and proves nothing. */
  hide(path: string, kind: 'file' | 'folder' = 'file'): void {
    const key = keyOf(path);
    this.side.files.delete(key);
    this.side.unknown.add(key);
    this.side.bystanders.set(key, kind);
  }
}
