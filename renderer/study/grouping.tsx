import { type ReactElement, useEffect, useState } from 'react';
import { groupingRows, groupingText } from '../../study/report/grouping.ts';
import { bench } from '../connection.ts';
import { Button } from '../ui/button.tsx';
import { Callout } from '../ui/status.tsx';
import { useAnswer } from '../ui/use-answer.ts';
import { counted, withFieldNames } from '../ui/words.ts';
import { Rows } from './report.tsx';
import { startStudy, useStudy, useStudyForm } from './study-store.ts';

const PAUSE_MS = 400;

/** How the form's folder would be grouped. It waits for a pause in the typing, since half a path may be a whole disk. */
export function GroupingPreview(): ReactElement | undefined {
  const { folder, names } = useStudyForm();
  const [asked, setAsked] = useState({ folder, names });
  useEffect(() => {
    const timer = setTimeout(() => setAsked({ folder, names }), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [folder, names]);
  const { value, error } = useAnswer(
    () => (asked.folder ? bench.studyGrouping(asked) : undefined),
    [asked.folder, asked.names],
  );
  if (error) return <Callout tone="warn">{withFieldNames(error)}</Callout>;
  if (!value) return undefined;
  const { files, fingers, impressions, skipped } = value;
  return (
    <section className="report grouping" aria-label="Grouping of the next study">
      <Callout tone={fingers > 1 && impressions[1] > 1 ? 'info' : 'warn'}>
        {groupingText(value)}
        {skipped > 0 && ` ${counted(skipped, 'other file')} would be skipped.`}
      </Callout>
      {files > 0 && <Rows head={['Finger', 'Files']} rows={groupingRows(value)} />}
    </section>
  );
}

/** Where the last study's scores contradict its grouping, and other names fit them. */
export function BetterNames(): ReactElement | undefined {
  const names = useStudy(({ grouped }) => grouped?.betterNames);
  if (!names) return undefined;
  function runAgain(): void {
    useStudyForm.setState({ names });
    startStudy();
  }
  return (
    <Callout tone="warn" actions={<Button onClick={runAgain}>Run again with these names</Button>}>
      {`The files seem to be grouped wrongly. The names ${names} fit the scores.`}
    </Callout>
  );
}
