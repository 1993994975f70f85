import { ArrowRight, ScanLine, X } from 'lucide-react';
import type { ReactElement } from 'react';
import type { UnitState } from '../../bench/api/station.ts';
import { cancel, useUnit } from '../store/unit.ts';
import { Button } from '../ui/button.tsx';
import { Checkbox, Segmented, TextField } from '../ui/fields.tsx';
import { Facts, Panel } from '../ui/layout.tsx';
import { Outcome } from '../ui/outcome.tsx';
import { Callout } from '../ui/status.tsx';
import { spelledOut } from '../ui/words.ts';
import { Enrollment } from './enrollment.tsx';
import { Score, Threshold } from './score.tsx';
import { type Mode, setMode, start, useWorkflow } from './store.ts';
import { Subject } from './subject.tsx';

const PURPOSES: Record<Mode, string> = {
  enroll: 'Builds a template from several touches of one finger.',
  identify: 'Finds whose finger it is, among all that are enrolled.',
  verify: 'Checks a finger against one identity.',
  capture: 'Takes a raw sample, which the engine does not see.',
};

const MODES = (Object.keys(PURPOSES) as Mode[]).map((mode) => [mode, spelledOut(mode)] as const);

function nextStep(mode: Mode, { phase, virtual, info, enrollment }: UnitState): string {
  const touch = virtual ? 'Press the finger' : info?.device.kind === 'swipe' ? 'Swipe a finger' : 'Touch the sensor';
  if (enrollment?.complete) return 'The template is complete. Commit it to store it.';
  if (enrollment?.accepted && (virtual || phase === 'waiting')) return `${touch} again, a little to one side.`;
  if (phase === 'waiting') return `${touch} now.`;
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

function Result(): ReactElement {
  const { outcome, failure, mode, step } = useWorkflow();
  const isEnrolling = useUnit(({ enrollment }) => Boolean(enrollment));
  const { ok, score, threshold, hash, payload, nonce, authorization } = outcome?.attempt ?? {};
  const hex = Object.entries({ Hash: hash, Payload: payload, Nonce: nonce, Authorization: authorization });
  return (
    <>
      <section className="stack result" aria-label="Result" aria-live="polite" data-step={step}>
        {failure && (
          <Callout key={step} tone="bad" title="It failed">
            {failure}
          </Callout>
        )}
        {outcome && <Outcome key={step} {...outcome} />}
        {score !== undefined && threshold !== undefined && <Score score={score} threshold={threshold} />}
      </section>
      {ok && mode === 'enroll' && !isEnrolling && (
        <Button icon={ArrowRight} onClick={() => setMode('identify')}>
          Now identify this finger
        </Button>
      )}
      <Facts facts={Object.fromEntries(hex.map(([name, value]) => [name, value && <code key={name}>{value}</code>]))} />
    </>
  );
}

export function Workflow(): ReactElement {
  const { mode } = useWorkflow();
  const unit = useUnit();
  const { phase, enrollment, virtual, info } = unit;
  const isMatching = mode === 'identify' || mode === 'verify';
  return (
    <Panel title="Operation">
      <Segmented label="Operation" options={MODES} value={mode} disabled={Boolean(enrollment)} onChange={setMode} />
      {(mode === 'enroll' || mode === 'verify') && <Subject disabled={Boolean(enrollment) || phase === 'waiting'} />}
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
    </Panel>
  );
}
