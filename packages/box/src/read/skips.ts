import { type ListOptions, SyncError } from '@cloud-sync/core';
import type { Skip } from '../tree/catalog.js';

/** Reports what is left out. With nobody to tell, it fails where files would read as deleted. */
export function reportSkips(skips: readonly Skip[], { onSkipped }: ListOptions): void {
  for (const skip of skips) {
    const { path, kind, reason } = skip;
    const error = errorOf(skip);
    if (!onSkipped && error) throw error;
    if (kind === 'denied') onSkipped?.({ path, reason: 'Box denies access to it', error });
    else onSkipped?.({ path, reason, ...(kind === 'lost' && { lost: true }) });
  }
}

function errorOf({ path, kind, reason, items }: Skip): SyncError | undefined {
  if (kind === 'denied' || kind === 'lost')
    return new SyncError('PERMISSION_DENIED', reason, { path });
  if (kind === 'namesakes' && items[0]?.type === 'folder')
    return new SyncError('INVALID_NAME', reason, { path });
  if (kind !== 'moving') return undefined;
  return new SyncError(
    'LISTING_INCOMPLETE',
    `The Box folder "${path}" was moved or removed while it was being listed. List again.`,
    { path },
  );
}
