import { type CheckResult, explanation, isBad, type Report, SUITES } from './report.ts';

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

/** A blocked check is an error, so that a CI system does not take it for a harmless skip. JUnit has no warnings. */
function outcomeOf(result: CheckResult): string {
  const { status, blocked, expected, actual, reason = '' } = result;
  const text = asText(explanation(result).join('\n'));
  if (status === 'failed') return element('failure', { message: `Expected ${expected}. Got: ${actual}` }, text);
  if (blocked) return element('error', { message: reason }, text);
  if (status === 'skipped') return element('skipped', { message: reason });
  return status === 'warned' ? element('system-out', {}, `Warning: ${text}`) : '';
}

const totals = (results: CheckResult[]) => ({
  tests: results.length,
  failures: results.filter(({ status }) => status === 'failed').length,
  errors: results.filter(({ blocked }) => blocked).length,
  skipped: results.filter((result) => result.status === 'skipped' && !isBad(result)).length,
  time: results.reduce((sum, { milliseconds }) => sum + milliseconds, 0) / 1000,
});

export function junitXml({ checks, unit }: Report): string {
  const properties = Object.entries(unit ?? {}).map(([name, value]) => element('property', { name, value }));
  const suites = SUITES.flatMap((name) => {
    const results = checks.filter(({ suite }) => suite === name);
    const cases = results.map((result) =>
      element('testcase', { classname: name, name: result.id, time: result.milliseconds / 1000 }, outcomeOf(result)),
    );
    const content = nested([element('properties', {}, properties.join('')), ...cases]);
    return results.length ? [element('testsuite', { name, ...totals(results) }, content)] : [];
  });
  const root = element('testsuites', { name: 'Ridgebench conformance', ...totals(checks) }, nested(suites));
  return `<?xml version="1.0" encoding="UTF-8"?>\n${root}\n`;
}
