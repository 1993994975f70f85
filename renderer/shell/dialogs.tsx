import { type ReactElement, useState } from 'react';
import type { PathRequest } from '../../bench/api/host.ts';
import { bench } from '../connection.ts';
import { type Confirmation, confirm, useDialogs } from '../store/dialogs.ts';
import { reporting } from '../store/messages.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Checkbox, TextField } from '../ui/fields.tsx';
import { useAnswer } from '../ui/use-answer.ts';

function ConfirmDialog(props: Confirmation & { answer(yes?: boolean): void }): ReactElement {
  const { title, text, action, acknowledge, answer } = props;
  const [isTicked, setTicked] = useState(!acknowledge);
  return (
    <Dialog
      title={title}
      onClose={() => answer(false)}
      action={{ label: action, run: () => answer(true), danger: true, disabled: !isTicked }}
    >
      <p>{text}</p>
      {acknowledge && <Checkbox label={acknowledge} value={isTicked} onChange={setTicked} />}
    </Dialog>
  );
}

/** Stands in for the native file dialog in a browser. */
function PathDialog({ kind, title, defaultPath, answer }: PathRequest & { answer(path?: string): void }): ReactElement {
  const [typed, setTyped] = useState(defaultPath ?? '');
  const known = useAnswer(() => (typed ? bench.completePath(typed) : undefined), [typed]).value;

  async function choose(): Promise<void> {
    const { full, exists } = await bench.completePath(typed);
    const replace = { title: 'Replace the file?', text: `${full} exists already.`, action: 'Replace' };
    if (kind !== 'save' || !exists || (await confirm(replace))) answer(full);
  }

  return (
    <Dialog
      title={title}
      onClose={() => answer()}
      action={{ label: kind === 'save' ? 'Save' : 'Choose', run: () => reporting(choose()), disabled: !typed }}
    >
      <TextField
        label="Path on the machine that runs the bench"
        value={typed}
        onChange={setTyped}
        suggestions={known?.completions}
        hint={known && `${known.full}${known.exists ? '' : ' (does not exist yet)'}`}
      />
    </Dialog>
  );
}

export function Dialogs(): ReactElement {
  const { path, confirmation } = useDialogs();
  return (
    <>
      {path && <PathDialog {...path} />}
      {confirmation && <ConfirmDialog key={confirmation.title} {...confirmation} />}
    </>
  );
}
