import type { ReactElement } from 'react';
import { bench } from '../connection.ts';
import { FingerPad } from '../print/finger-pad.tsx';
import { reporting } from '../store/messages.ts';
import { goTo } from '../store/navigation.ts';
import { isRunning, useUnit } from '../store/unit.ts';
import { Button } from '../ui/button.tsx';
import { SelectField } from '../ui/fields.tsx';
import { Panel } from '../ui/layout.tsx';
import { useAnswer } from '../ui/use-answer.ts';
import { spelledOut } from '../ui/words.ts';
import { DeviceFacts, UnitNotices } from '../unit/facts.tsx';
import { press } from './store.ts';

export function SensorPanel(): ReactElement {
  const unit = useUnit();
  const { virtual, info, enrollment, phase } = unit;
  const misbehaviours = useAnswer(() => bench.misbehaviours(), []).value ?? [];
  if (!virtual) {
    return (
      <Panel title="Sensor">
        {info ? (
          <DeviceFacts info={info} />
        ) : (
          <p className="muted">{phase === 'opening' ? 'Starting…' : 'None is open.'}</p>
        )}
        <Button onClick={() => goTo('unit')}>Choose a sensor</Button>
        <UnitNotices />
      </Panel>
    );
  }
  return (
    <Panel title="Virtual finger">
      <FingerPad onPress={press} disabled={!isRunning(unit) || enrollment?.complete} />
      <hr />
      <SelectField
        label="Sensor misbehaviour"
        options={misbehaviours.map((name) => [name, spelledOut(name)] as const)}
        value={virtual.misbehaviour}
        disabled={!isRunning(unit)}
        onChange={(name) => reporting(bench.misbehave(name))}
      />
      <UnitNotices />
    </Panel>
  );
}
