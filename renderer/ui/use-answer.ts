import { type DependencyList, useEffect, useState } from 'react';
import { messageOf } from '../../winbio/errors.ts';

/** Asks again whenever the dependencies change. The last answer stays until the next comes, and a late one is dropped. */
export function useAnswer<T>(
  ask: () => Promise<T> | undefined,
  dependencies: DependencyList,
): { value?: T; error?: string } {
  const [answer, setAnswer] = useState<{ value?: T; error?: string }>({});
  useEffect(() => {
    let isCurrent = true;
    Promise.resolve(ask()).then(
      (value) => isCurrent && setAnswer({ value }),
      (error) => isCurrent && setAnswer({ error: messageOf(error) }),
    );
    return () => {
      isCurrent = false;
    };
  }, dependencies);
  return answer;
}
