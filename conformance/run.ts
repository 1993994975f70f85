// Runs the checks one after another, and starts the unit's process anew whenever one of them has ended it.

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isVirtual } from '../native-bridge/open-device.ts';
import { beginRecording, withSource } from '../unit/handle/prepare.ts';
import type { UnitInfo } from '../unit/protocol/info.ts';
import type { UnitOptions } from '../unit/protocol/options.ts';
import { functionName } from '../winbio/adapters.ts';
import { Fault, InputError, messageOf } from '../winbio/errors.ts';
import { readFingers } from './folder.ts';
import type { ProcessSettings } from './process/conformance-process.ts';
import { type CheckResult, countStatuses, isBad, type Report, type Rule, type Suite, type Verdict } from './report.ts';
import { isAbout, LOAD } from './rule.ts';
import { listRules, Session, type SessionListeners } from './session.ts';

export interface RunOptions extends SessionListeners {
  /** The default is all five. */
  suites?: readonly Suite[];
  /** Only the checks with these ids. `engine.attach` stands for all that begin so. */
  checks?: readonly string[];
  /** On a unit that stores on its chip, checks may enroll and delete identities of their own. */
  writeToChip?: boolean;
  signal?: AbortSignal;
  onResult?(result: CheckResult, done: number, total: number): void;
  onNotice?(text: string): void;
}

type TracedVerdict = Verdict & Pick<CheckResult, 'calls'>;

/** A function is left alone after four crashes, or after two hangs, which cost more. */
const STRIKES = { crash: 1, hang: 2, out: 4 };

function chosenChecks(rules: Rule[], { suites, checks: names }: RunOptions): Rule[] {
  const inSuites = rules.filter(({ suite }) => !suites?.length || suites.includes(suite));
  const named = (name: string) => (check: Rule) => `${check.id}.`.startsWith(`${name}.`);
  const unknown = names?.find((name) => !inSuites.some(named(name)));
  if (unknown !== undefined)
    throw new InputError(`There is no check "${unknown}"${suites?.length ? ` in ${suites.join(' or ')}` : ''}.`);
  return inSuites.filter((check) => !names?.length || names.some((name) => named(name)(check)));
}

/** The checks must say when each finger touches, so a folder's go on a virtual sensor, and that waits for them. */
async function withPlacedFingers(options: UnitOptions): Promise<[UnitOptions, ProcessSettings['folder']]> {
  const { sensor = 'virtual' } = options;
  if (isVirtual(options)) return [{ ...options, sensor: `virtual:manual,${sensor.slice('virtual:'.length)}` }, []];
  if (!/^folder:./.test(sensor)) return [options, []];
  const folder = await readFingers(sensor.slice('folder:'.length), options);
  const [[{ width, height }]] = folder;
  const size = [width, height].map((side) => Math.min(Math.max(side, 16), 1000)).join('x');
  return [{ ...options, sensor: `virtual:manual,size=${size}` }, folder];
}

class Run {
  info?: UnitInfo;
  readonly #unit: UnitOptions;
  readonly #settings: ProcessSettings;
  readonly #listeners: RunOptions;
  readonly #strikes: { name: string; check: Rule; weight: number }[] = [];
  #session?: Session;

  constructor(unit: UnitOptions, settings: ProcessSettings, listeners: RunOptions) {
    this.#unit = unit;
    this.#settings = settings;
    this.#listeners = listeners;
  }

