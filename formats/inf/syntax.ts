// An INF file as sections of lines, with its quotes, comments, continuations and %strings% resolved.
import { InputError } from '../../winbio/errors.ts';

export interface InfLine {
  /** Counted from 1. */
  number: number;
  /** In bytes from the start of the file. */
  offset: number;
  size: number;
  /** What stands before the equals sign, if there is one. */
  key?: string;
  values: string[];
  /** The first %name% in it that [Strings] lacks. Windows leaves it as it stands. */
  undefinedString?: string;
}

/** By the section's name in lower case. Sections of one name are joined. */
export type Sections = Map<string, InfLine[]>;

const SYSTEM32 = 'C:\\Windows\\System32';
export const PLUG_INS = `${SYSTEM32}\\WinBioPlugIns`;

/** The folders that an INF names by number. */
export const DIRECTORY_IDS = new Map([
  ['10', 'C:\\Windows'],
  ['11', SYSTEM32],
  ['12', `${SYSTEM32}\\drivers`],
  ['13', `${SYSTEM32}\\DriverStore\\FileRepository\\package`],
  ['24', 'C:'],
  ['16419', 'C:\\ProgramData'],
  ['16422', 'C:\\Program Files'],
  ['16425', 'C:\\Windows\\SysWOW64'],
  ['16426', 'C:\\Program Files (x86)'],
  ['16427', 'C:\\Program Files\\Common Files'],
]);

export const lineError = ({ number }: Pick<InfLine, 'number'>, problem: string): InputError =>
  new InputError(`line ${number} ${problem}`);

/** Its text, and how many bytes a piece of that took. */
function decode(bytes: Uint8Array): { text: string; sizeOf(text: string): number } {
  const as = (encoding: string, fatal = false): string =>
    new TextDecoder(encoding, { fatal, ignoreBOM: true }).decode(bytes);
  const wide = bytes[0] === 0xff || bytes[1] === 0 ? 'utf-16le' : (bytes[0] === 0xfe || bytes[0] === 0) && 'utf-16be';
  if (wide) return { text: as(wide), sizeOf: ({ length }) => 2 * length };
  try {
    return { text: as('utf-8', true), sizeOf: (text) => new TextEncoder().encode(text).length };
  } catch {
    return { text: as('windows-1252'), sizeOf: ({ length }) => length };
  }
}

const SNIFFED_BYTES = 1 << 16;

export function isInf(bytes: Uint8Array): boolean {
  const { text } = decode(bytes.subarray(0, SNIFFED_BYTES));
  return /^\s*[;[]/.test(text) && /^[ \t\ufeff]*\[version\b/im.test(text) && /^[ \t]*signature[ \t]*=/im.test(text);
}

/** Splits at the commas outside quotes, and at an equals sign that comes before them. */
function split(text: string): Pick<InfLine, 'key' | 'values'> {
  const fields = [''];
  let hasKey = false;
  for (const [token] of text.matchAll(/"[^"]*"|[,=]|[^",=]+/g)) {
    const endsKey: boolean = token === '=' && fields.length === 1;
    hasKey ||= endsKey;
    if (endsKey || token === ',') fields.push('');
    else fields[fields.length - 1] += token;
  }
  const unquoted = fields.map((field) =>
    field.trim().replace(/"((?:[^"]|"")*)"/g, (_, inside: string) => inside.replaceAll('""', '"')),
  );
  return hasKey ? { key: unquoted[0], values: unquoted.slice(1) } : { values: unquoted };
}

/** Without comments and blank lines, and with continued lines joined. */
function* statements(bytes: Uint8Array): Generator<Pick<InfLine, 'number' | 'offset' | 'size'> & { text: string }> {
  const { text, sizeOf } = decode(bytes);
  const place = { number: 0, offset: 0 };
  let open: (typeof place & { text: string }) | undefined;
  for (const [line] of `${text}\n\n`.matchAll(/[^\r\n]*(?:\r\n|\r|\n)/g)) {
    place.number++;
    const [code] = /^(?:"[^"]*"|[^";])*/.exec(line) ?? [''];
    if (line[code.length] === '"') throw lineError(place, 'opens a quotation mark and does not close it');
    open ??= { ...place, text: '' };
    place.offset += sizeOf(line);
    // Old editors end a file with Ctrl-Z.
    const content = code.replaceAll('\x1a', '').trim();
    open.text += content.replace(/\\$/, '');
    if (content.endsWith('\\')) continue;
    if (open.text) yield { ...open, size: Math.min(place.offset, bytes.length) - open.offset };
    open = undefined;
  }
}

function substitute(sections: Sections): void {
  const strings = new Map(DIRECTORY_IDS).set('', '%');
  // The plain section comes last, and so wins over the translations.
  const tables = [...sections.keys()]
    .filter((name) => /^strings(\.|$)/.test(name))
    .sort()
    .reverse();
  for (const { key, values } of tables.flatMap((name) => sections.get(name) ?? []))
    if (key) strings.set(key.toLowerCase(), values.join(',').replaceAll('%%', '%'));
  for (const name of tables) sections.delete(name);
  for (const line of [...sections.values()].flat()) {
    const resolve = (text: string): string =>
      text.replace(/%([^%]*)%/g, (token, name: string) => {
        const value = strings.get(name.toLowerCase());
        if (value === undefined) line.undefinedString ??= token;
        return value ?? token;
      });
    line.key &&= resolve(line.key);
    line.values = line.values.map(resolve);
  }
}

/** Throws an InputError that names the line that is broken. */
export function parseInf(bytes: Uint8Array): Sections {
  const sections: Sections = new Map();
  let lines: InfLine[] | undefined;
  for (const { text, ...place } of statements(bytes)) {
    if (text.startsWith('[')) {
      const name = /^\[([^\]]*)\]/.exec(text)?.[1].trim().toLowerCase();
      if (name === undefined) throw lineError(place, 'opens a section name with [ and does not close it');
      lines = sections.get(name) ?? [];
      sections.set(name, lines);
    } else if (lines) lines.push({ ...place, ...split(text) });
    else throw lineError(place, 'stands before the first [section]');
  }
  substitute(sections);
  return sections;
}
