import { MousePointerClick, RotateCw } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { CheckResult, Status } from '../../conformance/report.ts';
import { CallDetails } from '../trace/call-details.tsx';
import { TraceTree } from '../trace/trace-tree.tsx';
import { Button } from '../ui/button.tsx';
import { Empty, Facts, Panel } from '../ui/layout.tsx';
import { Badge, type Tone } from '../ui/status.tsx';
import { forWindow, spelledOut } from '../ui/words.ts';
import { runChecks, useConformance } from './store.ts';

const TONES: Record<Status, Tone> = { passed: 'good', failed: 'bad', warned: 'warn', skipped: 'info' };
const BASES = { stated: 'Microsoft states it', inferred: 'Inferred, or Microsoft’s pages conflict, so it only warns' };

export function CheckStatus({ check: { status, blocked } }: { check: CheckResult }): ReactElement {
  return <Badge tone={blocked ? 'bad' : TONES[status]}>{blocked ? 'Blocked' : spelledOut(status)}</Badge>;
}

/** One check's rule and finding, above the calls that led there. */
export function CheckDetails({ check }: { check?: CheckResult }): ReactElement {
  const isRunning = useConformance(({ running }) => Boolean(running));
  const [selected, setSelected] = useState<number>();
  if (!check)
    return (
      <Panel title="Details">
        <Empty icon={MousePointerClick} title="Select a check">
          Its rule, what came back and the calls that led there are shown here.
        </Empty>
      </Panel>
    );
  const { id, rule, expected, actual, reason, basis, page, calls = [] } = check;
  const call = calls.find((entry) => entry.id === selected);
  const again = (
    <Button icon={RotateCw} disabled={isRunning} onClick={() => runChecks(id)}>
      Run only this
    </Button>
  );
  return (
    <div className="panels">
      <Panel title="Details" actions={again}>
        <strong>{rule}</strong>
        <Facts
          facts={{
            Check: <code>{id}</code>,
            Result: <CheckStatus check={check} />,
            Expected: expected,
            Got: actual,
            Why: reason && forWindow(reason),
            Basis: BASES[basis],
            Page: page,
          }}
        />
      </Panel>
      {calls.length > 0 && (
        <Panel title="Calls that led there" flush>
          <TraceTree entries={calls} selected={selected} onSelect={setSelected} compact follow />
        </Panel>
      )}
      {call && (
        <Panel title="Call">
          <CallDetails entry={call} />
        </Panel>
      )}
    </div>
  );
}
