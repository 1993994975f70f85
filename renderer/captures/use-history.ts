import { useEffect, useState } from 'react';
import { bench, onBenchEvent } from '../connection.ts';
import { useUnit } from '../store/unit.ts';
import { useAnswer } from '../ui/use-answer.ts';

/** The capture history. It is read again when the window regains the focus, because a command may have added to it. */
export function useHistory() {
  const db = useUnit(({ db }) => db);
  const [changes, setChanges] = useState(0);
  useEffect(() => {
    const changed = (): void => setChanges((count) => count + 1);
    const stop = onBenchEvent('capturesChanged', changed);
    addEventListener('focus', changed);
    return () => {
      stop();
      removeEventListener('focus', changed);
    };
  }, []);
  return useAnswer(() => bench.captures(), [db, changes]);
}
