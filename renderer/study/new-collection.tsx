import { ClipboardList, FolderOpen, FolderPlus, Play } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { FINGER_NAMES } from '../../winbio/sub-factor.ts';
import { bench } from '../connection.ts';
import { reporting } from '../store/messages.ts';
import { Button } from '../ui/button.tsx';
import { Checkbox, NumberField, PathField } from '../ui/fields.tsx';
import { Empty, Panel, Screen } from '../ui/layout.tsx';
import { Callout } from '../ui/status.tsx';
import { useAnswer } from '../ui/use-answer.ts';
import { fileName, spelledOut } from '../ui/words.ts';
import { chooseCollection, createCollection, openCollection, useCollection } from './collection-store.ts';

const USUAL_FINGERS = FINGER_NAMES.filter((name) => /thumb|index|middle/.test(name));

/** `problem` is why the last collection could not be resumed. */
export function NewCollection({ problem }: { problem?: string }): ReactElement {
  const [folder, setFolder] = useState('');
  const [fingers, setFingers] = useState(USUAL_FINGERS);
  const [touches, setTouches] = useState<number | undefined>(8);
  const closed = useCollection(({ closed }) => closed);
  // It may have been moved or deleted since.
  const { value: last } = useAnswer(() => (closed ? bench.openCollection(closed) : undefined), [closed]);
  const choose = (name: string, isChosen: boolean): void =>
    setFingers(FINGER_NAMES.filter((other) => (other === name ? isChosen : fingers.includes(other))));
  return (
    <Screen title="Collect" summary="Gather prints for a study, subject by subject" columns="24rem minmax(0, 1fr)">
      <Panel title="New collection">
        <form
          className="stack"
          onSubmit={(event) => {
            event.preventDefault();
            if (touches) void createCollection({ folder, fingers, touches });
          }}
        >
          <PathField
            label="Folder"
            kind="folder"
            required
            hint="An empty folder, or a new one."
            value={folder}
            onChange={setFolder}
          />
          <fieldset className="finger-choice">
            <legend>Fingers</legend>
            {FINGER_NAMES.map((name) => (
              <Checkbox
                key={name}
                label={spelledOut(name)}
                value={fingers.includes(name)}
                onChange={(isChosen) => choose(name, isChosen)}
              />
            ))}
          </fieldset>
          <NumberField
            label="Touches of each finger"
            required
            min={2}
            max={100}
            value={touches}
            onChange={setTouches}
            hint="A small sensor may need up to 20 to enroll."
          />
          <Button type="submit" variant="primary" icon={FolderPlus} disabled={fingers.length === 0}>
            Begin collection
          </Button>
        </form>
      </Panel>
      <Panel title="Collection">
        {problem && (
          <Callout tone="warn" title="The last collection could not be opened">
            {problem}
          </Callout>
        )}
        <Empty
          icon={ClipboardList}
          title="No collection is open"
          actions={
            <>
              {last && (
                <Button icon={Play} onClick={() => reporting(openCollection(last.folder))}>
                  Resume {fileName(last.folder)}
                </Button>
              )}
              <Button icon={FolderOpen} onClick={chooseCollection}>
                Open collection
              </Button>
            </>
          }
        >
          Subjects are known by pseudonyms only. Fingerprints are personal data: get each subject’s consent, and keep
          your list of who is who outside the folder.
        </Empty>
      </Panel>
    </Screen>
  );
}
