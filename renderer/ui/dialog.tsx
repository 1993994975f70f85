import { type ReactElement, type ReactNode, useLayoutEffect, useRef } from 'react';
import { Button } from './button.tsx';

interface DialogProps {
  title: string;
  onClose(): void;
  /** The button that submits it. Without one, the dialog can only be closed. */
  action?: { label: string; run(): void; danger?: boolean; disabled?: boolean };
  /** It reports what is done already, so there is nothing to cancel. */
  isResult?: boolean;
  wide?: boolean;
  children: ReactNode;
}

/** Modal for as long as it is rendered. */
export function Dialog({ title, onClose, action, isResult, wide, children }: DialogProps): ReactElement {
  const ref = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const dialog = ref.current;
    dialog?.showModal();
    return () => dialog?.close();
  }, []);
  return (
    <dialog ref={ref} className="dialog" data-wide={wide} aria-label={title} onCancel={onClose}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          event.stopPropagation();
          action?.run();
        }}
      >
        <h2>{title}</h2>
        {children}
        <footer className="row">
          <Button onClick={onClose}>{action && !isResult ? 'Cancel' : 'Close'}</Button>
          {action && (
            <Button type="submit" variant={action.danger ? 'danger' : 'primary'} disabled={action.disabled}>
              {action.label}
            </Button>
          )}
        </footer>
      </form>
    </dialog>
  );
}
