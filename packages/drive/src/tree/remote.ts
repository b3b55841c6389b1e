import { Api } from '../service/api.js';
import type { Config } from '../config.js';
import { Creator } from './creator.js';
import { Folders } from './folders.js';
import { Memory } from './catalog.js';
import { Root } from './root.js';
import { Transport } from '../service/transport.js';

/** The parts that one adapter's calls share. */
export interface Remote {
  transport: Transport;
  api: Api;
  creator: Creator;
  root: Root;
  memory: Memory;
  folders: Folders;
}

export function connect(config: Config): Remote {
  const transport = new Transport(config);
  const api = new Api(transport, config);
  const creator = new Creator(api);
  const root = new Root(api, creator, config);
  const memory = new Memory();
  const folders = new Folders({ api, creator, root, memory }, config.scope);
  return { transport, api, creator, root, memory, folders };
}
