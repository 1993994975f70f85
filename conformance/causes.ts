// One broken function brings down many checks. This finds the check that shows it best, so that it is reported once.
import type { Rule, Verdict } from './report.ts';
import { isAbout } from './rule.ts';

/** A function that ended the unit's process, or whose error left a check with nowhere to go. */
export interface Breakdown {
  /** Such as `EngineAdapterAttach`. */
  name: string;
  how: 'crash' | 'hang' | 'error';
}

/** The checks that make a call just as Windows does. */
const PLAIN = /\.(succeeds|attach\.again|no-formats)$/;
const ACTIVATIONS = /^sequence\.activation\./;
/** A function that breaks only now and then is left alone after four times, or after two hangs, which cost more. */
const STRIKES = { crash: 1, error: 1, hang: 2, out: 4 };

export const blockedBy = (id: string, name: string): Verdict => ({
  status: 'skipped',
  blocked: true,
  blockedBy: id,
  reason: `It needs ${name}, which broke down: see ${id}.`,
});

export class Causes {
  readonly #rules: Rule[];
  readonly #strikes: (Breakdown & { check: Rule })[] = [];
  /** Functions that broke down in a plain call, each with the id of its check. */
  readonly #broken: Record<string, string> = {};

  constructor(rules: Rule[]) {
    this.#rules = rules;
  }

  /** The checks that would show whether the function is broken for good. */
  plainChecksOf({ name }: Breakdown): Rule[] {
    const isPlain = (rule: Rule): boolean =>
      (PLAIN.test(rule.id) && isAbout(rule, name)) || (name.endsWith('Activate') && ACTIVATIONS.test(rule.id));
    return this.#rules.filter(isPlain);
  }

  note(check: Rule, { blocked }: Verdict, breakdown: Breakdown): void {
    if (this.plainChecksOf(breakdown).includes(check)) this.#broken[breakdown.name] ??= check.id;
    // An error that did not block the check may be one that it asked for.
    else if (blocked || breakdown.how !== 'error') this.#strikes.push({ ...breakdown, check });
  }

  /** A capture that does not end costs as much as a hang. */
  noteStall(check: Rule, name: string): void {
    this.#strikes.push({ name, how: 'hang', check });
  }

  /**
   * The functions that `check` must not call, each with the id of the check that showed why. Strikes in a function's
   * own checks count apart, so that those get their turn however many others it has brought down.
   */
  avoidedIn(check: Rule): Record<string, string | undefined> {
    const avoided: Record<string, string> = {};
    for (const { name } of this.#strikes) {
      const alike = this.#strikes.filter((s) => s.name === name && isAbout(s.check, name) === isAbout(check, name));
      if (alike.reduce((sum, { how }) => sum + STRIKES[how], 0) >= STRIKES.out) avoided[name] = alike[0].check.id;
    }
    return { ...avoided, ...this.#broken };
  }

  /** Once an adapter cannot be attached, only the driver is left to check. */
  verdictUntried({ suite }: Rule): Verdict | undefined {
    const [name, id] = Object.entries(this.#broken).find(([broken]) => broken.endsWith('Attach')) ?? [];
    return name && id && suite !== 'wbdi' ? blockedBy(id, name) : undefined;
  }

  /** The id of the check in which the function broke down in a plain call, if it did. */
  shownBy({ name }: Breakdown): string | undefined {
    return this.#broken[name];
  }
}
