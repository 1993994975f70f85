import { Cpu, RefreshCw, ScanLine, Trash, TriangleAlert, Users } from 'lucide-react';
import { type ReactElement, useMemo, useState } from 'react';
import type { Attempt } from '../../unit/protocol/attempt.ts';
import type { EnrolledTemplate } from '../../unit/protocol/operations.ts';
import { setMode, useWorkflow } from '../bench/store.ts';
import { bench } from '../connection.ts';
import { confirm } from '../store/dialogs.ts';
import { reporting, tell } from '../store/messages.ts';
import { goTo } from '../store/navigation.ts';
import { isRunning, useUnit } from '../store/unit.ts';
import { Button } from '../ui/button.tsx';
import { Filter } from '../ui/fields.tsx';
import { Empty, Panel, Screen } from '../ui/layout.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { counted, forWindow, hasWords, spelledOut } from '../ui/words.ts';
import { Preview } from './preview.tsx';
import { listTemplates, useTemplates } from './store.ts';

const COLUMNS: Column<EnrolledTemplate>[] = [
  { title: 'Identity', width: '1.6fr', cell: ({ identity }) => identity },
  { title: 'Finger', width: '7rem', cell: ({ finger }) => spelledOut(finger) },
  { title: 'Made by', width: '1fr', cell: ({ engine }) => (engine ? `Engine ${engine}` : "This unit's engine") },
  { title: 'Bytes', width: '4.5rem', numeric: true, cell: ({ size }) => size.toLocaleString('en') },
];

const keyOf = ({ identity, finger, engine }: EnrolledTemplate): string => `${finger} ${engine} ${identity}`;

async function report(work: Promise<Attempt>, success: string): Promise<void> {
  const attempt = await reporting(work);
  if (attempt) tell(attempt.ok ? 'good' : 'bad', attempt.ok ? success : `${attempt.result}: ${attempt.message}`);
}

async function remove(templates: EnrolledTemplate[]): Promise<void> {
  // One deletion takes every engine's template of that finger.
  const subjects = new Map(templates.map(({ identity, finger }) => [`${finger} ${identity}`, { identity, finger }]));
  const [first, ...rest] = subjects.values();
  const what = rest.length
    ? counted(templates.length, 'template')
    : `the template of ${first.identity}, ${spelledOut(first.finger).toLowerCase()}`;
  const text = 'The finger must be enrolled again to be recognised. Its captures stay in the history.';
  if (!(await confirm({ title: `Delete ${what}?`, text, action: 'Delete' }))) return;
  let deleted = bench.deleteTemplates(first);
  for (const subject of rest) deleted = deleted.then((last) => (last.ok ? bench.deleteTemplates(subject) : last));
  await report(deleted, `Deleted ${what}.`);
}

async function erase(isChip: boolean): Promise<void> {
  const isConfirmed = await confirm({
    title: isChip ? 'Erase the chip?' : 'Erase every template?',
    text: isChip
      ? 'This destroys every template on the chip, including the fingerprints that its owner signs in with. They will have to sign in another way and enroll again.'
      : "This destroys every template of this unit's engine. If the storage is on a sensor's chip, that includes the fingerprints that its owner signs in with.",
    acknowledge: 'I understand that this cannot be undone',
    action: 'Erase',
  });
  if (isConfirmed) await report(bench.eraseDatabase({ confirmed: true }), 'Erased every template.');
}

function verify({ identity, finger }: EnrolledTemplate): void {
  setMode('verify');
  useWorkflow.setState({ identity, finger, anyFinger: false });
  goTo('bench');
}

function Unlisted({ error, isChip }: { error?: string; isChip: boolean }): ReactElement {
  const unit = useUnit();
  const isFree = unit.phase === 'ready' && !unit.enrollment;
  const list = (
    <Button variant="primary" disabled={!isFree} onClick={listTemplates}>
      List templates
    </Button>
  );
  if (unit.activity === 'List templates') {
    return (
      <Empty icon={Users} title="Listing…">
        The storage adapter is asked for each template in turn.
      </Empty>
    );
  }
  const [icon, title, text] = error
    ? [TriangleAlert, 'The templates could not be listed', forWindow(error)]
    : isChip
      ? [Cpu, 'The templates are on the chip', 'The bench asks a chip only when you say so.']
      : [Users, 'Waiting for the unit', 'The templates appear when it is ready and no enrollment is open.'];
  return (
    <Empty icon={icon} title={title} actions={(error || isChip) && list}>
      {text}
    </Empty>
  );
}

export function TemplatesScreen(): ReactElement {
  const { list, error } = useTemplates(true);
  const isChip = useUnit(({ info }) => info?.adapters.storage.origin === 'chip');
  const isFree = useUnit((unit) => isRunning(unit) && !unit.enrollment);
  const [text, setText] = useState('');
  const [keys, setKeys] = useState<string[]>([]);
  const rows = useMemo(
    () => list?.filter((row) => hasWords(`${row.identity} ${row.finger}`, text)) ?? [],
    [list, text],
  );
  const selected = useMemo(() => {
    const chosen = new Set(keys);
    return rows.filter((row) => chosen.has(keyOf(row)));
  }, [rows, keys]);
  const hasPreview = !isChip && Boolean(list?.length);
  const actions = (
    <>
      <Button icon={RefreshCw} label="List again" disabled={!isFree} onClick={listTemplates} />
      <Button icon={ScanLine} disabled={!isFree || selected.length !== 1} onClick={() => verify(selected[0])}>
        Verify
      </Button>
      <Button icon={Trash} disabled={!isFree || !selected.length} onClick={() => remove(selected)}>
        Delete
      </Button>
      <Button variant="danger" disabled={!isFree} onClick={() => erase(isChip)}>
        {isChip ? 'Erase the chip…' : 'Erase all…'}
      </Button>
    </>
  );
  return (
    <Screen
      title="Templates"
      summary={list && counted(list.length, 'template', rows.length)}
      actions={actions}
      columns={hasPreview ? '1fr max(27rem, 44%)' : '1fr'}
    >
      <Panel
        title="Enrolled fingers"
        actions={<Filter label="Filter templates" value={text} onChange={setText} />}
        flush
      >
        {!list ? (
          <Unlisted error={error} isChip={isChip} />
        ) : list.length === 0 ? (
          <Empty
            icon={Users}
            title="Nothing is enrolled"
            actions={<Button onClick={() => goTo('bench')}>Go to the bench</Button>}
          >
            Enroll a finger on the bench, and its template appears here.
          </Empty>
        ) : (
          <Table
            label="Templates"
            rows={rows}
            columns={COLUMNS}
            keyOf={keyOf}
            selected={keys}
            onSelect={setKeys}
            onOpen={(row) => isFree && verify(row)}
            onKey={(key) => key === 'Delete' && isFree && remove(selected)}
            multiple
          />
        )}
      </Panel>
      {hasPreview && <Preview template={selected.at(-1)} />}
    </Screen>
  );
}
