import { type ReactElement, useMemo } from 'react';
import { levelCharts, responseChart } from '../../study/measure/charts.ts';
import { describeComparison, describeRun, outcomeOf } from '../../study/measure/describe.ts';
import type { Plane } from '../../study/measure/plane.ts';
import type { Measured, Run } from '../../study/measure/result.ts';
import type { Chart } from '../../study/report/charts.ts';
import { ChartView, ReportView } from '../study/report.tsx';
import { Callout } from '../ui/status.tsx';
import { worded } from './words.ts';

export interface NamedRun extends Run {
  name: string;
}

const Charts = ({ charts }: { charts: Chart[] }): ReactElement => (
  <div className="measure-chart">
    {charts.map((chart) => (
      <ChartView key={chart.title} {...chart} />
    ))}
  </div>
);

export function LevelCharts({ views }: { views: { name?: string; first: Plane; mean: Plane }[] }): ReactElement {
  return <Charts charts={levelCharts(views)} />;
}

function Outcome({ name, measured }: { name?: string; measured: Measured }): ReactElement {
  return <Callout tone={measured.ok ? 'good' : 'bad'} title={[name, outcomeOf(measured)].filter(Boolean).join(': ')} />;
}

/** Of one run, or of two side by side. */
export function Results({ runs }: { runs: NamedRun[] }): ReactElement {
  const [{ measured }] = runs;
  const edges = runs.filter(({ measured }) => measured.sfr);
  const report = useMemo(
    () => (runs.length > 1 ? describeComparison(runs) : describeRun(measured, worded)),
    [runs, measured],
  );
  return (
    <>
      {runs.map(({ name, measured }) => (
        <Outcome key={name} name={runs.length > 1 ? name : undefined} measured={measured} />
      ))}
      {edges.length > 0 && <Charts charts={[responseChart(edges)]} />}
      <ReportView report={report} />
    </>
  );
}
