import { encodeJunit, type TestCase } from '../formats/junit.ts';
import { type CheckResult, explanation, type Report, SUITES } from './report.ts';

/** A blocked check is an error, so that a CI system does not take it for a harmless skip. JUnit has no warnings. */
function outcomeOf(result: CheckResult): TestCase['outcome'] {
  const { status, blocked, expected, actual, reason = '' } = result;
  const text = explanation(result).join('\n');
  if (status === 'failed') return { tag: 'failure', message: `Expected ${expected}. Got: ${actual}`, text };
  if (blocked) return { tag: 'error', message: reason, text };
  if (status === 'skipped') return { tag: 'skipped', message: reason };
  return status === 'warned' ? { tag: 'system-out', text: `Warning: ${text}` } : undefined;
}

export const junitXml = ({ checks, unit }: Report): string =>
  encodeJunit(
    'Ridgebench conformance',
    SUITES.map((name) => ({
      name,
      properties: { ...unit },
      cases: checks
        .filter(({ suite }) => suite === name)
        .map((result) => ({ name: result.id, seconds: result.milliseconds / 1000, outcome: outcomeOf(result) })),
    })),
  );
