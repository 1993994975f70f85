import { type ReactElement, useMemo } from 'react';
import type { Inspected } from '../../bench/api/inspector.ts';
import type { Finding, InspectedField, Inspection } from '../../formats/inspection.ts';
import { hexNumber } from '../ui/hex.ts';
import { HexView } from '../ui/hex-view.tsx';
import { Panel } from '../ui/layout.tsx';
import { Badge, Callout } from '../ui/status.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { counted, forWindow, sentence, withFieldNames } from '../ui/words.ts';
import { useInspector } from './store.ts';

interface Row extends InspectedField {
  index: number;
  isFlagged: boolean;
}

const COLUMNS: Column<Row>[] = [
  { title: 'Offset', width: '4.2rem', cell: ({ offset }) => <code className="muted">{hexNumber(offset)}</code> },
  {
    title: 'Field',
    width: '1.3fr',
    cell: ({ name, group, isFlagged }) => (
      <code title={`${group}: ${name}`}>{isFlagged ? <Badge tone="warn">{name}</Badge> : name}</code>
    ),
  },
  { title: 'Value', width: '1.2fr', cell: ({ value, size }) => <code>{value || counted(size, 'byte')}</code> },
  { title: 'Meaning', width: '1.7fr', cell: ({ meaning }) => <span className="muted">{meaning}</span> },
];

const select = (field: number): void => useInspector.setState({ field: field < 0 ? undefined : field });
const concerns = (finding: Finding, { name, offset }: InspectedField): boolean =>
  finding.offset === offset && finding.field === name;

export function Fields({ inspection: { fields, findings } }: { inspection: Inspection }): ReactElement {
  const { field } = useInspector();
  const rows = useMemo(
    () =>
      fields.map((row, index) => ({ ...row, index, isFlagged: findings.some((finding) => concerns(finding, row)) })),
    [fields, findings],
  );
  const current = rows[field ?? -1];
  return (
    <Panel title="Fields" flush>
      <Table
        label="Fields"
        rows={rows}
        columns={COLUMNS}
        keyOf={({ index }) => index}
        selected={useMemo(() => (field === undefined ? [] : [field]), [field])}
        onSelect={([index]) => select(index)}
      />
      {current && (
        <div className="panel-footer">
          <code>{`${current.group}: ${current.name}${current.value && ` = ${current.value}`}`}</code>
          <p className="muted">{`${counted(current.size, 'byte')} at offset ${current.offset}. ${current.meaning}`}</p>
        </div>
      )}
    </Panel>
  );
}

export function Bytes({ inspection: { bytes, fields } }: { inspection: Inspection }): ReactElement {
  const { field } = useInspector();
  const pick = (at: number): void =>
    select(fields.findLastIndex(({ offset, size }) => at >= offset && at < offset + size));
  return (
    <Panel title="Hex" actions={<span className="muted">{counted(bytes.length, 'byte')}</span>} flush>
      <HexView bytes={bytes} marked={fields[field ?? -1]} onPick={pick} />
    </Panel>
  );
}

export function Findings({
  inspection: { findings, notices, fields, error },
}: {
  inspection: Inspected;
}): ReactElement {
  return (
    <Panel
      title="Findings"
      actions={findings.length > 0 && <Badge tone="warn">{counted(findings.length, 'finding')}</Badge>}
    >
      {error && (
        <Callout tone="bad" title="The reading stopped">
          {withFieldNames(sentence(error))}
        </Callout>
      )}
      {notices.length > 0 && (
        <Callout tone="info">
          {notices.map((notice) => (
            <p key={notice}>{withFieldNames(notice)}</p>
          ))}
        </Callout>
      )}
      {!error && findings.length + notices.length === 0 && (
        <Callout tone="good">Nothing departs from the format.</Callout>
      )}
      {findings.map((finding, index) => (
        <Callout key={index} tone="warn">
          <button
            type="button"
            className="link mono"
            onClick={() => select(fields.findIndex((row) => concerns(finding, row)))}
          >
            {`${finding.field} at ${hexNumber(finding.offset)}`}
          </button>
          {forWindow(finding.message)}
        </Callout>
      ))}
    </Panel>
  );
}
