import { z } from 'zod';
import { junitXml } from '../../conformance/junit.ts';
import { type CheckResult, type Report, SUITES } from '../../conformance/report.ts';
import type { RunOptions } from '../../conformance/run.ts';
import { InputError, messageOf } from '../../winbio/errors.ts';
import type { Context } from './context.ts';
import { deliver } from './delivery.ts';
import { method, nothing, path } from './method.ts';

export interface ConformanceProgress {
  total?: number;
  /** What the person at a real sensor is to do now. */
  prompt?: string;
}

/** A run belongs to the bench, so it outlives a reload of the page. */
export interface ConformanceState {
  checks: CheckResult[];
  running?: ConformanceProgress;
  report?: Omit<Report, 'checks'>;
  problem?: string;
}

export interface ConformanceEvents {
  conformance: ConformanceState;
  conformanceProgress: ConformanceProgress & { result?: CheckResult };
}

const runOptions = z
  .object({ suites: z.array(z.enum(SUITES)), checks: z.array(z.string().max(200)), writeToChip: z.boolean() })
  .partial();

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

  async function run(options: RunOptions): Promise<void> {
    const before = state;
    replace({ checks: [], running: {} });
    try {
      const { conform } = await import('../../conformance/run.ts');
      const { checks, ...report } = await station.lend('Conformance checks', (unit) =>
        conform(unit, {
          ...options,
          onPrompt: (prompt) => advance({ prompt }),
          onResult: (result, _, total) => advance({ total, prompt: undefined }, result),
        }),
      );
      replace({ checks, report });
    } catch (error) {
      replace({ ...before, problem: messageOf(error) });
    } finally {
      running = undefined;
    }
  }

  async function cancel(): Promise<void> {
    running?.abort.abort();
    await running?.ended;
  }
  onClose(cancel);

  return {
    conformance: method(nothing, () => state),
    startConformance: method(runOptions, (options) => {
      if (running) throw new InputError('The checks are running. Cancel them first.');
      const abort = new AbortController();
      running = { abort, ended: run({ ...options, signal: abort.signal }) };
    }),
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
