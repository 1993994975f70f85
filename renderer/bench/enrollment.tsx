import type { ReactElement } from 'react';
import type { OpenEnrollment } from '../../bench/api/station.ts';
import { useUnit } from '../store/unit.ts';
import { Button } from '../ui/button.tsx';
import { Progress } from '../ui/status.tsx';
import { counted } from '../ui/words.ts';
import { commit, discard, useWorkflow } from './store.ts';

export function Enrollment({ accepted, rejected, percentComplete, complete }: OpenEnrollment): ReactElement {
  const percent = percentComplete ?? (accepted ? undefined : 0);
  // Only the reference engine is known to make a template of fewer samples than it asks for.
  const takesFewer = useUnit(({ info }) => info?.adapters.engine.origin === 'ridgebench');
  const mostTouches = useWorkflow(({ touch }) => touch?.map?.mostTouches);
  return (
    <>
      <div className="gauge">
        <div className="row spread">
          <span>{`${counted(accepted, 'sample')} accepted${rejected ? `, ${rejected} rejected` : ''}`}</span>
          {percent !== undefined && <strong>{percent}%</strong>}
        </div>
        <Progress label="Enrollment" value={percent && percent / 100} />
        {mostTouches && accepted > 0 && !complete && (
          <small>{`It ends when enough of the finger is covered, or after ${mostTouches} touches.`}</small>
        )}
      </div>
      <div className="columns">
        <Button onClick={discard}>Discard</Button>
        {/* Made anew when it can be used, so that it takes the focus. */}
        <Button
          key={String(complete)}
          variant={complete ? 'primary' : undefined}
          autoFocus={complete}
          disabled={!complete && !(takesFewer && accepted)}
          onClick={commit}
        >
          Commit
        </Button>
      </div>
    </>
  );
}
