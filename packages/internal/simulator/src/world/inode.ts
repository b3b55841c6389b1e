export interface Status {
  ino: number;
  mtimeMs: number;
  ctimeMs: number;
  birthtimeMs: number;
  permissions: number;
  uid: number;
}

export interface File extends Status {
  kind: 'file';
  content: string;
  /** How much of the content a power cut is sure to leave. */
  flushedBytes: number;
  /** It has had a second name, so its names are worth counting. */
  wasLinked?: boolean;
}

export interface Folder extends Status {
  kind: 'folder';
  /** By the form in which this disk compares names. */
  entries: Map<string, Entry>;
}

export type Inode = File | Folder;

export interface Entry {
  name: string;
  inode: Inode;
}
