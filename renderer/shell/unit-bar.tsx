import { ChevronRight, Cpu, Database, FingerprintPattern, RotateCw } from 'lucide-react';
import { Fragment, type ReactElement } from 'react';
import type { UnitState } from '../../bench/api/station.ts';
import { goTo } from '../store/navigation.ts';
import { cancel, reloadUnit, useUnit } from '../store/unit.ts';
import { Button } from '../ui/button.tsx';
import { Badge, type Tone } from '../ui/status.tsx';
import { fileName } from '../ui/words.ts';

function statusOf({ phase, activity, enrollment }: UnitState): [Tone, string] {
  if (phase === 'opening') return ['busy', 'Starting'];
  if (phase === 'failed') return ['bad', 'Stopped'];
  if (phase === 'waiting') return ['busy', `${activity}: waiting for a finger`];
  if (phase === 'ready') return enrollment ? ['info', 'Enrollment open'] : ['good', 'Ready'];
  return ['busy', activity ?? 'Working'];
}

/** What runs, or until it does, what was chosen. */
function partsOf({ info, choice, db }: UnitState) {
  const { sensor, engine, storage } = info?.adapters ?? {};
  const device = info?.device.model || choice.sensor || fileName(choice.driver ?? 'Virtual sensor');
  const chosen = (library = choice.adapter): string | undefined => library && fileName(library);
  return [
    { kind: 'Sensor', icon: FingerprintPattern, name: sensor?.path ? `${device}, ${sensor.name}` : device },
    { kind: 'Engine', icon: Cpu, name: engine?.name ?? chosen(choice.engineAdapter) ?? 'Reference engine' },
    {
      kind: 'Storage',
      icon: Database,
      name: storage && storage.origin !== 'ridgebench' ? storage.name : fileName(db),
    },
  ];
}

export function UnitBar(): ReactElement {
  const unit = useUnit();
  const [tone, status] = statusOf(unit);
  return (
    <header className="unit-bar">
      <button type="button" className="pipeline" title="Set the unit up" onClick={() => goTo('unit')}>
        {partsOf(unit).map(({ kind, icon: Icon, name }, index) => (
          <Fragment key={kind}>
            {index > 0 && <ChevronRight className="muted" />}
            <Icon />
            <span className="muted">{kind}</span>
            <strong className="truncate">{name}</strong>
          </Fragment>
        ))}
      </button>
      <output aria-label="State of the unit">
        <Badge tone={tone}>{status}</Badge>
      </output>
      {unit.phase === 'waiting' && <Button onClick={cancel}>Cancel</Button>}
      <Button
        variant="quiet"
        icon={RotateCw}
        label="Reload the unit"
        disabled={unit.phase === 'lent' || unit.phase === 'opening'}
        onClick={reloadUnit}
      />
    </header>
  );
}
