import './conformance.css';
import { Download, ListChecks, Play, Square } from 'lucide-react';
import { type ReactElement, useMemo } from 'react';
import {
  type CheckResult,
  isBad,
  isChip,
  NOT_CERTIFICATION,
  STATUSES,
  SUITES,
  verdictOf,
} from '../../conformance/report.ts';
import { bench } from '../connection.ts';
import { reporting } from '../store/messages.ts';
import { useUnit } from '../store/unit.ts';
import { Button } from '../ui/button.tsx';
import { Checkbox, Filter, Segmented, SelectField } from '../ui/fields.tsx';
import { Empty, Panel, Screen } from '../ui/layout.tsx';
import { Callout, Progress } from '../ui/status.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { counted, forWindow, hasWords, spelledOut } from '../ui/words.ts';
import { CheckDetails, CheckStatus } from './details.tsx';
import { type ConformanceView, runChecks, saveResults, useConformance, useConformanceView } from './store.ts';

const SUITE_CHOICES = [
  ['', 'All suites'] as const,
  ...SUITES.map((suite) => [suite, suite === 'wbdi' ? 'WBDI' : spelledOut(suite)] as const),
];
const SHOW = (['all', 'problems', ...STATUSES] as const).map((show) => [show, spelledOut(show)] as const);

/** The rule is left out beside the details, which have it in full. */
const COLUMNS: Column<CheckResult>[] = [
  { title: 'Result', width: '5.6rem', cell: (check) => <CheckStatus check={check} /> },
  { title: 'Check', width: '28rem', cell: ({ id }) => <code title={id}>{id}</code> },
  { title: 'Rule', width: '1fr', cell: ({ rule }) => <span className="rule">{rule}</span> },
];

const isShown = (check: CheckResult, { show, text }: Pick<ConformanceView, 'show' | 'text'>): boolean =>
  (show === 'problems' ? isBad(check) || check.status === 'warned' : show === 'all' || check.status === show) &&
  hasWords(`${check.id} ${check.rule}`, text);

function Outcome(): ReactElement | undefined {
  const { checks, running, report, problem, repeated } = useConformance();
  if (running)
    return (
      <Callout
        tone={running.prompt ? 'warn' : 'busy'}
        title={running.prompt ?? `Running ${running.again ?? 'the checks'}`}
      >
        <Progress label="Checks done" value={running.total && checks.length / running.total} />
      </Callout>
    );
  if (problem)
    return (
      <Callout tone="bad" title="The checks did not run">
        {forWindow(problem)}
      </Callout>
    );
  if (!report) return undefined;
  const tone = report.cancelled || (report.ok && !report.summary.passed) ? 'info' : report.ok ? 'good' : 'bad';
  return (
    <Callout tone={tone} title={verdictOf({ ...report, checks })}>
      {[...new Set(Object.values(report.unit ?? {}))].join(', ')}
      {repeated && `\nWith the latest result of ${counted(repeated.length, 'check')} that ran again.`}
    </Callout>
  );
}

function RunControls(): ReactElement {
  const { suite, writeToChip } = useConformanceView();
  const disabled = useConformance(({ running }) => Boolean(running));
  const onChip = useUnit(({ info }) => isChip(info?.device.capabilities));
  const set = useConformanceView.setState;
  return (
    <div className="conformance-run">
      <div className="row">
        <Segmented
          label="Suite"
          options={SUITE_CHOICES}
          value={suite}
          disabled={disabled}
          onChange={(suite) => set({ suite })}
        />
        {(onChip || writeToChip) && (
          <Checkbox
            label="Write to the chip"
            value={writeToChip}
            disabled={disabled}
            onChange={(writeToChip) => set({ writeToChip })}
          />
        )}
      </div>
      <div role="status" aria-label="State of the checks">
        <Outcome />
      </div>
    </div>
  );
}

export function ConformanceScreen(): ReactElement {
  const { checks, running, report, repeated } = useConformance();
  const { text, show, selected } = useConformanceView();
  const set = useConformanceView.setState;
  const chosen = checks.find(({ id }) => id === selected);
  // A check that passes when it is run again does not vanish from under the cursor.
  const shown = useMemo(
    () => checks.filter((check) => isShown(check, { show: repeated?.includes(check.id) ? 'all' : show, text })),
    [checks, repeated, show, text],
  );
  const actions = (
    <>
      <Button icon={Download} disabled={!report} onClick={() => saveResults('xml')}>
        Save JUnit
      </Button>
      <Button icon={Download} disabled={!report} onClick={() => saveResults('json')}>
        Save JSON
      </Button>
      <Button icon={Square} disabled={!running} onClick={() => reporting(bench.cancelConformance())}>
        Cancel
      </Button>
      <Button icon={Play} variant="primary" disabled={Boolean(running)} onClick={() => runChecks()}>
        Run checks
      </Button>
    </>
  );
  const filters = (
    <>
      <Filter label="Filter checks" value={text} onChange={(text) => set({ text })} />
      <SelectField label="Show" options={SHOW} value={show} onChange={(show) => set({ show })} />
    </>
  );
  return (
    <Screen
      title="Conformance"
      summary={NOT_CERTIFICATION}
      actions={actions}
      columns={chosen && 'minmax(0, 38rem) minmax(0, 1fr)'}
    >
      <Panel title={checks.length ? counted(checks.length, 'check', shown.length) : 'Checks'} actions={filters} flush>
        <RunControls />
        {shown.length > 0 && (
          <Table
            label="Checks"
            rows={shown}
            columns={chosen ? COLUMNS.slice(0, 2) : COLUMNS}
            keyOf={({ id }) => id}
            selected={selected ? [selected] : []}
            onSelect={([selected]) => set({ selected })}
            follow={running && !running.again}
          />
        )}
        {shown.length === 0 && !running && (
          <Empty icon={ListChecks} title={checks.length ? 'No check passes the filter' : 'No checks have run yet'}>
            {checks.length
              ? 'Change the words, or show all checks.'
              : 'They hold the unit’s adapters and driver against the framework’s rules, on scratch databases. Choose yours on the Unit screen.'}
          </Empty>
        )}
      </Panel>
      {chosen && <CheckDetails key={selected} check={chosen} />}
    </Screen>
  );
}
