import { FingerprintPattern, ImageOff } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { ShownAttempt } from '../../bench/api/workflows.ts';
import { ExportButton } from '../captures/export.tsx';
import { MapView } from '../print/map-view.tsx';
import { Pairs } from '../print/pairs.tsx';
import { SampleView } from '../print/sample-view.tsx';
import { useUnit } from '../store/unit.ts';
import { Segmented } from '../ui/fields.tsx';
import { Empty, Panel } from '../ui/layout.tsx';
import { spelledOut } from '../ui/words.ts';
import { useWorkflow } from './store.ts';

function FirstSteps(): ReactElement {
  const { virtual: isVirtual, phase } = useUnit();
  const isBegun = useWorkflow(({ step, mode }) => step > 0 || mode !== 'enroll');
  if (phase === 'failed' || isBegun) {
    return (
      <Empty icon={FingerprintPattern} title="No print">
        The next touch appears here, with its minutiae.
      </Empty>
    );
  }
  return (
    <Empty
      icon={FingerprintPattern}
      title="Your first match"
      actions={
        <ol className="first-steps">
          <li>
            {isVirtual ? <b>Press finger</b> : <b>Start enroll</b>}
            {isVirtual ? ' until the enrollment is complete.' : ' and give samples until it is complete.'}
          </li>
          <li>
            <b>Commit</b> the template.
          </li>
          <li>
            Choose <b>Identify</b> and {isVirtual ? 'press' : 'start'} again.
          </li>
        </ol>
      }
    >
      {isVirtual ? 'No hardware is needed: the finger on the left is synthetic.' : 'Each sample appears here.'}
    </Empty>
  );
}

type View = 'sample' | 'pairs' | 'map';

function Print({ touch, view }: { touch: ShownAttempt; view: View }): ReactElement {
  const { sample, explanation, map, ok } = touch;
  if (map && view === 'map') return <MapView map={map} marked={ok ? map.touches.length - 1 : undefined} />;
  if (!sample) {
    return (
      <Empty icon={ImageOff} title="This touch gave no image">
        {touch.rejectDetail
          ? 'The sensor rejected it before it delivered one.'
          : 'The sensor matches on its chip, or its adapter exports no image. The results still hold.'}
      </Empty>
    );
  }
  if (!explanation || view !== 'pairs') return <SampleView sample={sample} />;
  const { picture, minutiae, pairs } = explanation;
  return (
    <Pairs
      left={{ ...sample, title: 'This sample' }}
      right={{ image: picture, minutiae, title: ok ? 'Matching template' : 'Nearest template' }}
      pairs={pairs}
      isRefused={!ok}
    />
  );
}

/** The latest touch. */
export function Stage(): ReactElement {
  const { touch } = useWorkflow();
  const [chosen, choose] = useState<{ pairs?: View; map?: View }>({});
  const { sample, explanation, map, captureId } = touch ?? {};
  const other = map ? 'map' : 'pairs';
  // The map comes first only where it is what the user steers by.
  const view = chosen[other] ?? (map && !map.mostTouches ? 'sample' : other);
  const actions = sample && (
    <>
      <span className="muted truncate">{`Quality ${sample.quality} · ${sample.minutiae.length} minutiae`}</span>
      {(explanation || map) && (
        <Segmented
          label="View"
          options={[
            ['sample', 'Sample'],
            [other, spelledOut(other)],
          ]}
          value={view}
          onChange={(view) => choose({ ...chosen, [other]: view })}
        />
      )}
      {captureId !== undefined && <ExportButton ids={[captureId]} />}
    </>
  );
  return (
    <Panel title="Print" actions={actions} flush>
      {touch ? <Print touch={touch} view={view} /> : <FirstSteps />}
    </Panel>
  );
}
