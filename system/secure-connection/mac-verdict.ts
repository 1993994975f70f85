// Judges a MAC. A wrong one is worked out again with each known mistake, so that the one that fits can be named.
import { timingSafeEqual } from 'node:crypto';
import type { StepVerdict } from '../../winbio/connection-report.ts';
import { type Agreement, CORRECT, type Dialect, Keys, type Label } from './keys.ts';

const ZEROS = [1, 0, 2];

const DIALECTS: Dialect[] = [false, true].flatMap((dropsZeros) =>
  [false, true].flatMap((littleEndian) =>
    ZEROS.flatMap((kdfZeros) => ZEROS.map((macZeros) => ({ littleEndian, kdfZeros, macZeros, dropsZeros }))),
  ),
);

const zeroMistake = (labels: string, zeros: number): string | false =>
  zeros !== 1 && `${labels} ${zeros ? 'with two zero bytes after it, and one is right' : 'without its zero byte'}`;

const mistakesIn = ({ littleEndian, kdfZeros, macZeros, dropsZeros }: Dialect, label: Label): (string | false)[] => [
  littleEndian &&
    "a little-endian counter and length in the KDF, as in the example in Microsoft's README, which is wrong: both are big-endian",
  zeroMistake("each of the KDF's labels", kdfZeros),
  zeroMistake(`the label "${label}"`, macZeros),
  dropsZeros && 'a shared secret without its leading zero byte, which must stay',
];

const isEqual = (a: Uint8Array, b: Uint8Array): boolean => a.length === b.length && timingSafeEqual(a, b);

/** `otherData` is what a sensor may have covered by mistake, under the words for that mistake. */
export function judgeMac(
  mac: Uint8Array,
  agreement: Agreement,
  label: Label,
  data: Uint8Array,
  otherData: Record<string, Uint8Array> = {},
): StepVerdict {
  const fits = (dialect: Dialect, covered: Uint8Array): boolean =>
    isEqual(mac, new Keys(agreement, dialect).mac(label, covered));
  if (fits(CORRECT, data)) return { status: 'passed', message: `The ${label} MAC is right.` };
  for (const [words, covered] of [['', data] as const, ...Object.entries(otherData)]) {
    const dialect = DIALECTS.find((candidate) => fits(candidate, covered));
    if (!dialect) continue;
    const mistakes = [...mistakesIn(dialect, label), words].filter(Boolean).join('; and ');
    return { status: 'failed', message: `The ${label} MAC is wrong. It comes out with ${mistakes}.` };
  }
  return { status: 'failed', message: `The ${label} MAC is wrong, and none of the known mistakes gives it.` };
}
