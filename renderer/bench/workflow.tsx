import { ScanLine, X } from 'lucide-react';
import type { ReactElement } from 'react';
import type { UnitState } from '../../bench/api/station.ts';
import { cancel, useUnit } from '../store/unit.ts';
import { Button } from '../ui/button.tsx';
import { Checkbox, Segmented, TextField } from '../ui/fields.tsx';
import { Panel } from '../ui/layout.tsx';
import { spelledOut } from '../ui/words.ts';
import { Enrollment } from './enrollment.tsx';
import { RecentTouches } from './recent.tsx';
import { Result } from './result.tsx';
import { Threshold } from './score.tsx';
import { type Mode, setMode, start, useWorkflow } from './store.ts';
import { Subject } from './subject.tsx';

const PURPOSES: Record<Mode, string> = {
  enroll: 'Builds a template from several touches of one finger.',
  identify: 'Finds whose finger it is, among all that are enrolled.',
  verify: 'Checks a finger against one identity.',
  capture: 'Takes a raw sample, without matching it.',
};

const HELLO: Partial<Record<Mode, string>> = {
  enroll: 'Identifies until the finger is unknown, and then enrolls it.',
  identify: 'Starts another capture afterwards, and cancels it, as an unlock does.',
};

const MODES = (Object.keys(PURPOSES) as Mode[]).map((mode) => [mode, spelledOut(mode)] as const);

function nextStep(mode: Mode, { phase, virtual, info, enrollment }: UnitState): string {
  const touch = virtual ? 'Press the finger' : info?.device.kind === 'swipe' ? 'Swipe a finger' : 'Touch the sensor';
  if (phase === 'failed') return 'Reload the unit, or change it, to go on.';
  if (phase === 'lent') return 'Another screen has the sensor. Wait for it, or cancel it there.';
  if (enrollment?.complete) return 'The template is complete. Commit it to store it.';
  if (enrollment?.wizard === 'identifying') return 'The wizard needs a finger that is not enrolled yet.';
  if (enrollment?.accepted && (virtual || phase === 'waiting')) return `${touch} again, a little to one side.`;
  if (phase === 'waiting') return `${touch} now.`;
  if (enrollment) return virtual ? `${touch} again.` : 'Take the next sample.';
  return virtual ? `${PURPOSES[mode]} ${touch} to begin.` : PURPOSES[mode];
}

function SecureIdentify(): ReactElement {
  const { secure, key, nonce } = useWorkflow();
  const set = useWorkflow.setState;
  return (
    <>
      <Checkbox
        label="Secure identify"
        hint={secure && 'The bench plays the TPM and checks the authorization.'}
        value={secure}
        onChange={(secure) => set({ secure })}
      />
      {secure && (
        <div className="columns">
          <TextField
            label="Key (hex)"
            type="password"
            placeholder="Random"
            value={key}
            onChange={(key) => set({ key })}
          />
          <TextField label="Nonce (hex)" placeholder="Random" value={nonce} onChange={(nonce) => set({ nonce })} />
        </div>
      )}
    </>
  );
}

export function Workflow(): ReactElement {
  const { mode, hello } = useWorkflow();
  const unit = useUnit();
  const { phase, enrollment, virtual, info } = unit;
  const isMatching = mode === 'identify' || mode === 'verify';
  return (
    <Panel title="Operation">
      <Segmented label="Operation" options={MODES} value={mode} disabled={Boolean(enrollment)} onChange={setMode} />
      {(mode === 'enroll' || mode === 'verify') && <Subject disabled={Boolean(enrollment) || phase === 'waiting'} />}
      {HELLO[mode] && (
        <Checkbox
          label="As Windows Hello"
          hint={hello && HELLO[mode]}
          value={hello}
          disabled={Boolean(enrollment) || phase === 'waiting'}
          onChange={(hello) => useWorkflow.setState({ hello })}
        />
      )}
      {mode === 'identify' && <SecureIdentify />}
      {isMatching && info?.adapters.engine.origin === 'ridgebench' && <Threshold />}
      <p className="next-step">{nextStep(mode, unit)}</p>
      {!virtual && !enrollment?.complete && (
        <Button
          variant={phase === 'waiting' ? undefined : 'primary'}
          icon={phase === 'waiting' ? X : ScanLine}
          disabled={!info || phase === 'failed' || phase === 'lent'}
          onClick={phase === 'waiting' ? cancel : () => phase === 'ready' && start()}
        >
          {phase === 'waiting' ? 'Stop waiting' : enrollment ? 'Next sample' : `Start ${mode}`}
        </Button>
      )}
      {enrollment && <Enrollment {...enrollment} />}
      <Result />
      <RecentTouches />
    </Panel>
  );
}
