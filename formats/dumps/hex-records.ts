// Intel HEX and Motorola S-records, in which Keil, IAR and J-Link save a stretch of memory.
import { fromHex } from '../../winbio/bytes.ts';
import { InputError } from '../../winbio/errors.ts';

const RECORD = /^(:|S\d)((?:[\da-f]{2}){4,260})$/i;

export function readHexRecords(lines: string[]): Uint8Array | undefined {
  const filled = lines.filter((line) => line.trim());
  if (filled.length < 2 || !filled.slice(0, 2).every((line) => RECORD.test(line.trim()))) return undefined;
  const bytes = new Uint8Array(filled.reduce((sum, { length }) => sum + length, 0) >> 1);
  let [length, base] = [0, 0];
  let next: number | undefined;
  lines.forEach((line, index) => {
    if (!line.trim()) return;
    const [, mark = '', digits = ''] = RECORD.exec(line.trim()) ?? [];
    const record = fromHex(digits);
    const isIntel = mark === ':';
    if (!mark || record.reduce((sum, byte) => sum + byte, isIntel ? 0 : 1) % 256 !== 0)
      throw new InputError(`line ${index + 1} of its hex records fails its checksum`);
    const numberAt = (at: number, size: number): number => Number.parseInt(digits.slice(2 * at, 2 * (at + size)), 16);
    if (isIntel && record[3] === 2) base = numberAt(4, 2) * 16;
    if (isIntel && record[3] === 4) base = numberAt(4, 2) * 0x10000;
    if (isIntel ? record[3] !== 0 : !/[123]/.test(mark)) return;
    const addressSize = isIntel ? 2 : Number(mark[1]) + 1;
    const address = base + numberAt(1, addressSize);
    if (address !== (next ?? address))
      throw new InputError(`line ${index + 1} of its hex records does not follow on: bytes are missing or repeated`);
    const data = record.subarray(isIntel ? 4 : 1 + addressSize, -1);
    bytes.set(data, length);
    length += data.length;
    next = address + data.length;
  });
  return bytes.subarray(0, length);
}
