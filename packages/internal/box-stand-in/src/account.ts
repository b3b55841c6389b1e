import { randomUUID } from 'node:crypto';
import type { Behaviour } from './behaviour.js';
import type { Piece } from './content.js';
import { type Answer, badRequest, Refusal, type Request } from './http.js';
import {
  assertMay,
  childNamed,
  type File,
  type Folder,
  type Item,
  Tree,
  type Version,
} from './tree.js';
import { miniOf } from './views.js';

const RFC_3339 = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(Z|[+-]\d\d:\d\d)$/;

export interface Session {
  id: string;
  target: { fileId: string } | { folderId: string; name: string };
  size: number;
  partBytes: number;
  parts: Map<number, { part_id: string; offset: number; size: number; sha1: string; piece: Piece }>;
  pendingPolls: number;
}

/** One of Box's operations. `template` is its path in the API description. */
export interface Route {
  method: string;
  template: string;
  host: 'api' | 'upload';
  handle(account: Account, request: Request, id: string): Answer;
}

/** The state of one Box user, and the rules that several routes share. */
export class Account {
  readonly tree = new Tree();
  readonly sessions = new Map<string, Session>();
  /** Download links by their secret. */
  readonly links = new Map<string, Version>();
  readonly accessTokens = new Set<string>();
  readonly behaviour: Behaviour;
  refreshToken = randomUUID();
  userId = '11446498';
  origins = { api: '', upload: '', download: '' };

  constructor(behaviour: Behaviour) {
    this.behaviour = behaviour;
  }

  issueToken(): string {
    const token = randomUUID().replaceAll('-', '');
    this.accessTokens.add(token);
    return token;
  }

  /** Checks that `folder` can take an item of this name, and gives the name as it is stored. */
  claimName(folder: Folder, given: unknown, claimant: Item | 'file' | 'folder'): string {
    if (typeof given !== 'string' || given === '') throw badRequest();
    if (Array.from(given).length > 255) throw new Refusal(400, 'item_name_too_long');
    // oxlint-disable-next-line no-control-regex -- Box forbids exactly these.
    if (/[/\\\u0000-\u001f\u007f]| $|^\.\.?$/.test(given))
      throw new Refusal(400, 'item_name_invalid');
    assertMay('write', folder);
    const name = this.behaviour.storeName(given);
    const occupant = childNamed(folder, name);
    if (!occupant || occupant === claimant) return name;
    const asArray = claimant === 'folder' || this.behaviour.fileConflicts === 'array';
    const conflicts = asArray ? [miniOf(occupant)] : miniOf(occupant);
    throw new Refusal(409, 'item_name_in_use', { conflicts });
  }

  /** Gives a file that the request may change, by its role and its If-Match. */
  fileToChange(id: string, request: Request): File {
    const etag = request.headers['if-match'];
    let file: File;
    try {
      file = this.tree.get('file', id);
    } catch (error) {
      const masked = etag !== undefined && this.behaviour.goneStatus === 412;
      throw masked ? new Refusal(412, 'precondition_failed') : error;
    }
    assertMay('write', file);
    if (etag !== undefined && etag !== String(file.etag))
      throw new Refusal(412, 'precondition_failed');
    return file;
  }

  newVersion(pieces: Piece[], sha1: Buffer, modifiedAt: string | undefined): Version {
    if (modifiedAt !== undefined && !(RFC_3339.test(modifiedAt) && Date.parse(modifiedAt) >= 0)) {
      throw badRequest();
    }
    return {
      id: this.tree.nextId(),
      sha1: sha1.toString('hex'),
      size: pieces.reduce((sum, piece) => sum + piece.size, 0),
      pieces,
      modifiedAt: modifiedAt ? new Date(modifiedAt) : new Date(),
      pendingPolls: this.behaviour.downloadPolls,
    };
  }

  assertPlanHasMetadata(need: 'read' | 'write'): void {
    const { metadata } = this.behaviour;
    if (metadata === 'none' || (metadata === 'readOnly' && need === 'write')) {
      throw new Refusal(403, 'forbidden');
    }
  }
}
