// The bench in a browser. It can load native code, so nothing is served without the token, or to another site.
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { decode, encode } from 'cborg';
import { type WebSocket, WebSocketServer } from 'ws';
import { assetAt } from '../bench/api/assets.ts';
import type { Bench } from '../bench/api/index.ts';
import { InputError, messageOf } from '../winbio/errors.ts';

/** Room for the largest file that may be dropped on the page. */
export const MAX_MESSAGE_BYTES = 80 * 2 ** 20;

export interface Server {
  /** Holds the token as its first segment, so the page's relative addresses carry it, and no cookie leaks to other ports. */
  url: string;
  close(): void;
}

export async function serve(bench: Bench, port: number): Promise<Server> {
  const prefix = Buffer.from(`/${randomBytes(24).toString('base64url')}/`);

  /** The path behind the token, if the request may pass. */
  function admit({ url = '', headers: { host = '', origin } }: IncomingMessage): string | undefined {
    // Any port, because an SSH tunnel may bring the bench to another.
    const isLoopback = /^(127\.0\.0\.1|localhost)(:\d+)?$/.test(host);
    const offered = Buffer.from(url).subarray(0, prefix.length);
    const hasToken = offered.length === prefix.length && timingSafeEqual(offered, prefix);
    return isLoopback && hasToken && (origin === undefined || origin === `http://${host}`)
      ? url.slice(prefix.length).split('?')[0]
      : undefined;
  }

  async function respond(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const path = admit(request);
    if (path === undefined)
      return void response.writeHead(403).end('Open the address that `ridgebench serve` printed.\n');
    const asset = request.method === 'GET' ? await assetAt(path) : undefined;
    if (asset) response.writeHead(200, asset.headers).end(asset.body);
    else response.writeHead(404).end('Not found.\n');
  }

  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES });
  const server = createServer((request, response) =>
    respond(request, response).catch((error) => response.writeHead(500).end(messageOf(error))),
  );
  server.on('upgrade', (request, socket, head) => {
    socket.on('error', () => socket.destroy());
    if (admit(request) === 'socket') sockets.handleUpgrade(request, socket, head, (client) => connect(bench, client));
    else socket.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n');
  });
  await once(server.listen(port, '127.0.0.1'), 'listening').catch((error) => {
    throw new InputError(
      `Port ${port} cannot be used: ${error.code === 'EADDRINUSE' ? 'another program has it' : messageOf(error)}. Choose another with --port.`,
    );
  });
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${prefix}`,
    close() {
      for (const client of sockets.clients) client.terminate();
      server.close();
      server.closeAllConnections();
    },
  };
}

const UNSUPPORTED_DATA = 1003;

function connect(bench: Bench, client: WebSocket): void {
  const disconnect = bench.connect({
    send: (message) => client.send(encode(message)),
    onMessage: (listener) =>
      client.on('message', (data: Buffer) => {
        try {
          listener(decode(new Uint8Array(data)));
        } catch {
          client.close(UNSUPPORTED_DATA);
        }
      }),
  });
  // After an error, such as a message that is too large, ws closes the socket itself.
  client.on('error', () => {}).on('close', disconnect);
}
