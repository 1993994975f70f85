import { Download, Images, MousePointerClick, Settings2, Trash } from 'lucide-react';
import { type ReactElement, useMemo, useState } from 'react';
import type { Capture } from '../../database/captures.ts';
import { bench } from '../connection.ts';
import { confirm } from '../store/dialogs.ts';
import { reporting } from '../store/messages.ts';
import { goTo } from '../store/navigation.ts';
import { Button } from '../ui/button.tsx';
import { Filter } from '../ui/fields.tsx';
import { Empty, Panel, Screen } from '../ui/layout.tsx';
import { Badge } from '../ui/status.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { counted, dateAndTime, hasWords, spelledOut } from '../ui/words.ts';
import { askToExport } from './export.tsx';
import { LimitDialog } from './limit.tsx';
import { inspectCapture, Preview } from './preview.tsx';
import { useHistory } from './use-history.ts';
import { verdictOf } from './verdict.ts';

const COLUMNS: Column<Capture>[] = [
  { title: 'Time', width: '8.6rem', cell: ({ time }) => <span className="muted">{dateAndTime(time)}</span> },
  { title: 'Purpose', width: '4.2rem', cell: ({ purpose }) => spelledOut(purpose) },
  {
    title: 'Identity',
    width: '1fr',
    cell: ({ identity, finger }) => (
      <>
        {identity} <span className="muted">{finger && spelledOut(finger).toLowerCase()}</span>
      </>
    ),
  },
  {
    title: 'Result',
    width: '1fr',
    cell: (capture) => <Badge tone={verdictOf(capture).tone}>{verdictOf(capture).word}</Badge>,
  },
  { title: 'Quality', width: '3.4rem', numeric: true, cell: ({ quality }) => quality },
];

/** Words only: a digit that the user types would occur in any time or size. */
function searchText(capture: Capture): string {
  const { purpose, identity, finger, sensor, result, rejectDetail } = capture;
  return [purpose, identity, finger, sensor, result, rejectDetail, verdictOf(capture).word].join(' ');
}

async function remove(ids: number[]): Promise<void> {
  const text = 'Their samples are removed from the database for good. Enrolled templates stay.';
  if (await confirm({ title: `Delete ${counted(ids.length, 'capture')}?`, text, action: 'Delete' }))
    await reporting(bench.deleteCaptures(ids));
}

export function CapturesScreen(): ReactElement {
  const { value: history, error } = useHistory();
  const [text, setText] = useState('');
  const [keys, setKeys] = useState<number[]>([]);
  const [isLimiting, setLimiting] = useState(false);
  const rows = useMemo(
    () => history?.list.filter((capture) => !text || hasWords(searchText(capture), text)).reverse() ?? [],
    [history, text],
  );
  const byId = useMemo(() => new Map(rows.map((capture) => [capture.id, capture])), [rows]);
  const selected = useMemo(() => keys.filter((id) => byId.has(id)), [keys, byId]);
  const isOff = history?.limit === 0;
  const isEmpty = error || history?.list.length === 0;
  const actions = (
    <>
      <Button icon={Settings2} disabled={!history} onClick={() => setLimiting(true)}>
        History…
      </Button>
      <Button icon={Trash} disabled={!selected.length} onClick={() => remove(selected)}>
        Delete
      </Button>
      <Button
        variant="primary"
        icon={Download}
        disabled={!rows.length}
        onClick={() => askToExport(selected.length ? selected : [...byId.keys()])}
      >
        {selected.length ? `Export ${selected.length.toLocaleString('en')}…` : 'Export all…'}
      </Button>
    </>
  );
  const summary =
    history &&
    !isOff &&
    `${counted(history.list.length, 'capture', rows.length)}. The newest ${history.limit.toLocaleString('en')} are kept.`;
  return (
    <Screen title="Captures" summary={summary} actions={actions} columns={isEmpty ? '1fr' : '1fr max(27rem, 36%)'}>
      <Panel title="History" actions={<Filter label="Filter captures" value={text} onChange={setText} />} flush>
        {isEmpty ? (
          <Empty
            icon={Images}
            actions={!error && !isOff && <Button onClick={() => goTo('bench')}>Go to the bench</Button>}
            title={error ? 'The history cannot be read' : isOff ? 'The history is off' : 'No captures yet'}
          >
            {error ?? (isOff ? 'No touch is kept. Turn it on under History.' : 'Each touch on the bench is kept here.')}
          </Empty>
        ) : (
          <Table
            label="Captures"
            rows={rows}
            columns={COLUMNS}
            keyOf={({ id }) => id}
            selected={selected}
            onSelect={setKeys}
            onOpen={inspectCapture}
            onKey={(key) => key === 'Delete' && remove(selected)}
            multiple
          />
        )}
      </Panel>
      {!isEmpty && (
        <Preview capture={byId.get(selected[selected.length - 1])}>
          <Empty icon={MousePointerClick} title="Select a capture">
            Shift and Ctrl select several, to export or delete.
          </Empty>
        </Preview>
      )}
      {isLimiting && history && (
        <LimitDialog limit={history.limit} kept={history.list.length} onClose={() => setLimiting(false)} />
      )}
    </Screen>
  );
}
