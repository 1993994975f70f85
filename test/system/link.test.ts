import { expect, test } from 'vitest';
import { invite, join } from '../../system/link.ts';

test('messages of any size arrive whole and in order, also those sent before anyone listens', async () => {
  const { address, accepted } = await invite();
  const near = join(address);
  const messages = [
    ...Array.from({ length: 200 }, (_, i) => new Uint8Array(i * i).fill(i)),
    'x'.repeat(3_000_000),
    ...[null, undefined, Number.NaN, Uint8Array.of(1)].map((odd) => [{ long: 'é😀'.repeat(20_000), odd }]),
    { last: true },
  ];
  messages.forEach(near.send);
  const received = [];
  const far = await accepted;
  far.onMessage((message) => received.push(message));
  await expect.poll(() => received.length).toBe(messages.length);
  expect(received).toStrictEqual(messages);
  near.close();
  await far.closed;
});

test('a caller without the token is turned away, and does not use up the invitation', async () => {
  const { address, accepted } = await invite();
  const stranger = join(`${address.split(':')[0]}:${'00'.repeat(32)}`);
  stranger.onMessage(() => {});
  stranger.send('stranger');
  await stranger.closed;
  const guest = join(address);
  guest.send('guest');
  const link = await accepted;
  expect(await new Promise(link.onMessage)).toBe('guest');
  guest.close();
});
