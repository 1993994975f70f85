import { FlaskConical } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { bench } from '../connection.ts';
import { reporting } from '../store/messages.ts';
import { Button } from '../ui/button.tsx';
import { useStudyForm } from './study-store.ts';

/** It runs with the defaults, and what the user has typed stays. */
async function start(): Promise<void> {
  const folder = await bench.exampleFolder();
  if (!useStudyForm.getState().folder) useStudyForm.setState({ folder });
  await bench.startStudy({ folder });
}

export function ExampleStudy(): ReactElement {
  const [isMaking, setMaking] = useState(false);
  async function onClick(): Promise<void> {
    setMaking(true);
    await reporting(start());
    setMaking(false);
  }
  return (
    <Button icon={FlaskConical} disabled={isMaking} onClick={onClick}>
      {isMaking ? 'Making prints…' : 'Try it on synthetic prints'}
    </Button>
  );
}
