import type { ReactElement } from 'react';
import type { UnitChoice } from '../../bench/api/settings.ts';
import { bench } from '../connection.ts';
import { useUnit } from '../store/unit.ts';
import { Button } from '../ui/button.tsx';
import { NumberField, PathField, SelectField } from '../ui/fields.tsx';
import { Panel } from '../ui/layout.tsx';
import { useAnswer } from '../ui/use-answer.ts';
import { fileName } from '../ui/words.ts';
import { PackageFields } from './package.tsx';
import { LIBRARY_EXTENSIONS, useDraft } from './store.ts';

const SLOTS = [
  ['sensorAdapter', 'Sensor adapter', 'WBDI sensor adapter'],
  ['engineAdapter', 'Engine adapter', 'Reference engine'],
  ['storageAdapter', 'Storage adapter', 'SQLite'],
] as const;

const HASHES = [
  ['sha1', 'SHA-1'],
  ['sha256', 'SHA-256'],
] as const;

const RECENT_SHOWN = 3;

const set = useDraft.setState;

function Recent({
  paths,
  except,
  onPick,
}: {
  paths: string[];
  except?: string;
  onPick(path: string): void;
}): ReactElement | null {
  const others = paths.filter((path) => path !== except).slice(0, RECENT_SHOWN);
  if (others.length === 0) return null;
  return (
    <div className="recent">
      Recent:
      {others.map((path) => (
        <button key={path} type="button" className="link truncate" title={path} onClick={() => onPick(path)}>
          {fileName(path)}
        </button>
      ))}
    </div>
  );
}

export function Adapters({ choice }: { choice: UnitChoice }): ReactElement {
  const { db, phase } = useUnit();
  const { recentAdapters = [], recentDatabases = [] } = useAnswer(() => bench.settings(), [db, phase]).value ?? {};
  const library = { kind: 'open', extensions: LIBRARY_EXTENSIONS, suggestions: recentAdapters } as const;
  const hasLibraries = choice.package || choice.adapter || SLOTS.some(([slot]) => choice[slot]);
  const useOurs = (): void =>
    set({
      package: '',
      configuration: undefined,
      adapter: '',
      sensorAdapter: '',
      engineAdapter: '',
      storageAdapter: '',
    });
  return (
    <Panel
      title="Adapters"
      actions={
        <Button variant="quiet" disabled={!hasLibraries} onClick={useOurs}>
          Use the built-in ones
        </Button>
      }
    >
      <PackageFields choice={choice} />
      <PathField
        label="Your library"
        placeholder="None"
        hint="A DLL or shared object. Every table that it exports is used."
        value={choice.adapter ?? ''}
        onChange={(adapter) => set({ adapter })}
        {...library}
      />
      <Recent paths={recentAdapters} except={choice.adapter} onPick={(adapter) => set({ adapter })} />
      {SLOTS.map(([slot, label, ours]) => (
        <PathField
          key={slot}
          label={label}
          placeholder={
            choice.adapter || choice.package
              ? `From your ${choice.adapter ? 'library' : 'package'}, if it has one`
              : ours
          }
          value={choice[slot] ?? ''}
          onChange={(path) => set({ [slot]: path })}
          {...library}
        />
      ))}
      <div className="columns">
        <NumberField
          label="Deadline (seconds)"
          min={0}
          step="any"
          placeholder="10"
          hint="For one call. 0 lifts it."
          value={choice.deadline}
          onChange={(deadline) => set({ deadline })}
        />
        <SelectField
          label="Template hash"
          options={HASHES}
          hint="Windows uses SHA-1."
          value={choice.hash ?? 'sha1'}
          onChange={(hash) => set({ hash })}
        />
      </div>
      <hr />
      <PathField
        label="Database"
        kind="open"
        extensions={['db']}
        placeholder="In your data folder"
        hint="Holds templates and captures. A new name creates one."
        suggestions={recentDatabases}
        value={choice.db ?? ''}
        onChange={(db) => set({ db })}
      />
      <Recent paths={recentDatabases} except={choice.db || db} onPick={(db) => set({ db })} />
    </Panel>
  );
}
