import { Activity, Download, Eraser, FolderOpen, GitCompareArrows, Share, X } from 'lucide-react';
import { type ReactElement, useDeferredValue, useMemo } from 'react';
import { bench } from '../connection.ts';
import { confirm } from '../store/dialogs.ts';
import { reporting } from '../store/messages.ts';
import { Button } from '../ui/button.tsx';
import { Screen } from '../ui/layout.tsx';
import { counted } from '../ui/words.ts';
import { TraceCalls } from './calls.tsx';
import { TraceComparison } from './comparison.tsx';
import { chooseOtherTrace, chooseTrace, exportTrace, saveTrace } from './files.ts';
import { filtered } from './rows.ts';
import { shownIn, showTrace, useTrace } from './store.ts';

async function clear(): Promise<void> {
  const text = 'The calls so far are dropped. Save them first if you need them.';
  if (await confirm({ title: 'Clear the trace?', text, action: 'Clear' })) await reporting(bench.clearTrace());
}

function Actions({ isEmpty }: { isEmpty: boolean }): ReactElement {
  const { file, other } = useTrace();
  if (other)
    return (
      <Button icon={X} onClick={() => useTrace.setState({ other: undefined })}>
        Stop comparing
      </Button>
    );
  return (
    <>
      {file ? (
        <Button icon={Activity} onClick={() => showTrace()}>
          Back to the live trace
        </Button>
      ) : (
        <>
          <Button icon={Eraser} disabled={isEmpty} onClick={clear}>
            Clear
          </Button>
          <Button icon={Download} disabled={isEmpty} onClick={saveTrace}>
            Save…
          </Button>
        </>
      )}
      <Button icon={Share} title="In Chrome's trace format" disabled={isEmpty} onClick={exportTrace}>
        Export for Perfetto…
      </Button>
      <Button icon={GitCompareArrows} disabled={isEmpty} onClick={chooseOtherTrace}>
        Compare with…
      </Button>
      <Button icon={FolderOpen} onClick={chooseTrace}>
        Open…
      </Button>
    </>
  );
}

export function TraceScreen(): ReactElement {
  const { file, other, text, show, showing } = useTrace();
  const trace = useTrace(shownIn);
  const settled = useDeferredValue(text);
  const shown = useMemo(() => filtered(trace, { text: settled, show }), [trace, settled, show]);
  const own = file ?? { name: 'the live trace', entries: trace };
  const summary = other
    ? `Comparing ${own.name} with ${other.name}`
    : [file?.name, counted(trace.length, 'call', shown.length)].filter(Boolean).join(' · ');
  return (
    <Screen title="Trace" summary={summary} actions={<Actions isEmpty={!trace.length} />} columns="1fr var(--side)">
      {other ? <TraceComparison a={own} b={other} /> : <TraceCalls key={showing} trace={trace} shown={shown} />}
    </Screen>
  );
}
