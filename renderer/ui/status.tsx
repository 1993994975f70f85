import { CircleCheck, CircleX, Info, LoaderCircle, TriangleAlert } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';

/** Each tone has a shape of its own, so nothing depends on colour alone. */
const ICONS = { good: CircleCheck, warn: TriangleAlert, bad: CircleX, info: Info, busy: LoaderCircle };

export type Tone = keyof typeof ICONS;

interface Toned {
  tone: Tone;
  children?: ReactNode;
}

/** A word or two with its icon, for a table cell or a bar. */
export function Badge({ tone, children }: Toned): ReactElement {
  const Icon = ICONS[tone];
  return (
    <span className="badge" data-tone={tone}>
      <Icon />
      <span className="truncate">{children}</span>
    </span>
  );
}

export function Callout(props: Toned & { title?: ReactNode; actions?: ReactNode }): ReactElement {
  const Icon = ICONS[props.tone];
  return (
    <div className="callout" data-tone={props.tone}>
      <Icon />
      <div className="callout-text">
        {props.title && <strong>{props.title}</strong>}
        {props.children}
      </div>
      {props.actions && <div className="row">{props.actions}</div>}
    </div>
  );
}

/** `value` runs from 0 to 1. Without one, the end is not known. */
export function Progress({ label, value }: { label: string; value?: number }): ReactElement {
  return <progress aria-label={label} value={value} />;
}
