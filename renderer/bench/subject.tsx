import type { ReactElement } from 'react';
import { FINGER_NAMES } from '../../winbio/sub-factor.ts';
import { useTemplates } from '../templates/store.ts';
import { SelectField, TextField } from '../ui/fields.tsx';
import { spelledOut } from '../ui/words.ts';
import { useWorkflow } from './store.ts';

const ANY = 'any';
const MAX_SUGGESTIONS = 50;

/** Whom to enroll or verify. */
export function Subject({ disabled }: { disabled: boolean }): ReactElement {
  const { mode, identity, finger, anyFinger, hello } = useWorkflow();
  const isVerify = mode === 'verify';
  const isWizard = hello && !isVerify;
  const { list = [] } = useTemplates(isVerify);
  const known = new Set(isVerify ? list.map(({ identity }) => identity).filter((name) => name.includes(identity)) : []);
  const fingers = [...new Set([...(isVerify ? [ANY] : []), ...FINGER_NAMES, finger])];
  return (
    <div className="columns">
      <TextField
        label="Identity"
        placeholder="Name, GUID or SID"
        value={identity}
        suggestions={[...known].slice(0, MAX_SUGGESTIONS)}
        disabled={disabled}
        onChange={(identity) => useWorkflow.setState({ identity })}
      />
      <SelectField
        label="Finger"
        options={isWizard ? [[finger, 'Next free']] : fingers.map((name) => [name, spelledOut(name)] as const)}
        value={isVerify && anyFinger ? ANY : finger}
        disabled={disabled || isWizard}
        onChange={(name) =>
          useWorkflow.setState(name === ANY ? { anyFinger: true } : { finger: name, anyFinger: anyFinger && !isVerify })
        }
      />
    </div>
  );
}
