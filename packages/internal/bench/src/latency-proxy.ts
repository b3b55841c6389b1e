import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

const REQUEST_LINE_END = Buffer.from(' HTTP/1.1\r\n');

export interface LatencyProxy {
  endpoint: string;
  /** Counted so far. The caller may reset it. */
  requests: number;
  /** Relayed so far, both ways together. The caller may reset it. */
  bytes: number;
  close(): void;
}

/** Relays TCP to a loopback server, holding each chunk for half the round trip each way. */
export async function startLatencyProxy(upstream: URL, roundTripMs: number): Promise<LatencyProxy> {
  const server = createServer({ noDelay: true }, (client) => {
    const target = connect({ host: upstream.hostname, port: Number(upstream.port), noDelay: true });
    client.on('data', (chunk) => {
      // No client here pipelines, so a request line is at the head of a chunk.
      if (chunk.subarray(0, 2048).includes(REQUEST_LINE_END)) proxy.requests++;
    });
    for (const socket of [client, target])
      socket.on('data', (chunk) => (proxy.bytes += chunk.length));
    relay(client, target, roundTripMs / 2);
    relay(target, client, roundTripMs / 2);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const endpoint = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const proxy = { endpoint, requests: 0, bytes: 0, close: () => void server.close() };
  return proxy;
}

function relay(from: Socket, to: Socket, delayMs: number): void {
  from.on('error', () => to.destroy());
  if (delayMs === 0) {
    from.pipe(to);
    return;
  }
  from.on('data', (chunk) => setTimeout(() => to.write(chunk), delayMs));
  from.on('end', () => setTimeout(() => to.end(), delayMs));
}
