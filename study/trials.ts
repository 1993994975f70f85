import type { Viewing } from '../unit/protocol/viewing.ts';
import { Fault } from '../winbio/errors.ts';
import type { StorageRecord } from '../winbio/slot.ts';
import { Answer, Answers, answerOf, type Batch, batchOf, type Pair } from './answers.ts';
import type { Journal } from './journal.ts';
import { beginStage, type Watch } from './progress.ts';
import type { Scored } from './protocol.ts';
import type { EnrollmentOutcome } from './samples.ts';
import { spotCheck } from './spot-check.ts';
import { shareOut } from './threads.ts';
import { type Enrolled, Mishap, NoLineup, type TrialUnit } from './trial-unit.ts';

export type Entry =
  Batch | { lost: number; problem: string } | { spoilt: number; problem: string } | { noLineup: string };

/** The engine failed on every sample, so the fault is not with them. */
export class Hopeless extends Fault {}

/** An engine that fails on this many samples before it has answered for any will never answer. */
const HOPELESS_AFTER = 20;
/** A line-up is checked at its end, and before that after these numbers of probes, so that few are wasted. */
const EARLY_CHECKS = [32, 256];

/** The calls that a study makes of a vendor's engine, and what it has answered so far. */
export class Trials {
  answers: Answers;
  enrollments: Enrolled[] = [];
  /** What the engine did on each sample that it did not survive. */
  readonly lost = new Map<number, string>();
  /** The same for each finger whose template it did not survive. */
  readonly spoilt = new Map<number, string>();
  /** Why each pair takes a capture of its own, if it does. */
  noLineup?: string;
  checked = 0;
  journal: Journal<Entry> = () => {};
  readonly #units: TrialUnit[];
  /** The reference engine's, on the same split. */
  readonly #scored: Scored;
  readonly #watch: Watch;
  #hasAnswered = false;

  constructor(units: TrialUnit[], scored: Scored, watch: Watch) {
    this.#units = units;
    this.#scored = scored;
    this.#watch = watch;
    this.answers = new Answers(scored.protocol);
  }

  get outcomes(): EnrollmentOutcome[] {
    return this.enrollments.map(({ outcome }, finger) => (this.spoilt.has(finger) ? 'failed' : outcome));
  }

  get enrolled(): number[] {
    return this.outcomes.flatMap((outcome, finger) => (outcome === 'failed' ? [] : [finger]));
  }

