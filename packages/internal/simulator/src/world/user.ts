import type { Edit } from '../history.js';
import type { Disk, File } from './disk.js';
import type { Host } from './run-process.js';
import { fold, folderOf, isForbiddenOnWindows, isWithin } from './tree.js';

/** Edits the files of every device. An edit that makes no sense where it falls does nothing. */
export class User {
  /** Every content that was ever written, each of them different. */
  readonly versions: string[] = [];
  readonly #host: Host;

  constructor(host: Host) {
    this.#host = host;
  }

  /** An edit is atomic and is flushed at once: what a user's own program loses is not at issue. */
  perform(disk: Disk, edit: Edit): void {
    this.#change(disk, edit);
    disk.log.flushAll();
  }

  #change(disk: Disk, edit: Edit): void {
    const { kind, path, pick, size } = edit;
    if (kind === 'create') return this.#write(disk, path, this.#newVersion(size));
    if (kind === 'wipe') {
      for (const [name] of disk.walk()) if (!name.includes('/')) disk.remove(name);
      return;
    }
    const chosen = this.#choose(disk, edit);
    if (chosen === undefined) return;
    switch (kind) {
      case 'edit':
        return this.#write(disk, chosen, this.#newVersion(size));
      case 'restore':
        return this.#write(
          disk,
          pick % 2 ? chosen : path,
          this.versions.at(-1 - (Math.abs(pick) % this.versions.length)) ?? '',
        );
      case 'backdate':
        return this.#backdate(disk, chosen, disk.file(chosen));
      case 'save':
      case 'folderToFile':
        disk.remove(chosen);
        return this.#write(disk, chosen, this.#newVersion(size));
      case 'delete':
      case 'deleteFolder':
        return disk.remove(chosen);
      case 'rename':
        return this.#move(disk, chosen, path);
      case 'renameFolder':
        return this.#move(disk, chosen, folderOf(path) || path);
      case 'recase':
      case 'recaseFolder':
        return this.#move(disk, chosen, chosen.replace(/[^/]+$/, otherCase));
      case 'fileToFolder': {
        const { content } = disk.file(chosen);
        disk.remove(chosen);
        return this.#write(disk, `${chosen}/a`, pick % 2 ? content : this.#newVersion(size));
      }
    }
  }

  #choose(disk: Disk, { kind, pick }: Edit): string | undefined {
    const wanted =
      (kind.endsWith('Folder') && kind !== 'fileToFolder') || kind === 'folderToFile'
        ? 'folder'
        : 'file';
    const paths = disk
      .walk()
      .flatMap(([path, inode]) => (inode.kind === wanted ? [path] : []))
      .sort();
    if (pick >= 0) return paths[pick % paths.length];
    return (
      paths.find((path) => isWithin(fold(this.#host.touched.at(-1) ?? ''), fold(path))) ?? paths[0]
    );
  }

  #newVersion(size: number): string {
    const label = `v${this.versions.length}.`;
    // The label repeats, so that a splice of two versions is neither.
    const content = label.padEnd(size, label);
    this.versions.push(content);
    return content;
  }

  #write(disk: Disk, typed: string, content: string): void {
    const path = this.#makeWay(disk, typed);
    if (path === undefined || disk.find(path)?.kind === 'folder') return;
    const file = disk.find(path) ? disk.file(path) : disk.makeFile(path);
    disk.write(file, content);
    file.flushedBytes = content.length;
  }

  /** Only the change time shows this edit, so it comes a tick after the file's last change. */
  #backdate(disk: Disk, path: string, file: File): void {
    const { mtimeMs } = file;
    this.#host.scheduler.nowMs += disk.setup.tickMs;
    this.#write(disk, path, this.#newVersion(file.content.length));
    file.mtimeMs = mtimeMs;
  }

  #move(disk: Disk, from: string, typed: string): void {
    if (fold(typed).startsWith(`${fold(from)}/`)) return;
    const to = this.#makeWay(disk, typed);
    if (to === undefined) return;
    const [source, occupant] = [disk.find(from), disk.find(to)];
    if (!occupant || occupant === source || (occupant.kind === 'file' && source?.kind === 'file'))
      disk.rename(from, to);
  }

  /** Makes the folders above a path. Like a file dialog, it reuses a name that looks the same. */
  #makeWay(disk: Disk, typed: string): string | undefined {
    if (disk.setup.disk === 'windows' && isForbiddenOnWindows(typed)) return undefined;
    let path = '';
    for (const name of typed.split('/')) {
      if (!disk.find(path)) disk.makeFolder(path);
      if (disk.find(path)?.kind === 'file') return undefined;
      const spelled =
        disk.list(path).find((other) => other.normalize() === name.normalize()) ?? name;
      path = path === '' ? spelled : `${path}/${spelled}`;
    }
    return path;
  }
}

function otherCase(name: string): string {
  return name === name.toLowerCase() ? name.toUpperCase() : name.toLowerCase();
}
