import { extname } from 'node:path';
import { isVirtual, isWbdi } from '../native-bridge/open-device.ts';
import type { Rpc } from '../system/rpc.ts';
import { needsWine } from '../unit/handle/prepare.ts';
import { DEFAULT_DEADLINE_SECONDS, Supervised } from '../unit/handle/supervised.ts';
import type { UnitInfo } from '../unit/protocol/info.ts';
import type { UnitOptions } from '../unit/protocol/options.ts';
import type { TraceEntry, TraceValues } from '../unit/protocol/trace-entry.ts';
import { type SensorsProcess, startSensorsProcess } from '../unit/sensors/sensors.ts';
import { Fault } from '../winbio/errors.ts';
import type { ProcessFunctions, ProcessSettings } from './process/conformance-process.ts';
import { isBad, PERSON_PATIENCE_MS, type Rule, type Verdict } from './report.ts';

const ENTRY = new URL(`./process/conformance-process${extname(import.meta.url)}`, import.meta.url);
const CALLS_KEPT = { last: 40, all: 5_000 };
/** A check may take as long as this many calls that each just meet the deadline. */
const DEADLINES_A_CHECK = 6;

export interface SessionListeners {
  /** What the person at a real sensor is to do now. */
  onPrompt?(text: string): void;
  onTrace?(entry: TraceEntry): void;
  /** Each result has its check's calls from the first on, even if it passed. */
  keepsAllCalls?: boolean;
}

let rules: Rule[] | undefined;

/** The checks live in their own process, which is started for this only once. */
export async function listRules(): Promise<Rule[]> {
  if (rules) return rules;
  const child = await Supervised.start<ProcessFunctions>(ENTRY, {}, {});
  rules = await child.remote.rules().finally(() => child.stop());
  return rules;
}

/** The checks' process, from its start until it crashes, hangs or is stopped. */
export class Session {
  /** The last calls of the latest operation. */
  calls: TraceEntry[] = [];
  readonly #options: UnitOptions;
  readonly #listeners: SessionListeners;
  readonly #unreturned = new Set<TraceEntry>();
  #process?: Supervised<ProcessFunctions>;
  #deviceLender?: SensorsProcess;
  #watchdog?: NodeJS.Timeout;
  #operations = 0;
  #operation?: TraceEntry;

  constructor(options: UnitOptions, listeners: SessionListeners) {
    this.#options = options;
    this.#listeners = listeners;
  }

  /** The innermost adapter function that has not returned. */
  get stuckIn(): string | undefined {
    return [...this.#unreturned].at(-1)?.name;
  }

  async load(settings: ProcessSettings): Promise<UnitInfo> {
    const wine = needsWine(this.#options);
    this.#deviceLender = wine && !isWbdi(this.#options) ? await startSensorsProcess() : undefined;
    const prompt = (text: string): void => {
      this.#watchdog?.refresh();
      this.#listeners.onPrompt?.(text);
    };
    this.#process = await Supervised.start(
      ENTRY,
      { prompt },
      { wine, deadline: this.#options.deadline, onTrace: (entry) => this.#take(entry) },
    );
    const remoteDevice = await this.#deviceLender?.remote.lend();
    return this.#traced((remote) => remote.load(this.#options, { ...settings, remoteDevice }));
  }

  /** Rejects with a Fault if the process ends, or if its calls all return and yet never come to an end. */
  operate<T>(call: (remote: Rpc<ProcessFunctions>) => Promise<T>): Promise<T> {
    const { deadline = DEFAULT_DEADLINE_SECONDS } = this.#options;
    const limit = DEADLINES_A_CHECK * Math.max(deadline, DEFAULT_DEADLINE_SECONDS) * 1000;
    const limitMs = limit + (isVirtual(this.#options) ? 0 : PERSON_PATIENCE_MS);
    return new Promise<T>((resolve, reject) => {
      const giveUp = (): void => reject(new Fault(`The check did not end within ${limitMs / 1000} s.`));
      this.#watchdog = deadline ? setTimeout(giveUp, limitMs) : undefined;
      this.#traced(call).then(resolve, reject);
    }).finally(() => clearTimeout(this.#watchdog));
  }

  /** Adds what the adapters looked for in vain, which is the likeliest cause. */
  explained<V extends Verdict>(verdict: V): V {
    const note = isBad(verdict) && this.#process?.misses.note();
    const field = verdict.blocked ? 'reason' : 'actual';
    return note ? { ...verdict, [field]: `${verdict[field]?.replace(/\.?$/, '.')} ${note}` } : verdict;
  }

  /** Gives the check's operation its verdict, by which a saved trace tells the errors that a check asked for. */
  traceVerdict(verdict: Verdict): void {
    const { expected, actual, reason } = verdict;
    const fields = Object.entries({ status: isBad(verdict) ? 'failed' : verdict.status, expected, actual, reason });
    if (this.#operation) this.#operation.outputs = Object.fromEntries(fields.filter(([, text]) => text)) as TraceValues;
  }

  async stop(): Promise<void> {
    await this.#process?.stop();
    await this.#deviceLender?.stop();
  }

  async #traced<T>(call: (remote: Rpc<ProcessFunctions>) => Promise<T>): Promise<T> {
    const process = this.#process as Supervised<ProcessFunctions>;
    this.calls = [];
    try {
      return await call(process.remote);
    } finally {
      await process.traced(++this.#operations);
    }
  }

  #take(entry: TraceEntry): void {
    this.#listeners.onTrace?.(entry);
    const { kind, id, milliseconds } = entry;
    if (kind === 'operation') this.#operation = entry;
    if (kind === 'operation' || kind === 'transfer') return;
    if (milliseconds === undefined && kind !== 'ioctl') this.#unreturned.add(entry);
    else this.#unreturned.delete(entry);
    const kept = CALLS_KEPT[this.#listeners.keepsAllCalls ? 'all' : 'last'];
    if (id > (this.calls.at(-1)?.id ?? 0) && this.calls.push(entry) > kept) this.calls.shift();
  }
}
