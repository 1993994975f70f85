import { Circle, Square } from 'lucide-react';
import type { ReactElement } from 'react';
import { bench } from '../connection.ts';
import { choosePath } from '../store/dialogs.ts';
import { reporting } from '../store/messages.ts';
import { reloadUnit, useUnit } from '../store/unit.ts';
import { Button } from '../ui/button.tsx';
import { fileName } from '../ui/words.ts';

async function record(): Promise<void> {
  const request = { title: 'Record the sensor', defaultPath: 'recording.jsonl', extensions: ['jsonl'] };
  const path = await choosePath({ kind: 'save', ...request });
  if (path) await bench.recordUnit(path);
}

/** A recording starts with the unit, so that a replay can answer its start-up too. */
export function Recording(): ReactElement | null {
  const { recording, choice, phase, enrollment } = useUnit();
  const disabled = phase === 'lent' || Boolean(enrollment);
  if (choice.sensor?.startsWith('replay:')) return null;
  return (
    <>
      <hr />
      {recording ? (
        <Button icon={Square} disabled={disabled} onClick={reloadUnit}>
          Stop recording
        </Button>
      ) : (
        <Button icon={Circle} disabled={disabled} onClick={() => reporting(record())}>
          Restart and record…
        </Button>
      )}
      <small>
        {recording ? `Each IOCTL and its reply goes to ${fileName(recording)}.` : 'The file then serves as a sensor.'}{' '}
        It holds prints.
      </small>
    </>
  );
}
