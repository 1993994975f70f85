import { ShieldCheck } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { createPortal } from 'react-dom';
import type { Attempt } from '../../unit/protocol/attempt.ts';
import type { UnitInfo } from '../../unit/protocol/info.ts';
import { bench } from '../connection.ts';
import { Connection } from '../inspect/connection.tsx';
import { reporting } from '../store/messages.ts';
import { saveFile } from '../store/saving.ts';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';

/** Makes a secure connection to the running unit's sensor, if it has one, and shows how each step went. */
export function ConnectButton({ info }: { info: UnitInfo }): ReactElement | null {
  const [attempt, setAttempt] = useState<Attempt>();
  if (info.isAuthenticated === undefined) return null;
  const { ok, message, connection, connectionData: bytes } = attempt ?? {};
  const save = bytes && {
    label: 'Save the reply…',
    run: () => void saveFile('connection.bin', (path) => bench.saveConnection({ bytes, path })),
  };
  return (
    <>
      <Button icon={ShieldCheck} onClick={() => reporting(bench.connect()).then(setAttempt)}>
        Test the secure connection
      </Button>
      {/* The screen is a form, and a dialog's own form must not lie inside it. */}
      {attempt &&
        createPortal(
          <Dialog
            title={`The connection is ${ok ? 'accepted' : 'refused'}`}
            onClose={() => setAttempt(undefined)}
            action={save}
            isResult
            wide
          >
            {connection ? <Connection report={connection} /> : <p>{message}</p>}
          </Dialog>,
          document.body,
        )}
    </>
  );
}
