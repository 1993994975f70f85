import type { LucideIcon } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';

interface Titled {
  title: string;
  actions?: ReactNode;
  children?: ReactNode;
}

/** A screen's panels stand side by side. `columns` is their CSS grid template, such as `22rem 1fr`. A `status` spans them. */
export function Screen(props: Titled & { summary?: ReactNode; columns?: string; status?: ReactNode }): ReactElement {
  return (
    <div className="screen">
      <header className="screen-header">
        <h1>{props.title}</h1>
        <p className="muted truncate">{props.summary}</p>
        <div className="row">{props.actions}</div>
      </header>
      <div className="screen-status" aria-live="polite">
        {props.status}
      </div>
      <div className="panels" style={{ gridTemplateColumns: props.columns }}>
        {props.children}
      </div>
    </div>
  );
}

/** Its children are stacked and scroll, unless it is `flush`: then a table or a viewer fills it. */
export function Panel({ title, actions, flush, children }: Titled & { flush?: boolean }): ReactElement {
  return (
    <section className="panel" aria-label={title}>
      <header className="panel-header">
        <h2 className="truncate">{title}</h2>
        <div className="row">{actions}</div>
      </header>
      <div className={flush ? 'panel-flush' : 'panel-body'} tabIndex={flush ? undefined : 0}>
        {children}
      </div>
    </section>
  );
}

/** Stands where there is nothing yet, and says what to do. */
export function Empty({ icon: Icon, title, actions, children }: Titled & { icon: LucideIcon }): ReactElement {
  return (
    <div className="empty">
      <Icon strokeWidth={1.25} />
      <strong>{title}</strong>
      <p>{children}</p>
      <div className="row">{actions}</div>
    </div>
  );
}

/** Names and values. Those without a value are left out. */
export function Facts({ facts }: { facts: Record<string, ReactNode> }): ReactElement {
  return (
    <dl className="facts">
      {Object.entries(facts)
        .filter(([, value]) => value !== undefined && value !== '' && value !== false)
        .map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}