  readonly take = (entry: Entry): void => {
    if ('lost' in entry) this.lost.set(entry.lost, entry.problem);
    else if ('spoilt' in entry) this.spoilt.set(entry.spoilt, entry.problem);
    else if ('answers' in entry) this.answers.add(entry);
    else [this.noLineup, this.answers] = [entry.noLineup, new Answers(this.#scored.protocol)];
  };

  async run(engine: string): Promise<void> {
    const records = await this.#enrollAll(`Enrolling with ${engine}`);
    this.#hasAnswered = this.answers.verifyMs.length > 0;
    try {
      if (!this.noLineup) await this.#byLineup(`Verifying with ${engine}`, records);
    } catch (error) {
      this.#watch.signal?.throwIfAborted();
      if (!(error instanceof NoLineup)) throw error;
      this.#note({ noLineup: error.message });
    }
    if (this.noLineup) await this.#pairByPair(`Verifying with ${engine}, a capture for each pair`);
    if (!this.#hasAnswered && this.lost.size) throw this.#hopeless();
  }

  /** Templates are kept in no journal, so a study that goes on enrolls again. */
  async #enrollAll(stage: string): Promise<(StorageRecord | undefined)[]> {
    const { fingers } = this.#scored.protocol;
    const advance = beginStage(this.#watch, stage, fingers.length);
    return shareOut(this.#units, [...fingers.keys()], async (unit, finger) => {
      this.enrollments[finger] = await this.#enroll(unit, finger);
      this.#hasAnswered ||= this.enrollments[finger].rejections.size > 0;
      advance();
      return unit.holds(finger) ? unit.record(finger) : undefined;
    });
  }

  async #enroll(unit: TrialUnit, finger: number): Promise<Enrolled> {
    const { impressions, starts } = this.#scored.protocol;
    for (;;) {
      const offered = impressions[finger].filter((one) => starts[one + 1] === starts[one] && !this.lost.has(one));
      const enrolled = await unit.enroll(finger, offered).catch((error) => this.#lose(error));
      if (enrolled) return enrolled;
    }
  }

  /** Each probe is accepted once, and verified against every finger. */
  async #byLineup(stage: string, stored: (StorageRecord | undefined)[]): Promise<void> {
    const { enrolled, answers } = this;
    const records = enrolled.flatMap((finger) => stored[finger] ?? []);
    if (records.length < enrolled.length) throw new NoLineup('its templates cannot be read from storage.');
    if (enrolled.length === 0) return;
    const isDone = (probe: number): boolean => answers.at(probe, enrolled[0]) !== Answer.PENDING;
    const left = (end?: number): number[] =>
      answers.probes.slice(0, end).filter((probe) => !isDone(probe) && !this.lost.has(probe));
    const { length } = answers.probes;
    const advance = beginStage(
      this.#watch,
      stage,
      length * enrolled.length,
      (length - left().length) * enrolled.length,
    );
    for (const end of [...EARLY_CHECKS.filter((count) => 4 * count <= length), length]) {
      if (end < length && left(end).length === 0) continue;
      await shareOut(this.#units, left(end), async (unit, probe) => {
        await this.#view(unit, probe, enrolled, records).catch((error) => this.#lose(error));
        advance(enrolled.length);
      });
      const { misses, matches } = spotCheck(answers, answers.probes.filter(isDone), this.enrolled, this.#scored);
      await shareOut(this.#units, misses, (unit, pair) => this.#check(pair, this.#verify(unit, pair)));
      // Another line-up takes another process, which has learnt nothing.
      const anew = [...records];
      await shareOut(this.#units, matches, (unit, pair) =>
        this.#check(pair, unit.view(pair[0], anew, [enrolled.indexOf(pair[1])])),
      );
    }
  }

  async #view(unit: TrialUnit, probe: number, enrolled: number[], records: StorageRecord[]): Promise<void> {
    const { fingerOf, fingers } = this.#scored.protocol;
    // Its own finger comes last, as a match is what may change an engine.
    const isOwn = (number: number): number => Number(enrolled[number] === fingerOf[probe]);
    const numbers = [...enrolled.keys()]
      .filter((number) => !this.spoilt.has(enrolled[number]))
      .sort((a, b) => isOwn(a) - isOwn(b));
    const order = numbers.map((number) => enrolled[number]);
    const view = (): Promise<Viewing> => unit.view(probe, records, numbers);
    try {
      this.#note(batchOf(probe, order, fingers.length, await view()));
      this.#hasAnswered = true;
    } catch (error) {
      if (!(error instanceof Mishap) || error.verifies === 0) throw error;
      const finger = order[Math.min(error.verifies, order.length) - 1];
      if (await this.#blamesTemplate(unit, error, finger)) return this.#view(unit, probe, enrolled, records);
      if (error.verifies === 1) throw error;
      // The line-up is to blame, and not the sample, if the pair passes alone and the line-up fails again.
      await this.#verify(unit, [probe, finger]);
      await view().catch((again) => {
        throw again instanceof Mishap
          ? new NoLineup(`it does not verify a feature set twice. ${again.message}`)
          : again;
      });
      throw error;
    }
  }

  /** Gives a finger up if the engine also fails on it with the finger's own sample, and passes this one elsewhere. */
  async #blamesTemplate(unit: TrialUnit, { sample, message, verifies }: Mishap, finger: number): Promise<boolean> {
    const passes = (pair: Pair): Promise<boolean> =>
      this.#verify(unit, pair).then(Boolean, (error) => (error instanceof Mishap ? false : Promise.reject(error)));
    const own = [...this.enrollments[finger].rejections].find(([, detail]) => !detail)?.[0];
    const other = this.enrolled.findLast((one) => one !== finger);
    if (this.spoilt.has(finger)) return true;
    if (verifies === 0 || own === undefined || other === undefined) return false;
    if ((await passes([own, finger])) || !(await passes([sample, other]))) return false;
    this.#note({ spoilt: finger, problem: message });
    return true;
  }

  async #check([probe, finger]: Pair, asked: Promise<Viewing>): Promise<void> {
    const { samples, fingers } = this.#scored.protocol;
    const alone = await asked.catch((error) => this.#lose(error));
    if (!alone) return;
    this.checked++;
    if ((alone.matches[0] === true) !== (this.answers.at(probe, finger) === Answer.MATCH))
      throw new NoLineup(
        `it gave another answer for ${samples[probe].name} against ${fingers[finger]} when one capture served many fingers.`,
      );
  }

  /** Each finger is alone in a unit, and each pair has a capture of its own. */
  async #pairByPair(stage: string): Promise<void> {
    const { enrolled, answers } = this;
    const { probes } = answers;
    const { fingerOf } = this.#scored.protocol;
    const left = enrolled.filter((finger) => answers.at(probes[0], finger) === Answer.PENDING);
    const [total, done] = [enrolled.length, enrolled.length - left.length].map((count) => count * probes.length);
    const advance = beginStage(this.#watch, stage, total, done);
    await shareOut(this.#units, left, async (unit, finger) => {
      const batch: Batch = { finger, answers: '', rejections: [], verifyMs: [] };
      for (const probe of probes) {
        const blame = async (error: unknown): Promise<undefined> =>
          error instanceof Mishap && (await this.#blamesTemplate(unit, error, finger)) ? undefined : this.#lose(error);
        const isWanted = !this.lost.has(probe) && !this.spoilt.has(finger);
        const viewing = isWanted && (await this.#verify(unit, [probe, finger]).catch(blame));
        batch.answers += answerOf(viewing ? viewing.matches[0] : null);
        advance();
        if (!viewing) continue;
        this.#hasAnswered = true;
        if (viewing.rejectDetail) batch.rejections.push([probe, viewing.rejectDetail]);
        if (fingerOf[probe] === finger) batch.verifyMs.push(viewing.verifyMs);
      }
      this.#note(batch);
    });
  }

  /** In a unit that has matched nothing yet, so that the engine has nothing to have learnt from. */
  async #verify(unit: TrialUnit, [probe, finger]: Pair): Promise<Viewing> {
    if (!unit.holds(finger)) await this.#enroll(unit, finger);
    return unit.verify(probe, finger);
  }

  #lose(error: unknown): undefined {
    if (!(error instanceof Mishap)) throw error;
    this.#note({ lost: error.sample, problem: error.message });
    if (!this.#hasAnswered && this.lost.size >= HOPELESS_AFTER) throw this.#hopeless();
  }

  #hopeless(): Hopeless {
    const first = Math.min(...this.lost.keys());
    const { name } = this.#scored.protocol.samples[first];
    return new Hopeless(
      `The engine has failed on sample after sample, and verified none. On ${name}: ${this.lost.get(first)}`,
    );
  }

  #note(entry: Entry): void {
    this.take(entry);
    this.journal(entry);
  }
}
