import type { TraceValue, TraceValues } from '../protocol/trace-entry.ts';

export function valueText(value: TraceValue): string {
  if (typeof value !== 'object') return String(value);
  return Array.isArray(value) ? `[${value.map(valueText).join(', ')}]` : `{${fieldsText(value)}}`;
}

export const fieldsText = (values: TraceValues = {}): string =>
  Object.entries(values)
    .map(([name, value]) => `${name}: ${valueText(value)}`)
    .join(', ');

/** A struct's fields stand on lines of their own, as `format.owner`. */
export const flattened = (values: TraceValues = {}, prefix = ''): [name: string, text: string][] =>
  Object.entries(values).flatMap(([name, value]): [string, string][] =>
    typeof value === 'object' && !Array.isArray(value)
      ? flattened(value, `${prefix}${name}.`)
      : [[prefix + name, valueText(value) || '""']],
  );
