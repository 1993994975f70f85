import { InputError } from '../../winbio/errors.ts';

const MIN_LENGTH = 24;
const ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const SEXTETS = new Uint8Array(128);
for (const [value, letter] of [...ALPHABET].entries()) SEXTETS[letter.charCodeAt(0)] = value;
SEXTETS['-'.charCodeAt(0)] = 62;
SEXTETS['_'.charCodeAt(0)] = 63;

/** The lines' longest stretches of the alphabet, which leaves out a label, quotes, or the JSON around a string. */
function stretchesOf(lines: string[]): { digits: string; line: number }[] {
  return lines.flatMap((text, index) =>
    text
      .replace(/%(2B|2F|3D)|\\u00(2B|2F|3D)/gi, (_, a, b) => String.fromCharCode(Number.parseInt(a ?? b, 16)))
      .replaceAll('\\/', '/')
      // Lines that JSON has escaped, or that a shell has joined with spaces.
      .split(/(?:\\r)?\\n| (?<=[\w+/-]{60} )/)
      .map((part) => part.split(/[^\w+/-]+/).reduce((a, b) => (b.length > a.length ? b : a)))
      .filter((digits) => digits && !/^-{3}/.test(digits.length < MIN_LENGTH ? digits : ''))
      .map((digits) => ({ digits, line: index + 1 })),
  );
}

/** The bytes of Base64 that is wrapped or not, URL-safe or not, padded or not, or part of a data URL or of JSON. */
export function readBase64(lines: string[]): Uint8Array | undefined {
  const stretches = stretchesOf(lines);
  const wrap = stretches.reduce((most, { digits }) => Math.max(most, digits.length), 0);
  if (wrap < MIN_LENGTH) return undefined;
  const isFull = ({ digits }: { digits: string }): boolean => digits.length === wrap;
  const isBare = ({ digits, line }: { digits: string; line: number }): boolean =>
    !/[a-z\d]/i.test(lines[line - 1].replace(digits, '').replace(/%3D/gi, ''));
  let [first, last] = [stretches.findIndex(isFull), stretches.findLastIndex(isFull)];
  // The head of a data URL shortens the first line, and the last is short anyway.
  const [before, after] = [stretches[first - 1], stretches[last + 1]];
  if (before && lines[before.line - 1].includes(`base64,${before.digits}`)) first--;
  const isWrapped = wrap <= 1024 && !lines[stretches[last].line - 1].includes(`${stretches[last].digits}=`);
  if (after && isWrapped && (isBare(after) || after.line === stretches[last].line || isLabelledAlike())) last++;
  function isLabelledAlike(): boolean {
    const label = lines[stretches[last].line - 1].indexOf(stretches[last].digits);
    return label > 0 && lines[after.line - 1].indexOf(after.digits) === label;
  }

  const taken = stretches.slice(first, last + 1);
  const digits = taken.map(({ digits }) => digits).join('');
  const others = stretches.reduce((sum, { digits }) => sum + digits.length, 0) - digits.length;
  if (others > digits.length || !/[g-wyz]/i.test(digits)) return undefined;
  const odd = taken.slice(1, -1).find((stretch) => !isFull(stretch));
  if (odd) throw new InputError(`line ${odd.line} of its Base64 is damaged: it is shorter than the others`);
  if (digits.length % 4 === 1) throw new InputError('its Base64 is cut off in the middle of a byte');
  const bytes = new Uint8Array(Math.floor((digits.length * 3) / 4));
  for (let i = 0, at = 0, bits = 0; i < digits.length; i++) {
    bits = (bits << 6) | SEXTETS[digits.charCodeAt(i)];
    if (i % 4 > 0) bytes[at++] = bits >> (6 - 2 * (i % 4));
  }
  return bytes;
}
