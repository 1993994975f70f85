import './study.css';
import { ChartSpline, FingerprintPattern, Trash2, UserPlus, Users, X } from 'lucide-react';
import { type ReactElement, useEffect, useRef } from 'react';
import type { CollectionState } from '../../study/collection.ts';
import { bench } from '../connection.ts';
import { SampleView } from '../print/sample-view.tsx';
import { cancel } from '../store/unit.ts';
import { Button } from '../ui/button.tsx';
import { Empty, Panel, Screen } from '../ui/layout.tsx';
import { Badge } from '../ui/status.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { useAnswer } from '../ui/use-answer.ts';
import { counted, fileName } from '../ui/words.ts';
import {
  addSubject,
  closeCollection,
  eraseSubject,
  openCollection,
  selectSubject,
  slotAt,
  slotName,
  useCollection,
} from './collection-store.ts';
import { NewCollection } from './new-collection.tsx';
import { proposeStudy } from './study-store.ts';
import { Touches } from './touches.tsx';

function Print({ state }: { state: CollectionState }): ReactElement {
  const shown = useCollection(({ shown }) => shown);
  const slot = shown && slotAt(state, shown);
  const { value: sample, error } = useAnswer(
    () => slot && bench.collectedSample({ folder: state.folder, slot }),
    [shown],
  );
  return (
    <Panel
      flush
      title={slot ? slotName(slot) : 'Print'}
      actions={sample && <Badge tone={sample.doubt ? 'warn' : 'good'}>Quality {sample.quality}</Badge>}
    >
      {sample ? (
        <SampleView sample={sample} />
      ) : (
        <Empty icon={FingerprintPattern} title="No print">
          {error ?? 'Each touch is shown here once it is saved.'}
        </Empty>
      )}
    </Panel>
  );
}

function OpenCollection({ state }: { state: CollectionState }): ReactElement {
  const { cursor, isCapturing } = useCollection();
  const { folder, subjects, taken } = state;
  const touches = useRef<HTMLDivElement>(null);
  // Left on the button that added a subject, Space would add another.
  useEffect(() => touches.current?.focus(), [subjects.length]);
  // No touch is saved while the operator is on another screen.
  useEffect(() => () => void (useCollection.getState().isCapturing && cancel()), []);

  const countOf = (subject: string): number => taken[subject].filter(Boolean).length;
  const columns: Column<string>[] = [
    { title: 'Subject', width: '1fr', cell: (subject) => subject },
    {
      title: 'Touches',
      width: '1fr',
      numeric: true,
      cell: (subject) => `${countOf(subject)} of ${taken[subject].length}`,
    },
  ];
  const samples = subjects.reduce((sum, subject) => sum + countOf(subject), 0);
  return (
    <Screen
      title="Collect"
      summary={`${fileName(folder)}: ${counted(samples, 'sample')} from ${counted(subjects.length, 'subject')}`}
      columns="14rem minmax(0, 1fr) minmax(0, 1fr)"
      actions={
        <>
          <Button icon={X} disabled={isCapturing} onClick={closeCollection}>
            Close
          </Button>
          <Button icon={ChartSpline} onClick={() => proposeStudy(folder)}>
            Evaluate these
          </Button>
          <Button icon={UserPlus} disabled={isCapturing} onClick={addSubject}>
            New subject
          </Button>
        </>
      }
    >
      <Panel flush title="Subjects">
        <Table
          label="Subjects"
          rows={subjects}
          columns={columns}
          keyOf={(subject) => subject}
          selected={cursor ? [cursor.subject] : []}
          onSelect={([subject]) => selectSubject(subject)}
        />
      </Panel>
      <Panel
        title={cursor ? `Subject ${cursor.subject}` : 'Subject'}
        actions={
          cursor && (
            <Button variant="quiet" icon={Trash2} disabled={isCapturing} onClick={() => eraseSubject(cursor.subject)}>
              Erase subject
            </Button>
          )
        }
      >
        {cursor ? (
          <Touches ref={touches} state={state} cursor={cursor} />
        ) : (
          <Empty icon={Users} title="No subject">
            Add a new subject to go on.
          </Empty>
        )}
      </Panel>
      <Print state={state} />
    </Screen>
  );
}

export function CollectScreen(): ReactElement | null {
  const { folder, state } = useCollection();
  const { error } = useAnswer(() => (folder && !state ? openCollection(folder) : undefined), [folder]);
  if (state) return <OpenCollection state={state} />;
  return folder && !error ? null : <NewCollection problem={error} />;
}
