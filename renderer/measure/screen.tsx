import './measure.css';
import { FileDown, Fingerprint, Gauge, Play, Square, Video } from 'lucide-react';
import { type ReactElement, useEffect, useMemo, useState } from 'react';
import { bench } from '../connection.ts';
import { reporting } from '../store/messages.ts';
import { useUnit } from '../store/unit.ts';
import { Button } from '../ui/button.tsx';
import { Checkbox, Segmented, SelectField } from '../ui/fields.tsx';
import { Empty, Panel, Screen } from '../ui/layout.tsx';
import { Callout, Progress } from '../ui/status.tsx';
import { useAnswer } from '../ui/use-answer.ts';
import { FORM_ID, MeasureForm } from './form.tsx';
import { PlaneView } from './plane-view.tsx';
import { LevelCharts, type NamedRun, Results } from './results.tsx';
import {
  type LiveFrame,
  loadRun,
  saveRun,
  startLive,
  stop,
  tryVirtualFlat,
  useMeasure,
  useMeasureForm,
  useShown,
} from './store.ts';
import { worded } from './words.ts';

const LAYERS = [
  ['mean', 'Mean'],
  ['first', 'Frame'],
  ['noise', 'Noise'],
] as const;

function Status(): ReactElement | undefined {
  const { activity, progress, needsFinger, problem } = useMeasure();
  const isVirtual = useUnit(({ virtual }) => Boolean(virtual));
  const press = (
    <Button icon={Fingerprint} onClick={() => reporting(bench.pressFinger({}))}>
      Press finger
    </Button>
  );
  if (problem)
    return (
      <Callout tone={problem.isFault ? 'bad' : 'warn'} title={problem.isFault ? 'The sensor failed' : 'Not measured'}>
        {worded(problem.message)}
      </Callout>
    );
  if (needsFinger)
    return (
      <Callout tone="info" title="This sensor gives frames only under a finger" actions={isVirtual && press}>
        It answers, and is not broken. For a flat, press a plain, conductive target on it for each frame.
        {activity !== 'live' && <Progress label="Frames taken" value={progress ?? 0} />}
      </Callout>
    );
  if (!activity || activity === 'live') return undefined;
  const title = activity === 'dark' ? 'Taking the dark set' : 'Measuring';
  return (
    <Callout tone="busy" title={title}>
      <Progress label={title} value={progress} />
    </Callout>
  );
}

function RunPicture({ run, title }: { run: NamedRun; title: string }): ReactElement {
  const [layer, setLayer] = useState<(typeof LAYERS)[number][0]>('mean');
  const shown = run[layer] ? layer : 'mean';
  const layers = LAYERS.filter(([name]) => run[name]);
  return (
    <Panel
      flush
      title={title}
      actions={<Segmented label="Picture" options={layers} value={shown} onChange={setLayer} />}
    >
      <PlaneView plane={run[shown] ?? run.mean} measured={run.measured} />
    </Panel>
  );
}

function Live({ frame }: { frame: LiveFrame }): ReactElement {
  const isLive = useMeasure(({ activity }) => activity === 'live');
  const [isStretched, setStretched] = useState(true);
  return (
    <>
      <Panel
        flush
        title={isLive ? 'Live view' : 'Last frame'}
        actions={<Checkbox label="Stretch the greys" value={isStretched} onChange={setStretched} />}
      >
        <PlaneView plane={frame} ends={isStretched ? undefined : [frame.black, frame.white]} />
      </Panel>
      <Panel title="Levels">
        <LevelCharts views={[{ first: frame, mean: frame }]} />
      </Panel>
    </>
  );
}