  /** Gives the failure if the device or a library is not sound enough to load. Bad input, and a device that is not there, throw. */
  async load(): Promise<TracedVerdict | undefined> {
    if (this.#session) return undefined;
    const session = new Session(this.#unit, this.#listeners);
    try {
      const info = await session.load(this.#settings);
      if (!this.info) for (const notice of info.notices) this.#listeners.onNotice?.(notice);
      this.info = info;
      this.#session = session;
      return undefined;
    } catch (error) {
      await session.stop();
      const wasReached = error instanceof Fault && session.calls.some(({ kind }) => kind !== 'output');
      if (!wasReached && !this.info) throw error;
      return { status: 'failed', expected: 'a unit that loads', actual: messageOf(error), calls: session.calls };
    }
  }

  async check(check: Rule): Promise<TracedVerdict> {
    const session = this.#session as Session;
    let found: TracedVerdict | undefined;
    try {
      const avoid = this.#avoidedIn(check);
      found = {
        ...session.explained(await session.operate((remote) => remote.check(check.id, avoid))),
        calls: session.calls,
      };
      session.traceVerdict(found);
      if (await session.operate((remote) => remote.shutDown())) return found;
      // A capture that does not end costs as much as a hang.
      this.#strikes.push({ name: functionName('sensor', 'startCapture'), check, weight: STRIKES.hang });
      await this.stop();
      return found;
    } catch (error) {
      const { calls, stuckIn: name } = session;
      const actual = messageOf(error);
      if (name) this.#strikes.push({ name, check, weight: STRIKES[/ within \d/.test(actual) ? 'hang' : 'crash'] });
      await this.stop();
      // A breach says more than the crash that it led to in the shut-down.
      return found?.status === 'failed' ? found : { status: 'failed', expected: 'no crash or hang', actual, calls };
    }
  }

  async stop(): Promise<void> {
    const session = this.#session;
    this.#session = undefined;
    await session?.stop();
  }

  /** A function's own checks count apart, so that they get their turn however many others it has brought down. */
  #avoidedIn(check: Rule): Record<string, string> {
    const avoided: Record<string, string> = {};
    for (const { name } of this.#strikes) {
      const alike = this.#strikes.filter((s) => s.name === name && isAbout(s.check, name) === isAbout(check, name));
      if (alike.reduce((sum, { weight }) => sum + weight, 0) >= STRIKES.out) avoided[name] = alike[0].check.id;
    }
    return avoided;
  }
}

async function runAll(
  run: Run,
  rules: Rule[],
  chosen: Rule[],
  { signal, onResult }: RunOptions,
): Promise<CheckResult[]> {
  const results: CheckResult[] = [];
  let queue = chosen;
  let unloaded: TracedVerdict | undefined;
  while (queue.length && !signal?.aborted) {
    let began = performance.now();
    const failure = unloaded ? undefined : await run.load();
    if (failure) {
      queue = [...rules.filter(({ id }) => id === LOAD), ...queue.filter(({ id }) => id !== LOAD)];
      unloaded = { status: 'skipped', blocked: true, reason: `The unit does not load: see ${LOAD}.` };
    } else began = performance.now();
    if (signal?.aborted) break;
    const [check] = queue;
    const { calls, ...verdict } = failure ?? unloaded ?? (await run.check(check));
    if (signal?.aborted) break;
    const result: CheckResult = { ...check, ...verdict, milliseconds: Math.round(performance.now() - began) };
    if (calls && (isBad(verdict) || verdict.status === 'warned')) result.calls = calls;
    queue = queue.slice(1);
    results.push(result);
    onResult?.(result, results.length, results.length + queue.length);
  }
  const cancelled = { status: 'skipped', reason: 'The run was cancelled.', milliseconds: 0 } as const;
  return [...results, ...queue.map((rule) => ({ ...rule, ...cancelled }))];
}

/** Runs the checks on a unit, with scratch databases in place of its own. */
export async function conform(unitOptions: UnitOptions, options: RunOptions = {}): Promise<Report> {
  const began = performance.now();
  const { signal, writeToChip } = options;
  const rules = await listRules();
  const chosen = chosenChecks(rules, options);
  const [unit, folder] = await withPlacedFingers(await withSource(unitOptions, options.onNotice));
  beginRecording(unit);
  const scratch = mkdtempSync(join(tmpdir(), 'ridgebench-conform-'));
  const run = new Run({ ...unit, db: join(scratch, 'unit.db') }, { scratch, folder, writeToChip }, options);
  let stopping: Promise<void> | undefined;
  const cancel = (): void => {
    stopping = run.stop();
  };
  signal?.addEventListener('abort', cancel);
  try {
    const checks = await runAll(run, rules, chosen, options);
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
