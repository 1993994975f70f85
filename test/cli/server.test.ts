import { once } from 'node:events';
import { request } from 'node:http';
import { decode, encode } from 'cborg';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { MAX_MESSAGE_BYTES } from '../../cli/server.ts';
import { cli, startCli } from '../support/cli.ts';
import { needPosix } from '../support/needs.ts';

async function served() {
  const server = startCli(['serve']);
  onTestFinished(() => server.child.kill() && server.ended);
  await expect.poll(() => server.seen.stdout).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/[\w-]{32}\/\n$/);
  const url = new URL(server.seen.stdout.trim());
  const get = async (path, headers = {}) => {
    const [response] = await once(request({ host: url.hostname, port: url.port, path, headers }).end(), 'response');
    return response.resume();
  };
  const socket = (path = `${url.pathname}socket`, headers = {}) =>
    new WebSocket(`ws://${url.host}${path}`, { headers });
  return { ...server, url, get, socket };
}

test('only a request with the token, and from our own page, is answered', async () => {
  const { url, get, socket } = await served();
  const page = await get(url.pathname);
  expect(page.statusCode).toBe(200);
  expect(page.headers['content-security-policy']).toMatch(/default-src 'none'; script-src 'self'/);
  const refused = [
    ['/'],
    [`/${'A'.repeat(32)}/`],
    [url.pathname, { host: 'example.test' }],
    [url.pathname, { host: '127.0.0.1.example.test' }],
    [url.pathname, { origin: 'http://example.test' }],
    [url.pathname, { origin: 'http://127.0.0.1:1' }],
    [url.pathname, { origin: 'null' }],
  ];
  for (const [path, headers] of refused) {
    expect((await get(path, headers)).statusCode).toBe(403);
    await expect(once(socket(`${path}socket`, headers), 'open')).rejects.toThrow(/403/);
  }
  await once(socket(undefined, { origin: url.origin }), 'open');
  expect((await served()).url.pathname).not.toBe(url.pathname);
});

test('no file outside the assets is served', async () => {
  const { url, get } = await served();
  for (const path of [
    '../cli/main.js',
    '..%2fcli%2fmain.js',
    '..\\cli\\main.js',
    '%2e%2e/cli/main.js',
    '../../cli/ridgebench.js',
    '%00.js',
  ]) {
    expect((await get(url.pathname + path)).statusCode, path).toBe(404);
  }
});

test('a message that is too large, malformed or for no function harms no one', async () => {
  const { url, get, socket } = await served();
  const send = async (message) => {
    const client = socket().on('error', () => {});
    await once(client, 'open');
    client.send(message);
    return client;
  };
  const closeCode = (client) => new Promise((resolve) => client.on('close', resolve));
  expect([1006, 1009]).toContain(await closeCode(await send(new Uint8Array(MAX_MESSAGE_BYTES + 1))));
  expect(await closeCode(await send(Uint8Array.of(0xff)))).toBe(1003);
  const client = await send(encode(null));
  const answers = [];
  client.on('message', (data) => answers.push(decode(data)));
  for (const message of [
    { t: 's', i: 'x', e: 1 },
    { t: 'q', m: 'nothing', a: [] },
    { t: 'q', i: 'a', m: 'constructor', a: [] },
  ])
    client.send(encode(message));
  await expect.poll(() => answers.find(({ i }) => i === 'a')?.e.message).toMatch(/no function "constructor"/);
  expect((await get(url.pathname)).statusCode).toBe(200);
});

test('a port that is taken is named', async () => {
  const { url } = await served();
  expect(await cli(['serve', '--port', url.port])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`Port ${url.port}`),
  });
});

test('with no display, the bare command says so and serves', async (context) => {
  needPosix(context, 'signals');
  const { child, seen, ended } = startCli([], { env: { ...process.env, DISPLAY: '', WAYLAND_DISPLAY: '' } });
  await expect.poll(() => seen.stdout).toMatch(/^http:/);
  child.kill('SIGINT');
  expect(await ended).toMatchObject({ status: 0, stderr: expect.stringMatching(/no display/) });
});
