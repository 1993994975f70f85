import './study.css';
import { ChartSpline, FileDown, Play, Sheet, Square } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { timeLeft } from '../../study/progress.ts';
import { bench } from '../connection.ts';
import { FoldedReadingFields } from '../inspect/reading-fields.tsx';
import { reporting } from '../store/messages.ts';
import { Button } from '../ui/button.tsx';
import { Checkbox, NumberField, PathField, SelectField, TextField } from '../ui/fields.tsx';
import { Empty, Panel, Screen } from '../ui/layout.tsx';
import { Callout, Progress } from '../ui/status.tsx';
import { PackageOptions } from '../unit/package.tsx';
import { ExampleStudy } from './example-study.tsx';
import { BetterNames, GroupingPreview } from './grouping.tsx';
import { ReportView } from './report.tsx';
import { saveReport, saveScores, startStudy, useStudy, useStudyForm } from './study-store.ts';

const CLASSES = [
  ['', 'From the prints'],
  ['large', 'Large area'],
  ['small', 'Small area'],
  ['swipe', 'Swipe'],
] as const;

const FORM_ID = 'study-form';

function StudyForm(): ReactElement {
  const form = useStudyForm();
  const isRunning = useStudy(({ progress }) => Boolean(progress));
  const bound = <Name extends keyof typeof form>(name: Name) => ({
    value: form[name],
    onChange: (value: (typeof form)[Name]) => useStudyForm.setState({ [name]: value }),
    disabled: isRunning,
  });
  const side = { min: 1, max: 65_535, placeholder: 'Whole', required: Boolean(form.width ?? form.height) };
  return (
    <form
      id={FORM_ID}
      className="stack"
      onSubmit={(event) => {
        event.preventDefault();
        startStudy();
      }}
    >
      <PathField label="Folder of prints" kind="folder" required {...bound('folder')} />
      <TextField
        label="Names"
        placeholder="Worked out from the folder"
        hint="Which parts name the finger, as in {subject}_*_{finger}."
        {...bound('names')}
      />
      <FoldedReadingFields
        {...bound('reading')}
        onChange={(change) => useStudyForm.setState({ reading: { ...form.reading, ...change } })}
      />
      <div className="columns">
        <NumberField label="Files’ dpi" min={100} max={4000} placeholder="As stated" {...bound('dpi')} />
        <NumberField label="Threshold" min={0} max={1000} step="any" placeholder="Default" {...bound('threshold')} />
      </div>
      <NumberField
        label="Impressions to enroll"
        min={1}
        max={20}
        placeholder="None: every pair once"
        {...bound('enroll')}
      />
      <SelectField label="Windows Hello class" options={CLASSES} {...bound('sensorClass')} />
      <hr />
      <h3>Your own engine, beside the reference</h3>
      <PathField label="Your package" kind="open" extensions={['inf']} placeholder="None" {...bound('package')} />
      <PathField
        label="Your engine adapter"
        kind="open"
        extensions={['dll', 'so', 'dylib']}
        placeholder={form.package ? 'From your package' : 'None'}
        {...bound('engineAdapter')}
      />
      {(form.package || form.engineAdapter) && (
        <PackageOptions value={form} onChange={useStudyForm.setState} disabled={isRunning} />
      )}
      <PathField
        label="Stand-in driver"
        kind="open"
        extensions={['mjs', 'js']}
        placeholder="None"
        {...bound('driver')}
      />
      <hr />
      <h3>What if the sensor were smaller or coarser?</h3>
      <div className="columns">
        <NumberField label="Width, pixels" {...side} {...bound('width')} />
        <NumberField label="Height, pixels" {...side} {...bound('height')} />
      </div>
      <NumberField
        label="Resolution, dpi"
        min={100}
        max={4000}
        placeholder="Unchanged"
        hint="The whole images are measured too, to show the cost."
        {...bound('resample')}
      />
    </form>
  );
}

function Status(): ReactElement | undefined {
  const { progress, problem } = useStudy();
  if (!progress)
    return problem ? (
      <div role="alert">
        <Callout tone="bad" title="The study stopped">
          {problem}
        </Callout>
      </div>
    ) : undefined;
  const { stage, done, total } = progress;
  return (
    <Callout tone="busy" title={stage}>
      <Progress label={stage} value={total > 1 ? done / total : undefined} />
      {total > 1 && (
        <small>
          {[`${done.toLocaleString('en')} of ${total.toLocaleString('en')}`, timeLeft(progress)]
            .filter(Boolean)
            .join(', ')}
        </small>
      )}
    </Callout>
  );
}

export function EvaluateScreen(): ReactElement {
  const report = useStudy(({ report }) => report);
  const isRunning = useStudy(({ progress }) => Boolean(progress));
  const grouped = useStudy(({ grouped }) => grouped);
  const isReported = useStudyForm(({ folder, names }) => folder === grouped?.folder && names === (grouped.names ?? ''));
  const [images, setImages] = useState(false);
  return (
    <Screen
      title="Evaluate"
      summary="Error rates from a folder of prints, held against Windows Hello’s requirements"
      columns="21rem minmax(0, 1fr)"
      actions={
        <>
          <Button icon={Square} disabled={!isRunning} onClick={() => reporting(bench.cancelStudy())}>
            Cancel
          </Button>
          <Button icon={Play} variant="primary" type="submit" form={FORM_ID} disabled={isRunning}>
            Run study
          </Button>
        </>
      }
    >
      <Panel title="Study">
        <StudyForm />
      </Panel>
      <Panel
        title={report?.title ?? 'Report'}
        actions={
          report && (
            <>
              <Checkbox label="With prints" value={images} onChange={setImages} />
              <Button icon={FileDown} onClick={() => saveReport(images)}>
                Save report
              </Button>
              <Button icon={Sheet} onClick={saveScores}>
                Save scores
              </Button>
            </>
          )
        }
      >
        <div className="study-status">
          <Status />
        </div>
        {!isRunning && (isReported ? <BetterNames /> : <GroupingPreview />)}
        {report && <ReportView report={report} />}
        {!report && !isRunning && (
          <Empty icon={ChartSpline} title="No study yet" actions={<ExampleStudy />}>
            Choose or drop a folder of prints, check how it is grouped, and run a study. The Collect screen makes such a
            folder from any image sensor.
          </Empty>
        )}
      </Panel>
    </Screen>
  );
}
