import { isHardware, isReplay, isWbdi } from '../native-bridge/open-device.ts';
import { writeFileSafely } from '../system/files/write.ts';
import { withSource } from '../unit/handle/prepare.ts';
import { TraceLog } from '../unit/handle/trace-log.ts';
import { openHandle, type UnitHandle } from '../unit/handle/unit-handle.ts';
import type { Attempt } from '../unit/protocol/attempt.ts';
import type { UnitOptions } from '../unit/protocol/options.ts';
import { InputError, messageOf } from '../winbio/errors.ts';
import { interruption } from './interrupt.ts';
import type { UnitFlags } from './options.ts';
import { answer, ExitStatus, oneLine, say, table } from './output.ts';
import { pinFor } from './pin.ts';

/** A command that takes a finger needs files or a sensor, and not both. */
export function requireSource({ sensor, driver, adapter, sensorAdapter }: UnitFlags, files: string[] = []): void {
  if (files.length && sensor) throw new InputError('Give either an image file or --sensor, not both.');
  if (!files.length && !(sensor ?? driver ?? adapter ?? sensorAdapter)) {
    throw new InputError(
      'No finger to use. Give --sensor (try --sensor virtual), or an image file where the command takes one.',
    );
  }
}

export async function unitOptionsOf(
  { json: _json, trace: _trace, record, ...flags }: UnitFlags,
  files: string[] = [],
): Promise<UnitOptions> {
  // With --force it may be a file of another kind, which a unit would not replace.
  if (record && !isReplay(flags)) writeFileSafely(record, '');
  const options = { ...flags, files: files.length ? files : undefined, record: record?.path };
  return { ...(await withSource(options, say)), pin: await pinFor(flags.sensor) };
}

const waitsForFinger = (options: UnitOptions): boolean =>
  isHardware(options) || isWbdi(options) || /^virtual:.*\bmanual\b/.test(options.sensor ?? '');

/** Opens a unit for one command and closes it again. The trace is written whatever happens. */
export async function withUnit<T>(
  flags: UnitFlags,
  files: string[],
  work: (unit: UnitHandle, signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const options = await unitOptionsOf(flags, files);
  const signal = interruption();
  const log = new TraceLog();
  try {
    const unit = await openHandle(options, {
      onNotice: say,
      onWaiting: () => waitsForFinger(options) && say('Touch the sensor.'),
      onTrace(entry) {
        if (flags.trace) log.add(entry);
        if (entry.kind === 'output') say(`adapter: ${entry.name}`);
      },
    });
    const result = await work(unit, signal).catch(async (error) => {
      await unit.close().catch((closing) => say(messageOf(closing)));
      throw error;
    });
    await unit.close();
    return result;
  } finally {
    if (flags.trace) writeFileSafely(flags.trace, log.toJsonLines());
  }
}

export const verdictOf = ({ result, rejectDetail, message }: Attempt): string =>
  `${[result, rejectDetail].filter(Boolean).join(', ')}: ${oneLine(message)}`;

/** Prints how an operation ended, and sets the exit status. `success` says what a good result means here. */
export function report(
  flags: UnitFlags,
  { bir: _bir, picture: _picture, ...attempt }: Attempt,
  success: string,
  extra: object = {},
): void {
  const message = attempt.ok ? success : attempt.message;
  const { identity, finger, quality, score, threshold, hash, payload, nonce, authorization } = attempt;
  const details = {
    identity,
    finger,
    quality,
    score: score === undefined ? score : `${score} (threshold ${threshold})`,
    hash,
    payload,
    nonce,
    authorization,
  };
  const rows = Object.entries(details).flatMap(([name, value]) =>
    value === undefined ? [] : [[`  ${name}`, String(value)]],
  );
  answer(
    flags,
    { ...attempt, message, ...extra },
    [verdictOf({ ...attempt, message }), ...(rows.length ? [table(rows)] : [])].join('\n'),
  );
  if (!attempt.ok) process.exitCode = ExitStatus.NEGATIVE;
}
