// The lines of an AddReg section.
import { fromHex } from '../../winbio/bytes.ts';
import { u32, u64 } from '../../winbio/struct.ts';
import { type InfLine, lineError } from './syntax.ts';

export interface RegistryValue {
  /** From its root, such as `HKLM\Software\Vendor`. */
  key: string;
  /** Absent where only the key is made. */
  name?: string;
  /** REG_SZ and its like. */
  type: number;
  data: Uint8Array;
}

export interface InfValue extends RegistryValue {
  /** The data, as a person reads it. */
  text: string;
  line: InfLine;
}

const [REG_NONE, REG_SZ, REG_EXPAND_SZ, REG_BINARY, REG_DWORD, REG_MULTI_SZ, REG_QWORD] = [0, 1, 2, 3, 4, 7, 11];
const Flag = { BINARY: 0x1, NO_CLOBBER: 0x2, DELETE: 0x4, APPEND: 0x8, KEY_ONLY: 0x2010 };

/** By the high word of the flags. With the binary flag, a higher word is the type itself. */
const TEXT_TYPES = [REG_SZ, REG_MULTI_SZ, REG_EXPAND_SZ];
const BINARY_TYPES = [REG_BINARY, REG_DWORD, REG_NONE];

const utf16 = (text: string): Uint8Array =>
  new Uint8Array(Uint16Array.from({ length: text.length }, (_, i) => text.charCodeAt(i)).buffer);

function numberIn(line: InfLine, text: string, what: string): bigint {
  if (/^(-?\d+|0x[\da-f]+|)$/i.test(text)) return BigInt(text);
  throw lineError(line, `has ${text} for ${what}, which is ${line.undefinedString ? 'not in [Strings]' : 'no number'}`);
}

function dataOf(line: InfLine, flags: number, fields: string[]): Pick<InfValue, 'type' | 'data' | 'text'> {
  const [kind, [first = '']] = [flags >>> 16, fields];
  if (!(flags & Flag.BINARY)) {
    const type = TEXT_TYPES[kind] ?? REG_SZ;
    const texts = type === REG_MULTI_SZ ? [...fields, ''] : [first];
    return { type, data: utf16(`${texts.join('\0')}\0`), text: texts.filter(Boolean).join(', ') };
  }
  const type = BINARY_TYPES[kind] ?? kind;
  if ((type === REG_DWORD || type === REG_QWORD) && fields.length <= 1) {
    const value = BigInt.asUintN(type === REG_DWORD ? 32 : 64, numberIn(line, first, 'its value'));
    return { type, data: type === REG_DWORD ? u32.encode(Number(value)) : u64.encode(value), text: String(value) };
  }
  const bytes = fields.filter(Boolean).map((field) => field.replace(/^0x/i, '').padStart(2, '0'));
  const wrong = bytes.find((byte) => !/^[\da-f]{2}$/i.test(byte));
  if (wrong) throw lineError(line, `has ${wrong} where a byte in hexadecimal belongs`);
  const data = fromHex(bytes.join(''));
  return { type, data, text: type === REG_DWORD && data.length === 4 ? String(u32.decode(data)) : bytes.join(' ') };
}

/** Applies one line to `values`. `hkr` is the key that HKR stands for in its section. */
export function addValue(values: Map<string, InfValue>, line: InfLine, hkr: string): void {
  const [root, subkey = '', name = '', flagText = '', ...fields] = line.values;
  if (!/^HK(R|LM|CU|CR|U)$/i.test(root)) throw lineError(line, `starts with ${root}, where HKR or HKLM belongs`);
  const key = [/^HKR$/i.test(root) ? hkr : root.toUpperCase(), ...subkey.split('\\').filter(Boolean)].join('\\');
  const flags = Number(BigInt.asUintN(32, numberIn(line, flagText, 'its flags')));
  const isKeyOnly = flags & Flag.KEY_ONLY || line.values.length <= 2;
  const id = `${key}\n${isKeyOnly ? '\n' : name}`.toLowerCase();
  const earlier = values.get(id);
  if (earlier && flags & Flag.NO_CLOBBER) return;
  const kept = earlier && flags & Flag.APPEND ? earlier.text.split(', ') : [];
  if (flags & Flag.DELETE) values.delete(id);
  else values.set(id, { key, name: isKeyOnly ? undefined : name, ...dataOf(line, flags, [...kept, ...fields]), line });
}
