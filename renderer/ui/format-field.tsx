import type { ReactElement } from 'react';
import { FORMAT_NAMES, OUTPUT_FORMATS, type OutputFormat } from '../../formats/output-formats.ts';
import { SelectField } from './fields.tsx';

const FORMATS = FORMAT_NAMES.map((name) => [name, OUTPUT_FORMATS[name].title] as const);

export const withExtension = (stem: string, format: OutputFormat): string =>
  `${stem}.${OUTPUT_FORMATS[format].extensions[0]}`;

export function FormatField(props: { value: OutputFormat; onChange(format: OutputFormat): void }): ReactElement {
  return <SelectField label="Format" options={FORMATS} {...props} />;
}
