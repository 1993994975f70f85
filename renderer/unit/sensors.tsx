import { RefreshCw } from 'lucide-react';
import { type ReactElement, type ReactNode, useEffect, useState } from 'react';
import type { UnitChoice } from '../../bench/api/settings.ts';
import { CHIP_FLAWS } from '../../native-bridge/virtual/chip-flaws.ts';
import { bench, onBenchEvent } from '../connection.ts';
import { FoldedReadingFields } from '../inspect/reading-fields.tsx';
import { useUnit } from '../store/unit.ts';
import { Button } from '../ui/button.tsx';
import { NumberField, PathField, SelectField, TextField } from '../ui/fields.tsx';
import { Panel } from '../ui/layout.tsx';
import { Callout } from '../ui/status.tsx';
import { useAnswer } from '../ui/use-answer.ts';
import { useDraft } from './store.ts';

const [FOLDER, REPLAY] = ['folder:', 'replay:'];
const VIRTUAL_SIZES: [string, string][] = [
  ['virtual', 'Full: 288 × 352 pixels'],
  ['virtual:size=160x160', 'Small: 160 × 160 pixels'],
  ['virtual:size=96x96', 'Tiny: 96 × 96 pixels'],
];

const CHIP = 'virtual:chip';
const CHIPS = [[CHIP, 'None'] as const, ...CHIP_FLAWS.map((flaw) => [`${CHIP}=${flaw}`, flaw] as const)];

const set = useDraft.setState;

interface OptionProps {
  name: string;
  spec: string;
  isChosen: boolean;
  problem?: string;
  children?: ReactNode;
}

function SensorOption({ name, spec, isChosen, problem, children }: OptionProps): ReactElement {
  return (
    <div className="sensor-option">
      <label className="row">
        <input type="radio" name="sensor" checked={isChosen} onChange={() => set({ sensor: spec })} />
        <strong className="truncate">{name}</strong>
        <code className="muted truncate">{spec}</code>
      </label>
      {problem && <Callout tone="warn">{problem}</Callout>}
      {isChosen && children}
    </div>
  );
}

function Pin({ spec }: { spec: string }): ReactElement | null {
  const { pin = '' } = useDraft();
  const hint = 'For a FIDO2 key. It is never stored, and a wrong one is never tried twice.';
  if (!spec.startsWith('hid:')) return null;
  return <TextField label="PIN" type="password" hint={hint} value={pin} onChange={(pin) => set({ pin })} />;
}

export function Sensors({ choice }: { choice: UnitChoice }): ReactElement {
  const [changes, setChanges] = useState(0);
  const look = (): void => setChanges((count) => count + 1);
  useEffect(() => onBenchEvent('sensorsChanged', look), []);
  // Listing runs the driver module, so it takes the one that is open and not what is being typed.
  const driver = useUnit(({ choice }) => choice.driver);
  const { value = [], error } = useAnswer(() => bench.sensors({ driver }), [driver, changes]);
  const devices = value.filter(({ route }) => route !== 'virtual');
  const usable = devices.filter(({ supported }) => supported);
  const others = devices.filter(({ supported }) => !supported);
  const sensor = choice.sensor || (choice.driver ? '' : 'virtual');
  const isChip = /^virtual:.*\bchip\b/.test(sensor);
  const isAbsent = /^(usb|hid|wbdi):/.test(sensor) && !usable.some(({ spec }) => spec === sensor);
  return (
    <Panel title="Sensor" actions={<Button variant="quiet" icon={RefreshCw} label="Look again" onClick={look} />}>
      <fieldset className="sensor-options" aria-label="Sensors">
        <SensorOption name="Virtual sensor" spec="virtual" isChosen={sensor.startsWith('virtual') && !isChip}>
          <SelectField label="Size" options={VIRTUAL_SIZES} value={sensor} onChange={(sensor) => set({ sensor })} />
        </SensorOption>
        <SensorOption name="Virtual secure chip" spec={CHIP} isChosen={isChip}>
          <SelectField label="Flaw" options={CHIPS} value={sensor} onChange={(sensor) => set({ sensor })} />
        </SensorOption>
        <SensorOption name="Folder of images" spec={FOLDER} isChosen={sensor.startsWith(FOLDER)}>
          <PathField
            label="Folder"
            kind="folder"
            hint="Each touch is the next file in it."
            required
            value={sensor.slice(FOLDER.length)}
            onChange={(path) => set({ sensor: FOLDER + path })}
          />
          <FoldedReadingFields value={choice} onChange={set} />
        </SensorOption>
        <SensorOption name="Recording" spec={REPLAY} isChosen={sensor.startsWith(REPLAY)}>
          <PathField
            label="Recorded file"
            kind="open"
            extensions={['jsonl']}
            hint="It answers in the driver’s place too."
            required
            value={sensor.slice(REPLAY.length)}
            onChange={(path) => set({ sensor: REPLAY + path, driver: '' })}
          />
        </SensorOption>
        {usable.map((device, index) => (
          <SensorOption key={index} {...device} isChosen={device.spec === sensor}>
            <Pin spec={device.spec} />
          </SensorOption>
        ))}
        {isAbsent && (
          <SensorOption name="Not connected" spec={sensor} isChosen>
            <Pin spec={sensor} />
          </SensorOption>
        )}
        {choice.driver && <SensorOption name="Your driver’s choice" spec="" isChosen={sensor === ''} />}
      </fieldset>
      {error ? (
        <Callout tone="bad" title="The devices could not be listed">
          {error}
        </Callout>
      ) : (
        usable.length === 0 && <small>No supported sensor is plugged in. One appears here as soon as it is.</small>
      )}
      {others.length > 0 && (
        <details>
          <summary>{`Devices without a driver (${others.length})`}</summary>
          {others.map(({ spec, name, problem }, index) => (
            <p key={index}>
              <code>{spec}</code> {name} <small>{problem}</small>
            </p>
          ))}
        </details>
      )}
      <hr />
      <PathField
        label="Driver module"
        kind="open"
        extensions={['mjs', 'js']}
        placeholder="None"
        hint="A stand-in for your Windows driver, or a driver for your USB or HID sensor."
        value={choice.driver ?? ''}
        onChange={(driver) => set({ driver, ...(driver && sensor === 'virtual' && { sensor: '' }) })}
      />
      <PathField
        label="Trusted root"
        kind="open"
        extensions={['pem', 'cer', 'crt', 'der']}
        placeholder="Only Microsoft’s"
        hint="For a secure sensor whose chain ends at your development root."
        value={choice.trust ?? ''}
        onChange={(trust) => set({ trust })}
      />
      <NumberField
        label="Resolution (dpi)"
        min={100}
        max={4000}
        placeholder="500"
        hint="Where the sensor or the file does not say."
        value={choice.dpi}
        onChange={(dpi) => set({ dpi })}
      />
    </Panel>
  );
}
