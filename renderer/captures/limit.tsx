import { type ReactElement, useState } from 'react';
import { bench } from '../connection.ts';
import { reporting } from '../store/messages.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Checkbox, NumberField } from '../ui/fields.tsx';
import { Callout } from '../ui/status.tsx';
import { counted } from '../ui/words.ts';

const SUGGESTED = 1000;

export function LimitDialog({ limit, kept, onClose }: { limit: number; kept: number; onClose(): void }): ReactElement {
  const [isOn, setOn] = useState(limit > 0);
  const [count, setCount] = useState<number | undefined>(limit || SUGGESTED);
  const wanted = isOn ? (count ?? limit) : 0;
  const lost = Math.max(0, kept - wanted);
  const run = (): void => void reporting(bench.keepCaptures(wanted)).then(onClose);
  return (
    <Dialog
      title="Capture history"
      onClose={onClose}
      action={{ label: lost ? 'Delete and save' : 'Save', run, danger: lost > 0 }}
    >
      <Checkbox
        label="Keep each touch in this database"
        hint="Captures are fingerprints. Turn this off where they must not be stored."
        value={isOn}
        onChange={setOn}
      />
      <NumberField label="Keep the newest" min={1} required value={count} disabled={!isOn} onChange={setCount} />
      {lost > 0 && <Callout tone="warn">{`This deletes ${counted(lost, 'capture')} now, for good.`}</Callout>}
    </Dialog>
  );
}
