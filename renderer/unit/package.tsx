import type { ReactElement } from 'react';
import type { UnitChoice } from '../../bench/api/settings.ts';
import { NumberField, PathField, SelectField } from '../ui/fields.tsx';
import { useDraft } from './store.ts';

const MODES = [
  ['', 'Default'],
  ['basic', 'Basic'],
  ['advanced', 'Advanced'],
] as const;

const set = useDraft.setState;

type Options = Pick<UnitChoice, 'package' | 'configuration' | 'sensorMode'>;

interface OptionsProps {
  value: Options;
  onChange(change: Omit<Options, 'package'>): void;
  disabled?: boolean;
}

export function PackageOptions({ value, onChange, disabled }: OptionsProps): ReactElement {
  return (
    <div className="columns">
      <NumberField
        label="Configuration"
        min={0}
        max={999}
        placeholder="Default"
        disabled={disabled || !value.package}
        value={value.configuration}
        onChange={(configuration) => onChange({ configuration })}
      />
      <SelectField
        label="Sensor mode"
        options={MODES}
        disabled={disabled}
        value={value.sensorMode ?? ''}
        onChange={(mode) => onChange({ sensorMode: mode || undefined })}
      />
    </div>
  );
}

export function PackageFields({ choice }: { choice: UnitChoice }): ReactElement {
  return (
    <>
      <PathField
        label="Your package"
        kind="open"
        extensions={['inf', 'inx']}
        placeholder="None"
        hint="Its INF or its folder. You can drop either here."
        value={choice.package ?? ''}
        onChange={(path) => set({ package: path, ...(!path && { configuration: undefined }) })}
      />
      <PackageOptions value={choice} onChange={set} />
    </>
  );
}
