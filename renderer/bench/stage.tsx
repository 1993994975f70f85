import { FingerprintPattern, ImageOff } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { ShownAttempt } from '../../bench/api/workflows.ts';
import { ExportButton } from '../captures/export.tsx';
import { Pairs } from '../print/pairs.tsx';
import { SampleView } from '../print/sample-view.tsx';
import { useUnit } from '../store/unit.ts';
import { Segmented } from '../ui/fields.tsx';
import { Empty, Panel } from '../ui/layout.tsx';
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

function Print({ touch, paired }: { touch: ShownAttempt; paired: boolean }): ReactElement {
  const { sample, explanation, ok } = touch;
  if (!sample) {
    return (
      <Empty icon={ImageOff} title="This touch gave no image">
        {touch.rejectDetail
          ? 'The sensor rejected it before it delivered one.'
          : 'The sensor matches on its chip, or its adapter exports no image. The results still hold.'}
      </Empty>
    );
  }
  if (!explanation || !paired) return <SampleView sample={sample} />;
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
  const [view, setView] = useState<'pairs' | 'sample'>('pairs');
  const { sample, explanation, captureId } = touch ?? {};
  const paired = view === 'pairs';
  const actions = sample && (
    <>
      <span className="muted truncate">{`Quality ${sample.quality} · ${sample.minutiae.length} minutiae`}</span>
      {explanation && (
        <Segmented
          label="View"
          options={[
            ['sample', 'Sample'],
            ['pairs', 'Pairs'],
          ]}
          value={view}
          onChange={setView}
        />
      )}
      {captureId !== undefined && <ExportButton ids={[captureId]} />}
    </>
  );
  return (
    <Panel title="Print" actions={actions} flush>
      {touch ? <Print touch={touch} paired={paired} /> : <FirstSteps />}
    </Panel>
  );
}
