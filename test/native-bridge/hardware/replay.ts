// Real sensors' recorded traffic, played back by umockdev.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { needCommand, needShared } from '../../support/needs.ts';
import { scratch } from '../../support/scratch.ts';

/** `wrapper` is the command to run under. With `until`, the sensor falls silent once it has been sent those bytes. */
export function recording(context, name, { until }: { until?: Uint8Array } = {}) {
  needCommand(context, 'umockdev-run');
  const folder = needShared(context, `usb/recordings/${name}`);
  const device = join(folder, 'device');
  const sysPath = `/sys${/^P: (.*)$/m.exec(readFileSync(device, 'utf8'))[1]}`;
  const whole = join(folder, /moc|synaptics/.test(name) ? 'custom.pcapng' : 'capture.pcapng');
  const traffic = until ? cutAfter(whole, Buffer.from(until)) : whole;
  return {
    folder,
    device,
    sysPath,
    traffic,
    wrapper: ['umockdev-run', '-d', device, '-p', `${sysPath}=${traffic}`, '--'],
  };
}

/** Keeps a pcapng file up to the first packet whose data is `sent`, its completion and the next submission. */
function cutAfter(path, sent) {
  const [BLOCK_HEADER, USB_HEADER] = [28, 64];
  const file = readFileSync(path);
  const blocks = [];
  for (let at = 0; at < file.length; at += blocks.at(-1).length)
    blocks.push(file.subarray(at, at + file.readUInt32LE(at + 4)));
  const dataOf = (block) => block.subarray(BLOCK_HEADER + USB_HEADER, BLOCK_HEADER + block.readUInt32LE(20));
  const last = blocks.findIndex((block) => block.readUInt32LE(0) === 6 && dataOf(block).equals(sent));
  if (last < 0) throw new Error(`${path} never sends ${sent.toString('hex')}.`);
  const cut = join(scratch(), 'cut.pcapng');
  writeFileSync(cut, Buffer.concat(blocks.slice(0, last + 3)));
  return cut;
}
