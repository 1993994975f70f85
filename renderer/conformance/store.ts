import { create } from 'zustand';
import type { ConformanceState } from '../../bench/api/conformance.ts';
import { isBad, type Status, type Suite } from '../../conformance/report.ts';
import { bench, onBenchEvent } from '../connection.ts';
import { confirm } from '../store/dialogs.ts';
import { reporting } from '../store/messages.ts';
import { saveFile } from '../store/saving.ts';

export interface ConformanceView {
  suite: Suite | '';
  writeToChip: boolean;
  text: string;
  /** `problems` are the checks that failed, warned or were blocked. */
  show: Status | 'problems' | 'all';
  selected?: string;
}

export const useConformance = create<ConformanceState>(() => ({ checks: [] }));
export const useConformanceView = create<ConformanceView>(() => ({
  suite: '',
  writeToChip: false,
  text: '',
  show: 'all',
}));

/** A run that has ended opens on its first failure, or else its first warning. A repeat leaves the view as it is. */
function replace(state: ConformanceState): void {
  const isRepeat = state.running?.again ?? useConformance.getState().running?.again;
  useConformance.setState(state, true);
  if (state.problem || isRepeat) return;
  const { checks } = state;
  const having = (wanted: Status) => checks.find(({ status }) => status === wanted);
  const first = having('failed') ?? checks.find(isBad) ?? having('warned');
  useConformanceView.setState(
    first ? { show: 'problems', selected: first.id, text: '' } : { show: 'all', selected: undefined },
  );
}

onBenchEvent('conformance', replace);
onBenchEvent('conformanceProgress', ({ result, ...running }) =>
  useConformance.setState(({ checks }) => ({ running, checks: result ? [...checks, result] : checks })),
);
void reporting(bench.conformance().then(replace));

const WRITING = {
  title: 'Write to the chip?',
  text: 'The checks enroll and delete identities of their own on the sensor, and may replace its secure key. They delete no other template.',
  action: 'Write and run',
};

/** With an id, that check again. Without, the chosen suites. */
export async function runChecks(id?: string): Promise<void> {
  const { suite, writeToChip } = useConformanceView.getState();
  if (writeToChip && !(await confirm(WRITING))) return;
  await reporting(
    id ? bench.repeatCheck({ id, writeToChip }) : bench.startConformance({ writeToChip, suites: suite ? [suite] : [] }),
  );
}

export const saveResults = (format: 'xml' | 'json'): Promise<void> =>
  saveFile(`conformance.${format}`, (path) => bench.saveConformance({ format, path }));
