import { type ReactElement, useState } from 'react';
import type { Reading } from '../../bench/api/reading.ts';
import type { InspectedImage } from '../../formats/inspection.ts';
import type { Size } from '../../formats/read-options.ts';
import { NumberField, SelectField } from '../ui/fields.tsx';

interface Props {
  value: Reading;
  onChange(change: Reading): void;
  /** The image as it was read, which shows what each empty field stands for. */
  found?: InspectedImage;
  disabled?: boolean;
}

/** Takes back all that these fields set. */
export const NO_READING: Reading = {
  raw: undefined,
  offset: undefined,
  depth: undefined,
  byteOrder: undefined,
  signed: undefined,
  radix: undefined,
  forceDpi: undefined,
};

const AUTO = 'Auto';
const ORDERS = { little: 'Low first', big: 'High first' };
const signName = (isSigned: boolean): string => (isSigned ? 'Signed' : 'Unsigned');
const auto = (found?: string | number): string => (found === undefined ? AUTO : `${AUTO}: ${found}`);

/** What the user may say about files of bare pixels. */
export function ReadingFields({ value, onChange, found, disabled }: Props): ReactElement {
  const { byteOrder, signed, depth, offset } = found?.reading ?? {};
  // A size counts only once it has both sides.
  const [sides, setSides] = useState<Partial<Size>>(value.raw ?? {});
  const side = (name: 'width' | 'height') => ({
    min: 1,
    disabled,
    placeholder: auto(found?.[name]),
    required: Boolean(sides.width ?? sides.height),
    value: sides[name],
    onChange(length?: number): void {
      const changed: typeof sides = { ...sides, [name]: length };
      const { width, height } = changed;
      setSides(changed);
      onChange({ raw: width && height ? { width, height } : undefined });
    },
  });
  return (
    <>
      <div className="columns">
        <NumberField label="Frame width" {...side('width')} />
        <NumberField label="Frame height" {...side('height')} />
      </div>
      <div className="columns">
        <NumberField
          label="Depth, bits"
          min={1}
          max={32}
          disabled={disabled}
          placeholder={auto(depth)}
          value={value.depth}
          onChange={(depth) => onChange({ depth })}
        />
        <SelectField
          label="Byte order"
          disabled={disabled}
          options={[['', auto(byteOrder && ORDERS[byteOrder])], ...Object.entries(ORDERS)]}
          value={String(value.byteOrder ?? '')}
          onChange={(order) => onChange({ byteOrder: order === 'little' || order === 'big' ? order : undefined })}
        />
      </div>
      <div className="columns">
        <NumberField
          label="Header to skip"
          min={0}
          disabled={disabled}
          placeholder={auto(offset)}
          value={value.offset}
          onChange={(offset) => onChange({ offset })}
        />
        <SelectField
          label="Sign"
          disabled={disabled}
          options={[['', auto(signed === undefined ? signed : signName(signed))], signName(false), signName(true)]}
          value={value.signed === undefined ? '' : signName(value.signed)}
          onChange={(name) => onChange({ signed: name ? name === signName(true) : undefined })}
        />
      </div>
      <div className="columns">
        <SelectField
          label="Numbers in text"
          disabled={disabled}
          options={[
            ['', AUTO],
            ['10', 'Decimal'],
            ['16', 'Hexadecimal'],
          ]}
          value={String(value.radix ?? '')}
          onChange={(radix) => onChange({ radix: radix === '10' ? 10 : radix === '16' ? 16 : undefined })}
        />
        <NumberField
          label="Force dpi"
          min={100}
          max={4000}
          disabled={disabled}
          placeholder="As tagged"
          value={value.forceDpi}
          onChange={(forceDpi) => onChange({ forceDpi })}
        />
      </div>
    </>
  );
}

/** The same, folded away until one of them is set. */
export function FoldedReadingFields(props: Props): ReactElement {
  const [isOpen] = useState(Object.keys(NO_READING).some((key) => props.value[key as keyof Reading] !== undefined));
  return (
    <details open={isOpen}>
      <summary>Raw frames and wrong tags</summary>
      <div className="stack">
        <ReadingFields {...props} />
      </div>
    </details>
  );
}
