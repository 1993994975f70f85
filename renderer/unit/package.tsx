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
      <div className="columns">
        <NumberField
          label="Configuration"
          min={0}
          max={999}
          placeholder="Default"
          disabled={!choice.package}
          value={choice.configuration}
          onChange={(configuration) => set({ configuration })}
        />
        <SelectField
          label="Sensor mode"
          options={MODES}
          value={choice.sensorMode ?? ''}
          onChange={(mode) => set({ sensorMode: mode || undefined })}
        />
      </div>
    </>
  );
}