function Finished({ runs, id }: { runs: NamedRun[]; id: number }): ReactElement {
  const [tab, setTab] = useState<'Figures' | 'Charts'>('Figures');
  return (
    <>
      {runs.map((run) => (
        <RunPicture key={run.name} run={run} title={run.name} />
      ))}
      <Panel
        title="Results"
        actions={<Segmented label="Results" options={['Figures', 'Charts']} value={tab} onChange={setTab} />}
      >
        {tab === 'Charts' ? <LevelCharts views={runs} /> : <Results runs={runs} />}
        {runs.length === 1 && (
          <div className="row">
            <Button onClick={() => saveRun(id, 'json')}>Save JSON</Button>
            <Button onClick={() => saveRun(id, 'xml')}>Save JUnit</Button>
          </div>
        )}
      </Panel>
    </>
  );
}

function RunChoice(): ReactElement | false {
  const runs = useMeasure(({ runs }) => runs);
  const { live, chosen, compared } = useShown();
  const options = runs.map(({ id, title }) => [`${id}`, title] as const);
  const others = options
    .filter(([id]) => id !== `${chosen}`)
    .map(([id, title]) => [id, `Beside ${title.toLowerCase()}`] as const);
  function choose(id: string): void {
    if (live) stop();
    useShown.setState({ chosen: Number(id) }, true);
  }
  return (
    runs.length > 0 && (
      <div className="row run-choice">
        <SelectField
          label="Run"
          options={live ? [['', 'Live'], ...options] : options}
          value={live ? '' : `${chosen}`}
          onChange={choose}
        />
        <SelectField
          label="Compare with"
          options={[['', 'Alone'], ...others]}
          disabled={Boolean(live) || others.length === 0}
          value={`${compared ?? ''}`}
          onChange={(id) => useShown.setState({ compared: Number(id) || undefined })}
        />
      </div>
    )
  );
}

export function MeasureScreen(): ReactElement {
  const activity = useMeasure(({ activity }) => activity);
  const source = useMeasureForm(({ source }) => source);
  const { live, chosen, compared } = useShown();
  const ids = useMemo(() => [chosen, compared].filter((id) => id !== undefined), [chosen, compared]);
  const { value: runs = [] } = useAnswer(
    () => Promise.all(ids.map(async (id) => ({ ...(await loadRun(id)), name: `Run ${id}` }))),
    [ids],
  );
  // Nobody is watching any more.
  useEffect(() => () => void (useMeasure.getState().activity === 'live' && stop()), []);
  const isComparing = !live && runs.length > 1;
  return (
    <Screen
      title="Measure"
      summary="Bad pixels, noise, uniformity and sharpness of the sensor’s own picture"
      columns={`${isComparing ? 'minmax(0, 1fr)' : '19rem'} minmax(0, 1fr) clamp(24rem, 30vw, 44rem)`}
      actions={
        <>
          <RunChoice />
          {chosen && !live && !isComparing && (
            <Button icon={FileDown} label="Save report" onClick={() => saveRun(chosen, 'html')} />
          )}
          {activity ? (
            <Button icon={Square} onClick={stop}>
              Stop
            </Button>
          ) : (
            <Button icon={Video} disabled={source === 'files'} onClick={startLive}>
              Live view
            </Button>
          )}
          <Button icon={Play} variant="primary" type="submit" form={FORM_ID} disabled={isComparing}>
            Measure
          </Button>
        </>
      }
      status={<Status />}
    >
      {!isComparing && (
        <Panel title="Set-up">
          <MeasureForm />
        </Panel>
      )}
      {live && <Live frame={live} />}
      {!live && chosen && runs.length > 0 && <Finished runs={runs} id={chosen} />}
      {!live && runs.length === 0 && (
        <div className="measure-empty">
          <Empty
            icon={Gauge}
            title="Nothing measured yet"
            actions={<Button onClick={tryVirtualFlat}>Try a virtual flat</Button>}
          >
            Watch the sensor in the live view, or measure frames of a flat, an edge or a ruling. A virtual target with
            planted defects needs no hardware.
          </Empty>
        </div>
      )}
    </Screen>
  );
}
