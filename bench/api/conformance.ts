import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { junitXml } from '../../conformance/junit.ts';
import { type CheckResult, countStatuses, isBad, type Report, SUITES } from '../../conformance/report.ts';
import type { RunOptions } from '../../conformance/run.ts';
import { InputError, messageOf } from '../../winbio/errors.ts';
import type { Context } from './context.ts';
import { deliver } from './delivery.ts';
import { method, nothing, path } from './method.ts';

export interface ConformanceProgress {
  total?: number;
  /** The id of the one check that is being run again. */
  again?: string;
  /** What the person at a real sensor is to do now. */
  prompt?: string;
}

/** A run belongs to the bench, so it outlives a reload of the page. */
export interface ConformanceState {
  checks: CheckResult[];
  running?: ConformanceProgress;
  report?: Omit<Report, 'checks'>;
  /** The checks that have been run again since the report. */
  repeated?: string[];
  problem?: string;
}

export interface ConformanceEvents {
  conformance: ConformanceState;
  conformanceProgress: ConformanceProgress & { result?: CheckResult };
}

const checkId = z.string().max(200);
const runOptions = z
  .object({ suites: z.array(z.enum(SUITES)), checks: z.array(checkId), writeToChip: z.boolean() })
  .partial();

/** Puts the results of a repeat in place of the earlier ones. Those of another unit start a report of their own. */
function merged(
  { checks: earlier, report, repeated = [] }: ConformanceState,
  { checks: fresh, ...again }: Report,
): ConformanceState {
  if (!report || !isDeepStrictEqual(report.unit, again.unit)) return { checks: fresh, report: again };
  const checks = [...new Map([...earlier, ...fresh].map((check) => [check.id, check])).values()];
  return {
    checks,
    report: { ...report, ok: !report.cancelled && !checks.some(isBad), summary: countStatuses(checks) },
    repeated: [...new Set([...repeated, ...fresh.map(({ id }) => id)])],
  };
}

export function conformanceApi({ station, emit, onClose }: Context<ConformanceEvents>) {
  let state: ConformanceState = { checks: [] };
  let running: { abort: AbortController; ended: Promise<void> } | undefined;

  function replace(next: ConformanceState): void {
    state = next;
    emit('conformance', state);
  }

  function advance(progress: ConformanceProgress, result?: CheckResult): void {
    state.running = { ...state.running, ...progress };
    if (result) state.checks.push(result);
    emit('conformanceProgress', { ...state.running, result });
  }

  async function run(options: RunOptions, again?: string): Promise<void> {
    const before = state;
    replace(again ? { ...before, problem: undefined, running: { again } } : { checks: [], running: {} });
    try {
      const { conform } = await import('../../conformance/run.ts');
      const report = await station.lend('Conformance checks', (unit) =>
        conform(unit, {
          ...options,
          onPrompt: (prompt) => advance({ prompt }),
          onResult: again ? undefined : (result, _, total) => advance({ total, prompt: undefined }, result),
        }),
      );
      replace(again && report.cancelled ? before : merged(again ? before : { checks: [] }, report));
    } catch (error) {
      replace({ ...before, problem: messageOf(error) });
    } finally {
      running = undefined;
    }
  }

  function start(options: RunOptions, again?: string): void {
    if (running) throw new InputError('The checks are running. Cancel them first.');
    const abort = new AbortController();
    running = { abort, ended: run({ ...options, signal: abort.signal }, again) };
  }

  async function cancel(): Promise<void> {
    running?.abort.abort();
    await running?.ended;
  }
  onClose(cancel);

  return {
    conformance: method(nothing, () => state),
    startConformance: method(runOptions, (options) => start(options)),
    repeatCheck: method(z.object({ id: checkId, writeToChip: z.boolean().optional() }), ({ id, writeToChip }) =>
      start({ checks: [id], writeToChip, keepsAllCalls: true }, id),
    ),
    cancelConformance: method(nothing, cancel),
    saveConformance: method(
      z.object({ format: z.enum(['xml', 'json']), path: path.optional() }),
      ({ format, path }) => {
        if (!state.report) throw new InputError('The checks have not been run yet.');
        const report = { ...state.report, checks: state.checks };
        return deliver(station, path, format === 'xml' ? junitXml(report) : JSON.stringify(report, null, 2));
      },
    ),
  };
}
