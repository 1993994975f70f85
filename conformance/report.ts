// What a run gives, as plain data.
import type { TraceEntry } from '../unit/protocol/trace-entry.ts';

export const SUITES = ['sensor', 'engine', 'storage', 'wbdi', 'sequence', 'secure'] as const;
export type Suite = (typeof SUITES)[number];

export const STATUSES = ['passed', 'failed', 'warned', 'skipped'] as const;
export type Status = (typeof STATUSES)[number];

export type Evidence = 'documented' | 'observed' | 'inferred';

export interface Rule {
  /** Such as `engine.attach.twice`: the suite, the function, the case. It never changes. */
  id: string;
  suite: Suite;
  /** It ends with its evidence, in brackets. */
  rule: string;
  /** Microsoft's page that the rule rests on, or that comes nearest. */
  page: string;
  evidence: Evidence;
  /** Whether it can fail. `stated` stands for documented and observed alike, and an inferred rule only warns. */
  basis: 'stated' | 'inferred';
}

export interface Verdict {
  status: Status;
  expected?: string;
  actual?: string;
  /** Why it was skipped. */
  reason?: string;
  /** It was skipped because the unit broke down on the way to the rule. */
  blocked?: boolean;
  /** The id of the check that shows the cause, where one does. */
  blockedBy?: string;
}

export interface CheckResult extends Rule, Verdict {
  milliseconds: number;
  /** The last calls before a failure, a warning or a breakdown. */
  calls?: TraceEntry[];
}

export interface Report {
  version: 1;
  /** No check failed or was blocked, and the run was not cancelled. */
  ok: boolean;
  cancelled: boolean;
  /** The names of the device and the three adapters. Absent when the unit did not load. */
  unit?: Record<'device' | 'sensor' | 'engine' | 'storage', string>;
  summary: Record<Status, number>;
  milliseconds: number;
  checks: CheckResult[];
}

export const NOT_CERTIFICATION = "Passing these checks is not Microsoft's certification.";

/** How long a person at a real sensor has for one touch. */
export const PERSON_PATIENCE_MS = 60_000;

/** Whether a device with these capabilities matches or stores on its chip. */
export const isChip = (capabilities = ''): boolean => /MATCHING|DATABASE/.test(capabilities);

export const isBad = ({ status, blocked }: Verdict): boolean => status === 'failed' || Boolean(blocked);

/** The outcome of a run, in a sentence. */
export function verdictOf({ ok, cancelled, summary, checks, milliseconds }: Report): string {
  const blocked = checks.filter((result) => result.blocked).length;
  const counts = STATUSES.map((status) => `${summary[status]} ${status}`).join(', ');
  const outcome = cancelled ? 'Cancelled' : !ok ? 'Failed' : summary.passed ? 'Passed' : 'Nothing failed or passed';
  const breakdowns = blocked ? ` (${blocked} because the unit broke down)` : '';
  return `${outcome}: ${counts}${breakdowns}, in ${(milliseconds / 1000).toFixed(1)} s.`;
}

export const countStatuses = (results: readonly Verdict[]): Record<Status, number> =>
  Object.fromEntries(
    STATUSES.map((status) => [status, results.filter((result) => result.status === status).length]),
  ) as Record<Status, number>;

const listed = (values: TraceEntry['args'] = {}): string =>
  Object.entries(values)
    .map(([name, value]) => `${name}: ${typeof value === 'object' ? JSON.stringify(value) : value}`)
    .join(', ');

/** A call on one line, indented under its caller. */
export function callLine({ kind, name, args, result, outputs, depth, milliseconds }: TraceEntry): string {
  const indent = '  '.repeat(Math.max(depth - 1, 0));
  if (kind === 'output') return `${indent}printed: ${name}`;
  const ending = milliseconds === undefined ? 'did not return' : result;
  return `${indent}${name}(${listed(args)}) -> ${ending}${listed(outputs) && ` { ${listed(outputs)} }`}`;
}

/** All that explains a check that did not pass, with at most `callCount` of its calls. */
export function explanation(result: CheckResult, callCount = Number.POSITIVE_INFINITY): string[] {
  const { rule, expected, actual, reason, page, calls = [] } = result;
  return [
    rule,
    ...(reason ? [`skipped:  ${reason}`] : [`expected: ${expected}`, `got:      ${actual}`]),
    `see:      ${page}`,
    ...calls.slice(-callCount).map((call, i) => `${i ? '      ' : 'calls:'}    ${callLine(call)}`),
  ];
}
