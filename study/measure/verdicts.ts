import { encodeJunit } from '../../formats/junit.ts';
import { figureNamed, figureText } from './figures.ts';
import type { Figures, FigureVerdict, Measured } from './result.ts';

export interface Limit {
  /** The figure's. */
  name: string;
  min?: number;
  max?: number;
  /** Why this run can give no verdict on it. */
  doubt?: string;
  /** A production line must not pass a part on a figure that nobody measured. */
  isRequired?: boolean;
}

export const YARDSTICK = 'These verdicts are a yardstick, and never a certification.';

function rangeText({ min, max }: Limit, unit: string): string {
  if (min === undefined) return `at most ${figureText(max ?? Infinity, unit)}`;
  return max === undefined ? `at least ${figureText(min, unit)}` : `${figureText(min)} to ${figureText(max, unit)}`;
}

export function verdictOn(figures: Figures, limit: Limit): FigureVerdict {
  const { name, min, max, doubt, isRequired } = limit;
  const { title = name, unit = '', needs, of } = figureNamed(name) ?? {};
  const value = of?.(figures) ?? null;
  const judged = { name, min, max, value, requirement: `${title}: ${rangeText(limit, unit)}` };
  if (value === null)
    return { ...judged, verdict: isRequired ? 'not met' : 'not proven', evidence: `Not measured: it needs ${needs}.` };
  if (doubt) return { ...judged, verdict: 'not proven', evidence: doubt };
  const isMet = value >= (min ?? -Infinity) && value <= (max ?? Infinity);
  return { ...judged, verdict: isMet ? 'met' : 'not met', evidence: figureText(value, unit) };
}

const TAGS = { met: 'system-out', 'not met': 'failure', 'not proven': 'skipped' } as const;

export const junitOf = ({ target, source, limits, verdicts }: Measured): string =>
  encodeJunit('Ridgebench measurement', [
    {
      name: target,
      properties: { source, limits: limits ?? 'none', note: YARDSTICK },
      cases: verdicts.map(({ name, requirement, verdict, evidence }) => {
        const text = `${requirement}. ${evidence}`;
        return { name, outcome: { tag: TAGS[verdict], ...(verdict === 'met' ? { text } : { message: text }) } };
      }),
    },
  ]);
