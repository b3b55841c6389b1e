/** What differs between Box plans, or is not settled by Box's documents. Tests may change it at any time. */
export interface Behaviour {
  /** The most entries on a page. Box may give fewer than were asked for. */
  pageSize: number;
  /** What a last page has for `next_marker`. */
  lastMarker: null | '';
  /** The part size that a new upload session gets. */
  partBytes: number;
  /** `readOnly` refuses writes; `none` also refuses a read that asks for the field. */
  metadata: 'full' | 'readOnly' | 'none';
  metadataChangesEtag: boolean;
  /** Whether `version=` works on a download. */
  versionHistory: boolean;
  /** Whether a download's `Range` is honoured. */
  ranges: boolean;
  /** How a name conflict with a file is shown. One with a new folder is always an array. */
  fileConflicts: 'object' | 'array';
  /** What a conditional write to a trashed file answers. */
  goneStatus: 404 | 412;
  /** What becomes of a name as it is stored. */
  storeName: (name: string) => string;
  /** How many times a commit answers 202 before it is done. */
  commitPolls: number;
  /** How many times the download of a new version answers 202. */
  downloadPolls: number;
  /** Whether JSON replies are gzipped and chunked, as Box's are, where the client accepts that. */
  compress: boolean;
  /** A folder for large content, which otherwise stays in memory. */
  spillFolder: string | undefined;
}

export const DEFAULT_BEHAVIOUR: Behaviour = {
  pageSize: 1000,
  lastMarker: null,
  partBytes: 8 * 1024 * 1024,
  metadata: 'full',
  metadataChangesEtag: true,
  versionHistory: true,
  ranges: true,
  fileConflicts: 'object',
  goneStatus: 404,
  storeName: (name) => name,
  commitPolls: 0,
  downloadPolls: 0,
  compress: false,
  spillFolder: undefined,
};
