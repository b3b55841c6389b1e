import { Agent as HttpAgent, type ClientRequest } from 'node:http';
import { Agent as HttpsAgent } from 'node:https';
import { BlockList, isIP } from 'node:net';
import { SyncError } from '@cloud-sync/core';

export interface Agents {
  httpAgent: HttpAgent;
  httpsAgent: HttpAgent;
}

interface Destination {
  host?: string;
  port?: number | string;
}

/** The method by which Node hands a request to an agent. */
interface Dispatcher {
  addRequest(request: ClientRequest, destination: Destination): void;
}

/** The engine bounds the requests in flight, and a queue in the agent would look like a stall. */
const POOL = { keepAlive: true, maxSockets: Infinity };

/** Agents that follow `HTTPS_PROXY`, `HTTP_PROXY` and `NO_PROXY`, which the SDK ignores. */
export async function createAgents(env: NodeJS.ProcessEnv): Promise<Agents> {
  const variable = (name: string): string => (env[name.toLowerCase()] || env[name] || '').trim();
  const agents: Agents = { httpAgent: new HttpAgent(POOL), httpsAgent: new HttpsAgent(POOL) };
  const exempt = variable('NO_PROXY')
    .toLowerCase()
    .split(/[\s,]+/);
  // Loaded only where they are needed, since most programs would pay for them at every start.
  if (variable('HTTPS_PROXY')) {
    const { HttpsProxyAgent } = await import('https-proxy-agent');
    divert(agents.httpsAgent, exempt, () => {
      return new HttpsProxyAgent(proxyUrl('HTTPS_PROXY', variable('HTTPS_PROXY')), POOL);
    });
  }
  if (variable('HTTP_PROXY')) {
    const { HttpProxyAgent } = await import('http-proxy-agent');
    divert(agents.httpAgent, exempt, () => {
      return new HttpProxyAgent(proxyUrl('HTTP_PROXY', variable('HTTP_PROXY')), POOL);
    });
  }
  return agents;
}

/** Chooses for each request, since the SDK also fetches credentials through these agents. */
function divert(agent: HttpAgent, exempt: string[], createProxied: () => HttpAgent): void {
  const dispatcher = agent as HttpAgent & Dispatcher;
  const direct = dispatcher.addRequest.bind(agent);
  let proxied: (HttpAgent & Dispatcher) | undefined;
  dispatcher.addRequest = (request, destination) => {
    if (exempt.some((entry) => covers(entry, destination))) return direct(request, destination);
    proxied ??= createProxied() as HttpAgent & Dispatcher;
    proxied.addRequest(request, destination);
  };
}

/** Never echoes the value, which may hold a password. */
function proxyUrl(name: string, value: string): string {
  const url = value.includes('://') ? value : `http://${value}`;
  if (/^https?:/i.test(url) && URL.canParse(url)) return url;
  const message = `${name} must be an http or https address, such as http://proxy:3128. For another kind of proxy, pass your own "client".`;
  throw new SyncError('INVALID_OPTION', message);
}

/** An entry is "*", a host with all beneath it and perhaps a port, or a block of addresses. */
function covers(entry: string, { host = '', port }: Destination): boolean {
  const [, network = '', bits] = /^(.+)\/(\d+)$/.exec(entry) ?? [];
  if (bits) {
    const version = isIP(network);
    if (!version || version !== isIP(host) || Number(bits) > (version === 4 ? 32 : 128))
      return false;
    const block = new BlockList();
    const family = version === 4 ? 'ipv4' : 'ipv6';
    block.addSubnet(network, Number(bits), family);
    return block.check(host, family);
  }
  const [, name = entry, onlyPort] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
  if (onlyPort && onlyPort !== String(port)) return false;
  const domain = name.replace(/^\*?\.|^\[|\]$/g, '');
  return domain === '*' || (domain !== '' && `.${host.toLowerCase()}`.endsWith(`.${domain}`));
}
