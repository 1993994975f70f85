// JUnit XML, as CI systems read it.

export interface TestCase {
  name: string;
  seconds?: number;
  /** Absent for a plain pass. `system-out` is a pass with something to read. */
  outcome?: { tag: 'failure' | 'error' | 'skipped' | 'system-out'; message?: string; text?: string };
}

export interface TestSuite {
  name: string;
  properties: Record<string, string | number>;
  cases: TestCase[];
}

/** XML 1.0 has no way to hold most control characters, so they are spelled out. */
const asText = (text: string): string =>
  text
    .replace(/(?![\t\n])[\p{Cc}\p{Cs}\ufffe\uffff]/gu, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, '0')}`)
    .replace(/[&<>"]/g, (c) => `&#${c.charCodeAt(0)};`);

function element(name: string, attributes: Record<string, string | number>, content = ''): string {
  const listed = Object.entries(attributes).map(([key, value]) => ` ${key}="${asText(String(value))}"`);
  return `<${name}${listed.join('')}${content ? `>${content}</${name}>` : '/>'}`;
}

const nested = (children: string[]): string => `\n${children.join('\n')}\n`;

function totals(cases: TestCase[]): Record<string, number> {
  const count = (tag: string): number => cases.filter(({ outcome }) => outcome?.tag === tag).length;
  const time = Number(cases.reduce((sum, { seconds = 0 }) => sum + seconds, 0).toFixed(6));
  return { tests: cases.length, failures: count('failure'), errors: count('error'), skipped: count('skipped'), time };
}

const caseOf = (classname: string, { name, seconds = 0, outcome }: TestCase): string =>
  element(
    'testcase',
    { classname, name, time: seconds },
    outcome &&
      element(
        outcome.tag,
        outcome.message === undefined ? {} : { message: outcome.message },
        asText(outcome.text ?? ''),
      ),
  );

/** A suite without cases is left out. */
export function encodeJunit(title: string, suites: TestSuite[]): string {
  const written = suites
    .filter(({ cases }) => cases.length > 0)
    .map(({ name, properties, cases }) => {
      const listed = Object.entries(properties).map(([name, value]) => element('property', { name, value }));
      const content = [element('properties', {}, listed.join('')), ...cases.map((one) => caseOf(name, one))];
      return element('testsuite', { name, ...totals(cases) }, nested(content));
    });
  const root = element('testsuites', { name: title, ...totals(suites.flatMap(({ cases }) => cases)) }, nested(written));
  return `<?xml version="1.0" encoding="UTF-8"?>\n${root}\n`;
}
