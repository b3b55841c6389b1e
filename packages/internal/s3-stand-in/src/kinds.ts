/** What a server does with a condition on a write. */
export type Handling = 'enforce' | 'ignore' | 'reject';

/** The ways in which S3 servers differ. */
export interface Traits {
  put: Handling;
  complete: Handling;
  copy: Handling;
  delete: Handling;
  /** The form in which `If-Match` has to give an ETag for it to match. */
  etagForm: 'either' | 'quoted' | 'unquoted';
  /** The status for `If-Match` on a missing key. */
  matchOnMissing: 404 | 412;
  /** Whether the reply to CompleteMultipartUpload holds the ETag. */
  completeGivesEtag: boolean;
  /** Whether listings honour `encoding-type=url`. */
  encodesKeys: boolean;
  /** Whether a copy honours `x-amz-copy-source-if-match`. */
  checksCopySource: boolean;
  /** Whether the copy of an object that was uploaded in parts keeps its ETag. */
  copyKeepsEtag: boolean;
  /** Whether an object stored in gzip is unpacked for a request that does not accept gzip. */
  unpacksGzip: boolean;
  /** Whether, once versioning is on, PutObject fails every `If-Match` and ignores `If-None-Match`. */
  versioningBreaksConditions: boolean;
}

const aws: Traits = {
  put: 'enforce',
  complete: 'enforce',
  copy: 'enforce',
  delete: 'enforce',
  etagForm: 'either',
  matchOnMissing: 404,
  completeGivesEtag: true,
  encodesKeys: true,
  checksCopySource: true,
  copyKeepsEtag: false,
  unpacksGzip: false,
  versioningBreaksConditions: false,
};

/** Each kind follows its service's documents, and takes the harsher reading where they are silent. */
export const SERVER_KINDS = {
  aws,
  /** Ceph 16. DigitalOcean Spaces is reported to want the same form of ETag. */
  ceph: {
    ...aws,
    complete: 'ignore',
    copy: 'ignore',
    delete: 'ignore',
    etagForm: 'unquoted',
    matchOnMissing: 412,
    completeGivesEtag: false,
    checksCopySource: false,
    copyKeepsEtag: true,
    versioningBreaksConditions: true,
  },
  r2: {
    ...aws,
    copy: 'ignore',
    delete: 'reject',
    etagForm: 'quoted',
    matchOnMissing: 412,
    unpacksGzip: true,
  },
  minio: { ...aws, copy: 'ignore', delete: 'ignore' },
  b2: { ...aws, put: 'reject', complete: 'reject', copy: 'reject', delete: 'reject' },
  /** A server that predates conditional writes. */
  ignoring: {
    ...aws,
    put: 'ignore',
    complete: 'ignore',
    copy: 'ignore',
    delete: 'ignore',
    encodesKeys: false,
  },
} as const satisfies Record<string, Traits>;

/** A server that the stand-in can play. */
export type ServerKind = keyof typeof SERVER_KINDS;
