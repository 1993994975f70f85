import { Recording } from './recording.tsx';
import './unit.css';
import { Plug, Power } from 'lucide-react';
import type { ReactElement } from 'react';
import { useUnit } from '../store/unit.ts';
import { Button } from '../ui/button.tsx';
import { Empty, Panel, Screen } from '../ui/layout.tsx';
import { Adapters } from './adapters.tsx';
import { ConnectButton } from './connect.tsx';
import { AdapterFacts, DeviceFacts, UnitNotices } from './facts.tsx';
import { Sensors } from './sensors.tsx';
import { openUnit, revert, useDraft } from './store.ts';

function Running(): ReactElement {
  const { info, phase } = useUnit();
  if (!info || phase === 'failed') {
    return (
      <Empty icon={Plug} title={phase === 'failed' ? 'No unit is running' : 'Starting…'}>
        {phase === 'failed' && 'Put the problem right, or choose other parts, and open the unit.'}
      </Empty>
    );
  }
  return (
    <>
      <UnitNotices />
      <h3>Device</h3>
      <DeviceFacts info={info} />
      <ConnectButton info={info} />
      <hr />
      <h3>Pipeline</h3>
      <AdapterFacts info={info} />
      <Recording />
    </>
  );
}

export function UnitScreen(): ReactElement {
  const draft = useDraft();
  const { choice: current, phase } = useUnit();
  const choice = { ...current, ...draft };
  const isChanged = Object.keys(draft).length > 0;
  const actions = (
    <>
      <Button disabled={!isChanged} onClick={revert}>
        Revert
      </Button>
      <Button type="submit" variant="primary" icon={Power} disabled={phase === 'lent'}>
        Open unit
      </Button>
    </>
  );
  const summary = isChanged
    ? 'Changed. Open the unit to use it.'
    : 'A sensor and three adapters, each yours or built in.';
  return (
    <form
      className="unit"
      onSubmit={(event) => {
        event.preventDefault();
        void openUnit(draft);
      }}
    >
      <Screen title="Unit" summary={summary} actions={actions} columns="1fr 1fr var(--side)">
        <Sensors choice={choice} />
        <Adapters choice={choice} />
        <Panel title="Running now">
          <Running />
        </Panel>
      </Screen>
    </form>
  );
}
