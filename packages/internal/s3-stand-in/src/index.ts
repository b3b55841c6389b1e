export { type Fault, type Front, startProxy } from './front.js';
export { SERVER_KINDS, type ServerKind } from './kinds.js';
export type { Operation, S3Request } from './messages.js';
export { type StandIn, type StandInOptions, startStandIn } from './stand-in.js';
export { createTestBucket, type TestBucket, type TestBucketOptions } from './test-bucket.js';
