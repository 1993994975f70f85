import { FolderOpen } from 'lucide-react';
import { type ComponentProps, type ReactElement, type ReactNode, useId } from 'react';
import type { PathRequest } from '../../bench/api/host.ts';
import { choosePath } from '../store/dialogs.ts';
import { reporting } from '../store/messages.ts';
import { Button } from './button.tsx';

interface Bound<Value> {
  label: string;
  value: Value;
  onChange(value: Value): void;
  hint?: ReactNode;
  disabled?: boolean;
}

type InputProps<Value> = Bound<Value> & Omit<ComponentProps<'input'>, 'value' | 'onChange'>;

/** A value, or a value with its label. */
type Options<Value> = readonly (Value | readonly [Value, string])[];

const labelled = <Value extends string>(options: Options<Value>): (readonly [Value, string])[] =>
  options.map((option) => (typeof option === 'string' ? [option, option] : option));

interface FieldProps {
  label: string;
  hint?: ReactNode;
  children(link: { id: string; 'aria-describedby'?: string }): ReactNode;
}

export function Field({ label, hint, children }: FieldProps): ReactElement {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <div className="field-control">{children({ id, 'aria-describedby': hint ? `${id}hint` : undefined })}</div>
      {hint && <small id={`${id}hint`}>{hint}</small>}
    </div>
  );
}

type TextProps = InputProps<string> & { suggestions?: readonly string[] };

/** Its children stand beside the input. */
export function TextField({ label, hint, onChange, suggestions, children, ...rest }: TextProps): ReactElement {
  const list = useId();
  return (
    <Field label={label} hint={hint}>
      {(link) => (
        <>
          <input
            autoComplete="off"
            spellCheck={false}
            list={suggestions?.length ? list : undefined}
            onChange={({ target }) => onChange(target.value)}
            {...link}
            {...rest}
          />
          <datalist id={list}>
            {suggestions?.map((value) => (
              <option key={value} value={value} />
            ))}
          </datalist>
          {children}
        </>
      )}
    </Field>
  );
}

/** An empty field is `undefined`. */
export function NumberField({ value, onChange, ...rest }: InputProps<number | undefined>): ReactElement {
  return (
    <TextField
      type="number"
      value={String(value ?? '')}
      onChange={(text) => onChange(text === '' ? undefined : Number(text))}
      {...rest}
    />
  );
}

/** A path's last part tells the most. */
function showEnd(input: HTMLInputElement | null): void {
  if (input && input !== document.activeElement) requestAnimationFrame(() => input.scrollTo(input.scrollWidth, 0));
}

export function PathField({
  kind,
  extensions,
  ...rest
}: TextProps & Pick<PathRequest, 'kind' | 'extensions'>): ReactElement {
  const { label, value, onChange, disabled } = rest;
  async function browse(): Promise<void> {
    const path = await reporting(choosePath({ kind, extensions, title: label, defaultPath: value || undefined }));
    if (path) onChange(path);
  }
  return (
    <TextField ref={(input) => showEnd(input)} onBlur={({ target }) => showEnd(target)} {...rest}>
      <Button icon={FolderOpen} label={`Browse: ${label}`} disabled={disabled} onClick={browse} />
    </TextField>
  );
}

interface ChoiceProps<Value> extends Bound<Value> {
  options: Options<NoInfer<Value>>;
  onChange(value: NoInfer<Value>): void;
}

export function SelectField<Value extends string>(props: ChoiceProps<Value>): ReactElement {
  const { label, hint, options, onChange, ...rest } = props;
  return (
    <Field label={label} hint={hint}>
      {(link) => (
        <select onChange={({ target }) => onChange(target.value as Value)} {...link} {...rest}>
          {labelled(options).map(([value, text]) => (
            <option key={value} value={value}>
              {text}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

/** A few choices side by side. The label is for screen readers only. */
export function Segmented<Value extends string>(props: ChoiceProps<Value>): ReactElement {
  const name = useId();
  return (
    <fieldset className="segmented" aria-label={props.label} disabled={props.disabled}>
      {labelled(props.options).map(([value, text]) => (
        <label key={value}>
          <input type="radio" name={name} checked={value === props.value} onChange={() => props.onChange(value)} />
          {text}
        </label>
      ))}
    </fieldset>
  );
}

export function Checkbox({ label, hint, value, onChange, disabled }: Bound<boolean>): ReactElement {
  return (
    <label className="checkbox">
      <input type="checkbox" checked={value} disabled={disabled} onChange={({ target }) => onChange(target.checked)} />
      <span>
        {label}
        {hint && <small>{hint}</small>}
      </span>
    </label>
  );
}

export function Slider({ label, hint, onChange, text, ...rest }: InputProps<number> & { text: string }): ReactElement {
  return (
    <Field label={label} hint={hint}>
      {(link) => (
        <>
          <input
            type="range"
            aria-valuetext={text}
            onChange={({ target }) => onChange(target.valueAsNumber)}
            {...link}
            {...rest}
          />
          <span className="slider-value">{text}</span>
        </>
      )}
    </Field>
  );
}

/** Narrows a list. Ctrl+F goes to it. */
export function Filter(props: Bound<string>): ReactElement {
  return <TextField type="search" placeholder="Filter" {...props} />;
}
