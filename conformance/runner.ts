// Runs the checks one after another, and starts the unit's process anew whenever one of them has ended it.
import type { UnitInfo } from '../unit/protocol/info.ts';
import type { UnitOptions } from '../unit/protocol/options.ts';
import { functionName } from '../winbio/adapters.ts';
import { Fault, messageOf } from '../winbio/errors.ts';
import { type Breakdown, blockedBy, Causes } from './causes.ts';
import type { ProcessSettings } from './process/conformance-process.ts';
import { type CheckResult, isBad, type Rule, type Verdict } from './report.ts';
import { LOAD } from './rule.ts';
import { Session, type SessionListeners } from './session.ts';

export interface RunListeners extends SessionListeners {
  signal?: AbortSignal;
  onResult?(result: CheckResult, done: number, total: number): void;
  onNotice?(text: string): void;
}

type Found = Verdict & Pick<CheckResult, 'calls'> & { breakdown?: Breakdown };
type Timed = Found & Pick<CheckResult, 'milliseconds'>;

const CANCELLED = { status: 'skipped', reason: 'The run was cancelled.', milliseconds: 0 } as const;
const UNLOADED: Timed = {
  status: 'skipped',
  blocked: true,
  blockedBy: LOAD,
  reason: `The unit does not load: see ${LOAD}.`,
  milliseconds: 0,
};

export class Runner {
  info?: UnitInfo;
  readonly #rules: Rule[];
  readonly #unit: UnitOptions;
  readonly #settings: ProcessSettings;
  readonly #listeners: RunListeners;
  readonly #causes: Causes;
  readonly #results: CheckResult[] = [];
  /** The chosen checks that have no result yet. */
  readonly #waiting = new Set<Rule>();
  readonly #tried = new Set<Rule>();
  #session?: Session;
  #isUnloadable = false;

  constructor(rules: Rule[], unit: UnitOptions, settings: ProcessSettings, listeners: RunListeners) {
    this.#rules = rules;
    this.#unit = unit;
    this.#settings = settings;
    this.#listeners = listeners;
    this.#causes = new Causes(rules);
  }

  /** A check that shows why others cannot run is among the results, whether or not it was chosen. */
  async checkAll(chosen: Rule[]): Promise<CheckResult[]> {
    // These go first, so that an Attach that hangs is waited for only once.
    const attaches = chosen.filter(({ id }) => id.endsWith('.attach.succeeds'));
    for (const check of [...attaches, ...chosen]) this.#waiting.add(check);
    for (const check of this.#waiting) {
      if (this.#listeners.signal?.aborted) break;
      const found = await this.#try(check);
      // A check that is run alone speaks for itself, unless it could only warn.
      const { breakdown } = chosen.length > 1 || check.basis === 'inferred' ? found : ({} as Partial<Found>);
      const cause = breakdown && (await this.#findCause(breakdown));
      const isBlocked = breakdown && cause && cause !== check.id;
      this.#record(
        check,
        isBlocked ? { ...blockedBy(cause, breakdown.name), milliseconds: found.milliseconds } : found,
      );
    }
    return [...this.#results, ...[...this.#waiting].map((rule) => ({ ...rule, ...CANCELLED }))];
  }

  async stop(): Promise<void> {
    const session = this.#session;
    this.#session = undefined;
    await session?.stop();
  }

  /** Runs the function's plain checks out of turn. Gives the id of one in which it breaks down too. */
  async #findCause(breakdown: Breakdown): Promise<string | undefined> {
    for (const plain of this.#causes.plainChecksOf(breakdown)) {
      if (this.#tried.has(plain) || this.#causes.shownBy(breakdown) || this.#listeners.signal?.aborted) continue;
      const found = await this.#try(plain);
      if (this.#waiting.has(plain) || this.#causes.shownBy(breakdown)) this.#record(plain, found);
    }
    return this.#causes.shownBy(breakdown);
  }

  #record(check: Rule, { breakdown: _, calls, ...verdict }: Timed): void {
    const { signal, keepsAllCalls, onResult } = this.#listeners;
    if (signal?.aborted || this.#results.some(({ id }) => id === check.id)) return;
    const result: CheckResult = { ...check, ...verdict };
    const showsCalls = keepsAllCalls || verdict.status === 'warned' || (isBad(verdict) && !verdict.blockedBy);
    if (calls && showsCalls) result.calls = calls;
    this.#waiting.delete(check);
    this.#results.push(result);
    onResult?.(result, this.#results.length, this.#results.length + this.#waiting.size);
  }

  async #try(check: Rule): Promise<Timed> {
    this.#tried.add(check);
    const untried = this.#causes.verdictUntried(check);
    if (untried) return { ...untried, milliseconds: 0 };
    const session = await this.#loaded();
    if (!session || this.#listeners.signal?.aborted) return UNLOADED;
    const began = performance.now();
    const found = await this.#check(session, check);
    if (found.breakdown) this.#causes.note(check, found, found.breakdown);
    return { ...found, milliseconds: Math.round(performance.now() - began) };
  }

  /** A device or a library that is not sound enough to load fails a check. Bad input, and a device that is not there, throw. */
  async #loaded(): Promise<Session | undefined> {
    if (this.#session || this.#isUnloadable) return this.#session;
    const began = performance.now();
    const session = new Session(this.#unit, this.#listeners);
    try {
      const info = await session.load(this.#settings);
      if (!this.info) for (const notice of info.notices) this.#listeners.onNotice?.(notice);
      this.info = info;
      this.#session = session;
    } catch (error) {
      await session.stop();
      const { calls } = session;
      const wasReached = error instanceof Fault && calls.some(({ kind }) => kind !== 'output');
      if (!wasReached && !this.info) throw error;
      this.#isUnloadable = true;
      const failure = { status: 'failed', expected: 'a unit that loads', actual: messageOf(error), calls } as const;
      const load = this.#rules.find(({ id }) => id === LOAD) as Rule;
      this.#record(load, { ...failure, milliseconds: Math.round(performance.now() - began) });
    }
    return this.#session;
  }

  async #check(session: Session, check: Rule): Promise<Found> {
    let found: Found | undefined;
    try {
      const avoid = this.#causes.avoidedIn(check);
      const { obstacle, ...verdict } = await session.operate((remote) => remote.check(check.id, avoid));
      found = { ...(verdict.blockedBy ? verdict : session.explained(verdict)), calls: session.calls };
      if (obstacle) found.breakdown = { name: obstacle, how: 'error' };
      session.traceVerdict(found);
      if (await session.operate((remote) => remote.shutDown())) return found;
      this.#causes.noteStall(check, functionName('sensor', 'startCapture'));
      await this.stop();
      return found;
    } catch (error) {
      const { calls, stuckIn: name } = session;
      const actual = messageOf(error);
      const breakdown = name ? ({ name, how: / within \d/.test(actual) ? 'hang' : 'crash' } as const) : undefined;
      await this.stop();
      // A breach says more than the crash that it led to in the shut-down.
      if (found?.status === 'failed') return { breakdown, ...found };
      return {
        status: check.basis === 'stated' ? 'failed' : 'warned',
        expected: 'no crash or hang',
        actual,
        calls,
        breakdown,
      };
    }
  }
}
