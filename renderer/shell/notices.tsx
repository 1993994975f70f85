import { RotateCw, X } from 'lucide-react';
import { type ReactElement, useEffect, useState } from 'react';
import { onBenchEvent } from '../connection.ts';
import { dismiss, useMessages } from '../store/messages.ts';
import { goTo } from '../store/navigation.ts';
import { reloadUnit, useUnit } from '../store/unit.ts';
import { showLastFailure } from '../trace/store.ts';
import { Button } from '../ui/button.tsx';
import { Callout } from '../ui/status.tsx';
import { fileName, forWindow } from '../ui/words.ts';

/** What stands between the user and a working unit, on every screen. */
export function Banner(): ReactElement {
  const { problem, changedFile, phase } = useUnit();
  const [isLost, setLost] = useState(false);
  useEffect(() => onBenchEvent('disconnected', () => setLost(true)), []);
  const reload = (
    <Button variant="primary" icon={RotateCw} onClick={reloadUnit}>
      Reload
    </Button>
  );
  const remedies = (
    <>
      <Button onClick={showLastFailure}>Show the trace</Button>
      <Button onClick={() => goTo('unit')}>Change the unit</Button>
      {reload}
    </>
  );
  return (
    <div className="banner" role="alert">
      {isLost && (
        <Callout tone="bad" title="The connection to the bench is lost">
          Reload this page. If “ridgebench serve” has ended, start it again and open the address that it prints.
        </Callout>
      )}
      {problem && (
        <Callout tone="bad" title="The unit has stopped" actions={remedies}>
          {forWindow(problem)}
        </Callout>
      )}
      {changedFile && phase !== 'lent' && (
        <Callout tone="warn" actions={!problem && reload}>
          {`${fileName(changedFile)} has changed since it was loaded.`}
        </Callout>
      )}
    </div>
  );
}

export function Messages(): ReactElement {
  const { messages } = useMessages();
  return (
    <section className="messages" aria-label="Messages" aria-live="polite">
      {messages.map((message) => (
        <Callout
          key={message.text}
          tone={message.tone}
          actions={<Button variant="quiet" icon={X} label="Dismiss" onClick={() => dismiss(message)} />}
        >
          {message.text}
        </Callout>
      ))}
    </section>
  );
}
