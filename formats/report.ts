import { InputError } from '../winbio/errors.ts';
import type { CType, Struct } from '../winbio/struct.ts';
import type { Decoded } from './decoded.ts';
import type { Finding, InspectedField, MinutiaeView } from './inspection.ts';
import { partOf } from './limits.ts';
import { decodePicture, type Picture } from './pictures/index.ts';
import type { LayoutOption, ReadOptions } from './read-options.ts';
import { plausibleDpi } from './resolution.ts';
import { hex } from './text.ts';

/** What each field means: a fixed text, or one that depends on the value. */
export type Meanings<T> = { [K in keyof T]: string | ((value: T[K]) => string) };

/** A struct as it was found in the file. */
export interface Section<T> {
  value: T;
  end: number;
  warn(field: keyof T, message: string): void;
  /** Warns unless the field has one of these values. */
  expect(field: keyof T, ...allowed: number[]): void;
  /** The error to throw when this field makes the rest unreadable. */
  damage(field: keyof T, message: string): InputError;
}

// Numbers that are bit masks or codes read better in hex.
const SHOWN_IN_HEX = /flags|fields|version|identifier|hresult|owner|^type$|purpose|capture(date|time)/i;

/** The most views with the most minutiae come to 67,000. */
const MAX_FIELDS = 100_000;

const capitalised = (name: string): string => name[0].toUpperCase() + name.slice(1);

export interface Reader {
  format: string;
  /** What the report is of, where that is not the whole file. */
  bytes?: Uint8Array;
  /** The options that bear on this file. */
  takes?: LayoutOption[];
  read(report: Report): void;
}

/** Collects what a reader finds as it walks through a file. */
export class Report {
  readonly bytes: Uint8Array;
  readonly options: ReadOptions;
  readonly fields: InspectedField[] = [];
  readonly findings: Finding[] = [];
  /** Decoded on demand, since most callers want only the first. */
  readonly images: (() => Decoded)[] = [];
  readonly minutiae: MinutiaeView[] = [];
  note?: string;
  bir?: Uint8Array;

  constructor(bytes: Uint8Array, options: ReadOptions = {}) {
    this.bytes = bytes;
    this.options = options;
  }

  read<T>(layout: Struct<T>, offset: number, meanings: Meanings<NoInfer<T>>, group = layout.name): Section<T> {
    if (this.fields.length > MAX_FIELDS) throw new InputError(`it is over the limit of ${MAX_FIELDS} fields`);
    const value = layout.decode(partOf(this.bytes, offset, layout.size, group));
    for (const field of layout.fields) {
      const key = field.name as keyof T;
      const meaning = meanings[key];
      this.fields.push({
        group,
        name: capitalised(field.name),
        offset: offset + field.offset,
        size: field.type.size,
        value: show(field.name, field.type, value[key]),
        meaning: typeof meaning === 'string' ? meaning : meaning(value[key]),
      });
    }
    const warn = (key: keyof T, message: string): void =>
      this.warn({ name: capitalised(String(key)), offset: offset + layout.offsetOf(key) }, message);
    return {
      value,
      end: offset + layout.size,
      warn,
      expect(key, ...allowed) {
        const { name, type } = layout.fields.filter((field) => field.name === key)[0];
        const choices = allowed.map((choice) => show(name, type, choice)).join(' or ');
        if (!allowed.includes(Number(value[key])))
          warn(key, `is ${show(name, type, value[key])}, and should be ${choices}`);
      },
      damage: (key, message) => new InputError(`${capitalised(String(key))} ${message}`),
    };
  }

  /** Lists a stretch of bytes that has no fields of its own. */
  span(group: string, name: string, offset: number, size: number, meaning: string, value = ''): InspectedField {
    const field = { group, name, offset, size, value, meaning };
    this.fields.push(field);
    return field;
  }

  /** Lists a file of a picture format, and queues its pages. */
  picture(format: Picture, offset: number, size: number): void {
    const field = this.span(format.name, 'ImageData', offset, size, `The image, as a ${format.name} file`);
    const bytes = this.bytes.subarray(offset, offset + size);
    for (const [index, page] of (format.pages?.(bytes) ?? [undefined]).entries())
      this.images.push(() => {
        const { dpi: stated, ...image } = decodePicture(format, bytes, this.options, page);
        const dpi = plausibleDpi(stated);
        if (stated && !dpi && index === 0)
          this.warn(field, `gives ${Math.round(stated)} dpi, which is no resolution of a fingerprint sensor`);
        return { ...image, dpi };
      });
  }

  warn({ name, offset }: Pick<InspectedField, 'name' | 'offset'>, message: string): void {
    this.findings.push({ field: name, offset, message: `${name} ${message}.` });
  }

  /** Lists and reports what lies between the end of a record and `limit`. */
  trailing(end: number, limit = this.bytes.length): void {
    if (end >= limit) return;
    const kind = this.bytes.subarray(end, limit).some((byte) => byte !== 0) ? 'data' : 'zeros';
    const padding = this.span('After the record', 'Padding', end, limit - end, 'Not part of the record');
    this.warn(padding, `of ${limit - end} bytes (${kind}) follows the record`);
  }
}

function show(name: string, type: CType<unknown>, value: unknown): string {
  if (typeof value === 'number' || typeof value === 'bigint')
    return SHOWN_IN_HEX.test(name) ? hex(value, type.size) : String(value);
  const members = value as Record<string, unknown>;
  return (type as Struct<unknown>).fields
    .map((member) => `${capitalised(member.name)} ${show(member.name, member.type, members[member.name])}`)
    .join(', ');
}
