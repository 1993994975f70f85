import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isVirtual } from '../native-bridge/open-device.ts';
import { beginRecording, withSource } from '../unit/handle/prepare.ts';
import type { UnitOptions } from '../unit/protocol/options.ts';
import { InputError } from '../winbio/errors.ts';
import { readFingers } from './folder.ts';
import type { ProcessSettings } from './process/conformance-process.ts';
import { countStatuses, isBad, type Report, type Rule, type Suite } from './report.ts';
import { type RunListeners, Runner } from './runner.ts';
import { listRules } from './session.ts';

export interface RunOptions extends RunListeners {
  /** The default is all of them. */
  suites?: readonly Suite[];
  /** Only the checks with these ids. `engine.attach` stands for all that begin so. */
  checks?: readonly string[];
  /** On a unit that stores on its chip, checks may enroll and delete identities of their own. */
  writeToChip?: boolean;
}

function chosenChecks(rules: Rule[], { suites, checks: names }: RunOptions): Rule[] {
  const inSuites = rules.filter(({ suite }) => !suites?.length || suites.includes(suite));
  const named = (name: string) => (check: Rule) => `${check.id}.`.startsWith(`${name}.`);
  const unknown = names?.find((name) => !inSuites.some(named(name)));
  if (unknown !== undefined)
    throw new InputError(`There is no check "${unknown}"${suites?.length ? ` in ${suites.join(' or ')}` : ''}.`);
  return inSuites.filter((check) => !names?.length || names.some((name) => named(name)(check)));
}

/** The checks must say when each finger touches, so a folder's go on a virtual sensor, and that waits for them. */
async function withPlacedFingers(
  options: UnitOptions,
  { onNotice }: RunListeners,
): Promise<[UnitOptions, ProcessSettings['folder']]> {
  const { sensor = 'virtual' } = options;
  if (isVirtual(options)) return [{ ...options, sensor: `virtual:manual,${sensor.slice('virtual:'.length)}` }, []];
  if (!/^folder:./.test(sensor)) return [options, []];
  const folder = await readFingers(sensor.slice('folder:'.length), options, onNotice);
  const [[{ width, height }]] = folder;
  const size = [width, height].map((side) => Math.min(Math.max(side, 16), 1000)).join('x');
  // These have done their work, and the virtual sensor would call them idle.
  const { raw, view, offset, depth, byteOrder, signed, radix, dpi, forceDpi, ...rest } = options;
  return [{ ...rest, sensor: `virtual:manual,size=${size}` }, folder];
}

/** Runs the checks on a unit, with scratch databases in place of its own. */
export async function conform(unitOptions: UnitOptions, options: RunOptions = {}): Promise<Report> {
  const began = performance.now();
  const { signal, writeToChip } = options;
  const rules = await listRules();
  const chosen = chosenChecks(rules, options);
  const [unit, folder] = await withPlacedFingers(await withSource(unitOptions, options.onNotice), options);
  beginRecording(unit);
  const scratch = mkdtempSync(join(tmpdir(), 'ridgebench-conform-'));
  const db = join(scratch, 'unit.db');
  const run = new Runner(rules, { ...unit, db }, { db, folder, writeToChip }, options);
  let stopping: Promise<void> | undefined;
  const cancel = (): void => {
    stopping = run.stop();
  };
  signal?.addEventListener('abort', cancel);
  try {
    const checks = await run.checkAll(chosen);
    const { device, adapters } = run.info ?? {};
    const cancelled = Boolean(signal?.aborted);
    return {
      version: 1,
      ok: !cancelled && !checks.some(isBad),
      cancelled,
      unit: adapters && {
        device: folder.length ? `${unitOptions.sensor}` : `${device?.model}`,
        sensor: adapters.sensor.name,
        engine: adapters.engine.name,
        storage: adapters.storage.name,
      },
      summary: countStatuses(checks),
      milliseconds: Math.round(performance.now() - began),
      checks,
    };
  } finally {
    signal?.removeEventListener('abort', cancel);
    await Promise.all([stopping, run.stop()]);
    rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  }
}
