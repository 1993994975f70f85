// A message channel between two of our processes. It is a loopback socket because that alone also reaches into Wine.
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { decode, encode } from 'cborg';

const TOKEN_BYTES = 32;
const LENGTH_BYTES = 4;
const LONG_BYTES = 16_384;
const JSON_MARK = 0xff;

export interface Link {
  send(message: unknown): void;
  /** Messages wait until this is called. */
  onMessage<T>(listener: (message: T) => void): void;
  closed: Promise<void>;
  close(): void;
}

export interface Invitation {
  /** `PORT:TOKEN`. Whoever holds it may connect, once. */
  address: string;
  accepted: Promise<Link>;
  withdraw(): void;
}

export async function invite(): Promise<Invitation> {
  const token = randomBytes(TOKEN_BYTES);
  const server = createServer();
  const strangers = new Set<Socket>();
  const withdraw = (): void => {
    server.close();
    for (const socket of strangers) socket.destroy();
  };
  const accepted = new Promise<Link>((resolve) => {
    server.on('connection', (socket) => {
      strangers.add(socket);
      socket.on('error', () => socket.destroy());
      socket.on('readable', function check() {
        const offered: Buffer | null = socket.read(TOKEN_BYTES);
        if (!offered) return;
        socket.off('readable', check);
        if (offered.length !== TOKEN_BYTES || !timingSafeEqual(offered, token)) return void socket.destroy();
        strangers.delete(socket);
        withdraw();
        resolve(linkOver(socket));
      });
    });
  });
  await new Promise<void>((resolve, reject) => server.on('error', reject).listen(0, '127.0.0.1', resolve));
  return { address: `${(server.address() as AddressInfo).port}:${token.toString('hex')}`, accepted, withdraw };
}

export function join(address: string): Link {
  const [port, token] = address.split(':');
  const socket = connect(Number(port), '127.0.0.1');
  socket.write(Buffer.from(token, 'hex'));
  return linkOver(socket);
}

/** Whether JSON gives it back as it is. */
function isPlain(value: unknown): boolean {
  if (typeof value === 'number') return Number.isFinite(value);
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return true;
  return (Array.isArray(value) || value?.constructor === Object) && Object.values(value).every(isPlain);
}

/** A long list takes ten times as long in CBOR, so a plain one goes as JSON. No CBOR begins with that mark. */
function pack(message: unknown): Uint8Array {
  const json = isPlain(message) ? JSON.stringify(message) : '';
  return json.length > LONG_BYTES ? Buffer.concat([Uint8Array.of(JSON_MARK), Buffer.from(json)]) : encode(message);
}

const unpack = <T>(body: Buffer): T =>
  body[0] === JSON_MARK ? JSON.parse(body.toString('utf8', 1)) : decode(new Uint8Array(body));

/** Each message goes behind its length. */
function linkOver(socket: Socket): Link {
  socket.setNoDelay(true);
  // An error closes the socket, and `closed` reports that.
  socket.on('error', () => {});
  return {
    send(message) {
      const body = pack(message);
      const length = Buffer.alloc(LENGTH_BYTES);
      length.writeUInt32LE(body.length);
      socket.write(Buffer.concat([length, body]));
    },
    onMessage(listener) {
      let length: number | undefined;
      const drain = (): void => {
        for (;;) {
          const wanted = length ?? LENGTH_BYTES;
          const part: Buffer | null = socket.read(wanted);
          if (part?.length !== wanted) return;
          length = length === undefined ? part.readUInt32LE() : undefined;
          if (length === undefined) listener(unpack(part));
        }
      };
      socket.on('readable', drain);
      drain();
    },
    closed: new Promise((resolve) => socket.once('close', () => resolve())),
    close: () => socket.destroy(),
  };
}
