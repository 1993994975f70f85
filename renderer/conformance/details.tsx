import { ListTree, RotateCw, X } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { CheckResult, Evidence, Status } from '../../conformance/report.ts';
import { CallDetails } from '../trace/call-details.tsx';
import { TraceTree } from '../trace/trace-tree.tsx';
import { Button } from '../ui/button.tsx';
import { Empty, Facts, Panel } from '../ui/layout.tsx';
import { Badge, type Tone } from '../ui/status.tsx';
import { forWindow, spelledOut } from '../ui/words.ts';
import { runChecks, useConformance, useConformanceView } from './store.ts';

const TONES: Record<Status, Tone> = { passed: 'good', failed: 'bad', warned: 'warn', skipped: 'info' };
const EVIDENCE: Record<Evidence, string> = {
  documented: 'Microsoft’s page states it',
  observed: 'Logs from real machines show Windows relying on it',
  inferred: 'It is inferred, or Microsoft’s pages conflict, so it only warns',
};

export function CheckStatus({ check: { status, blocked } }: { check: CheckResult }): ReactElement {
  return <Badge tone={blocked ? 'bad' : TONES[status]}>{blocked ? 'Blocked' : spelledOut(status)}</Badge>;
}

/** One check's rule and finding, above the calls that led there. */
export function CheckDetails({ check }: { check: CheckResult }): ReactElement {
  const isRunning = useConformance(({ running }) => Boolean(running));
  const [chosen, setChosen] = useState<{ id: number; of: CheckResult }>();
  const { id, rule, expected, actual, reason, blockedBy, evidence, page, calls = [] } = check;
  const call = chosen?.of === check ? calls.find((entry) => entry.id === chosen.id) : undefined;
  const select = (selected?: string): void => useConformanceView.setState({ selected });
  const actions = (
    <>
      <CheckStatus check={check} />
      <Button icon={RotateCw} disabled={isRunning} onClick={() => runChecks(id)}>
        Run again
      </Button>
      <Button icon={X} label="Close the details" onClick={() => select()} />
    </>
  );
  const cause = blockedBy && (
    <button type="button" className="link" onClick={() => select(blockedBy)}>
      {blockedBy}
    </button>
  );
  return (
    <div className="panels check-details">
      <Panel title="Details" actions={actions}>
        <strong>{rule}</strong>
        <Facts
          facts={{
            Check: <code>{id}</code>,
            Expected: expected,
            Got: actual && forWindow(actual),
            Why: reason && forWindow(reason),
            Cause: cause,
            Basis: EVIDENCE[evidence],
            Page: page,
          }}
        />
      </Panel>
      <Panel title="Calls that led there" flush>
        {calls.length > 0 ? (
          <TraceTree
            entries={calls}
            selected={call?.id}
            onSelect={(id) => setChosen({ id, of: check })}
            compact
            follow
          />
        ) : (
          <Empty icon={ListTree} title="No calls were kept">
            Run the check again to see each call that it makes.
          </Empty>
        )}
      </Panel>
      {call && (
        <Panel title="Call">
          <CallDetails entry={call} />
        </Panel>
      )}
    </div>
  );
}
