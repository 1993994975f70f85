import { setTimeout as sleep } from 'node:timers/promises';
import type { Link } from '../../system/link.ts';
import { connectRpc, type Rpc } from '../../system/rpc.ts';
import { Fault } from '../../winbio/errors.ts';
import type { TraceEntry } from '../protocol/trace-entry.ts';
import { type Launched, launch } from './launch.ts';
import { Misses } from './misses.ts';
import { TraceReader } from './trace-reader.ts';

/** Windows Hello must show a result within 2 seconds, so no sound call comes near this. */
export const DEFAULT_DEADLINE_SECONDS = 10;
const WATCH_MS = 100;
const EXIT_WAIT_MS = 5_000;
/** A grandchild may hold the pipes open for ever, and Wine's server does. */
const DRAIN_WAIT_MS = 1_000;
const STOPPED_DRAIN_WAIT_MS = 50;
/** Wine reports a crash in words, and then may wait for a debugger that never comes. */
const WINE_CRASH = /wine: Unhandled (.+?) (at address|in 64-bit code)/;

export interface Supervision {
  wine?: boolean;
  /** Seconds that one call into a vendor's code may take. 0 lifts the limit, for work under a debugger. */
  deadline?: number;
  /** Gets each entry when its call begins, and again when it ends. */
  onTrace?(entry: TraceEntry): void;
}

const running = new Set<Launched>();
process.on('exit', () => {
  for (const child of running) child.kill();
});

const atMost = (milliseconds: number, promise: Promise<unknown>): Promise<unknown> =>
  Promise.race([promise, sleep(milliseconds, undefined, { ref: false })]);

/** A child process whose crash, hang or exit becomes a Fault that names the call it was in. */
export class Supervised<Remote extends object> {
  /** Its calls reject with the Fault if the process ends. */
  readonly remote: Rpc<Remote>;
  /** Resolves when the process has gone, with the Fault unless it was stopped. */
  readonly ended: Promise<Fault | undefined>;
  readonly misses = new Misses();
  readonly #child: Launched;
  readonly #reader: TraceReader;
  #link?: Link;
  #stopping = false;
  #gone = false;
  #onOperation = (): void => {};

  /**
   * `module` calls `serveParent`, and may call `local` in turn. A process that ends before it has linked gets a second try,
   * because Windows builds of Node before 24.16 crash now and then as they connect.
   */
  static async start<Remote extends object>(
    module: URL,
    local: object,
    supervision: Supervision,
    tries = 2,
  ): Promise<Supervised<Remote>> {
    const { child, invitation } = await launch(module, supervision);
    const supervised = new Supervised<Remote>(child, invitation.accepted, local, supervision);
    await Promise.race([invitation.accepted, supervised.ended]);
    invitation.withdraw();
    return supervised.#link || tries === 1 ? supervised : Supervised.start(module, local, supervision, tries - 1);
  }

  private constructor(
    child: Launched,
    linked: Promise<Link>,
    local: object,
    { deadline = DEFAULT_DEADLINE_SECONDS, onTrace }: Supervision,
  ) {
    running.add(child);
    this.#child = child;
    const printed: string[] = [];
    let wineCrash: string | undefined;
    this.#reader = new TraceReader((entry) => {
      if (entry.kind === 'output' && !this.#link) printed.push(entry.name);
      if (entry.kind === 'output') wineCrash ??= WINE_CRASH.exec(entry.name)?.[1];
      if (wineCrash) child.kill();
      this.misses.take(entry, () => this.#reader.stack);
      onTrace?.(entry);
      if (entry.kind === 'operation') this.#onOperation();
    });
    const drained = Promise.allSettled([this.#reader.read(child.stdout), this.#reader.read(child.stderr)]);

    void linked.then((link) => {
      this.#link = link;
    });
    let failure: Fault | undefined;
    const rejectCalls = (): unknown => this.remote.$rejectPendingCalls(({ reject }) => reject(failure));
    this.remote = connectRpc<Remote, object>(
      {
        send: (message) => (failure ? rejectCalls() : void linked.then((link) => link.send(message))),
        onMessage: (listener) => void linked.then((link) => link.onMessage(listener)),
      },
      local,
    );

    // Ticks are counted, not clock time, so that a stall of this process is not blamed on the child.
    let watched: { call?: TraceEntry; ticks: number } = { ticks: 0 };
    let hungAfter = 0;
    const watch = setInterval(() => {
      const call = this.#reader.stack.find(({ vendor }) => vendor);
      watched = { call, ticks: call && call === watched.call ? watched.ticks + 1 : 0 };
      // Loading is mostly the bench's own work, so a short deadline does not apply to it.
      const limit = call?.kind === 'library' ? Math.max(deadline, DEFAULT_DEADLINE_SECONDS) : deadline;
      if (deadline > 0 && watched.ticks * WATCH_MS >= limit * 1000) hungAfter ||= limit;
      if (hungAfter) child.kill();
    }, WATCH_MS);

    this.ended = child.ended.then(async (ending) => {
      clearInterval(watch);
      running.delete(child);
      await atMost(this.#stopping ? STOPPED_DRAIN_WAIT_MS : DRAIN_WAIT_MS, drained);
      child.stdout.destroy();
      child.stderr.destroy();
      const how = hungAfter ? `did not return within ${hungAfter} s` : wineCrash ? `crashed (${wineCrash})` : ending;
      const reason = printed.find((line) => /error/i.test(line));
      failure = new Fault(explainEnd(this.#reader.stack, how) + (reason ? ` ${reason}` : ''));
      this.#gone = true;
      this.#onOperation();
      this.#link?.close();
      rejectCalls();
      return this.#stopping ? undefined : failure;
    });
  }

  get alive(): boolean {
    return !this.#gone;
  }

  /** Answers overtake the trace, which comes by another way. This waits until it shows `count` operations as ended. */
  async traced(count: number): Promise<void> {
    while (this.#reader.operations < count && !this.#gone) {
      await new Promise<void>((resolve) => {
        this.#onOperation = resolve;
      });
    }
  }

  /** Hangs up, and kills the process if it does not end by itself. */
  async stop(): Promise<void> {
    this.#stopping = true;
    this.#link?.close();
    if (this.#link) await atMost(EXIT_WAIT_MS, this.ended);
    if (running.has(this.#child)) this.#child.kill();
    await this.ended;
  }
}

function explainEnd(stack: TraceEntry[], how: string): string {
  const call = stack.findLast(({ kind }) => kind !== 'operation');
  if (!call) return `The unit's process ${how}.`;
  return call.kind === 'library'
    ? `The adapter library ${how} while it was being loaded.`
    : `The ${call.kind} adapter ${how} in ${call.name}.`;
}
