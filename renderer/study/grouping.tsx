import { type ReactElement, useEffect, useState } from 'react';
import { groupingText } from '../../study/report/grouping.ts';
import { bench } from '../connection.ts';
import { Callout } from '../ui/status.tsx';
import { useAnswer } from '../ui/use-answer.ts';
import { counted } from '../ui/words.ts';
import { useStudyForm } from './study-store.ts';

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
  if (error) return <Callout tone="warn">{error}</Callout>;
  if (!value) return undefined;
  const { fingers, impressions, examples, skipped } = value;
  return (
    <Callout tone={fingers > 1 && impressions[1] > 1 ? 'info' : 'warn'}>
      {groupingText(value)}
      {skipped > 0 && ` ${counted(skipped, 'other file')} would be skipped.`}
      {examples.slice(0, 2).map(({ finger, count, files }) => (
        <small key={finger}>
          <strong>{finger}</strong>: {files.join(', ')}
          {count > files.length && ` and ${count - files.length} more`}
        </small>
      ))}
    </Callout>
  );
}
