import { ArrowRight } from 'lucide-react';
import type { ReactElement } from 'react';
import { showLastFailure } from '../trace/store.ts';
import { Button } from '../ui/button.tsx';
import { Facts } from '../ui/layout.tsx';
import { Outcome } from '../ui/outcome.tsx';
import { Callout } from '../ui/status.tsx';
import { forWindow } from '../ui/words.ts';
import { Score } from './score.tsx';
import { setMode, useWorkflow } from './store.ts';

function Failure({ message }: { message: string }): ReactElement {
  const [, cause = message, call] = /^(.+) \((\w+ returned \w+)\)$/s.exec(message) ?? [];
  return (
    <Callout tone="bad" title="It failed">
      <p>{forWindow(cause)}</p>
      {call && (
        <>
          <code className="muted">{call}</code>
          <button type="button" className="link" onClick={showLastFailure}>
            Show it in the trace
          </button>
        </>
      )}
    </Callout>
  );
}

export function Result(): ReactElement {
  const { outcome, failure, step } = useWorkflow();
  const { ok, score, threshold, hash, payload, nonce, authorization } = outcome?.attempt ?? {};
  const hex = Object.entries({ Hash: hash, Payload: payload, Nonce: nonce, Authorization: authorization });
  return (
    <>
      <section className="stack result" aria-label="Result" aria-live="polite" data-step={step}>
        {failure && <Failure key={step} message={failure} />}
        {outcome && <Outcome key={step} {...outcome} />}
        {score !== undefined && threshold !== undefined && <Score score={score} threshold={threshold} />}
      </section>
      {ok && outcome?.isCommit && (
        <Button icon={ArrowRight} autoFocus onClick={() => setMode('identify')}>
          Now identify this finger
        </Button>
      )}
      <Facts facts={Object.fromEntries(hex.map(([name, value]) => [name, value && <code key={name}>{value}</code>]))} />
    </>
  );
}
