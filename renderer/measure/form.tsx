import { Moon, X } from 'lucide-react';
import type { ReactElement } from 'react';
import { DEFAULT_FRAMES, TARGETS } from '../../study/measure/options.ts';
import { bench } from '../connection.ts';
import { FoldedReadingFields } from '../inspect/reading-fields.tsx';
import { reporting } from '../store/messages.ts';
import { Button } from '../ui/button.tsx';
import { Checkbox, NumberField, PathField, Segmented, SelectField, TextField } from '../ui/fields.tsx';
import { counted, spelledOut } from '../ui/words.ts';
import { startMeasuring, takeDarkSet, useMeasure, useMeasureForm } from './store.ts';

export const FORM_ID = 'measure-form';

const SOURCES = [
  ['sensor', 'The unit’s sensor'],
  ['files', 'Files'],
  ['virtual', 'A virtual target'],
] as const;

const TARGET_HINTS = {
  flat: 'The bare sensor or a plain target, for defects, noise and uniformity.',
  edge: 'A straight edge, slanted by about 5°, for sharpness.',
  ruling: 'Equal bars, upright or level, for the true resolution.',
};

const VIRTUAL_HINTS = {
  flat: 'Such as level=120, noise=2, fpn=1, and the defects dead=X:Y, hot=X:Y, cluster=X:Y, row=Y and column=X.',
  edge: 'Such as angle=5, blur=0.6, noise=2.',
  ruling: 'Such as ppi=508, angle=90, blur=0.6.',
};

function DarkSet(): ReactElement {
  const darkFrames = useMeasure(({ darkFrames }) => darkFrames);
  return darkFrames ? (
    <div className="row spread">
      <span>Dark set: {counted(darkFrames, 'frame')}</span>
      <Button icon={X} label="Forget the dark set" onClick={() => reporting(bench.forgetDarkSet())} />
    </div>
  ) : (
    <Button icon={Moon} title="Optional. The next flat is then the light set." onClick={takeDarkSet}>
      Take a dark set first
    </Button>
  );
}

export function MeasureForm(): ReactElement {
  const form = useMeasureForm();
  const { source, target } = form;
  const bound = <Name extends keyof typeof form>(name: Name) => ({
    value: form[name],
    onChange: (value: (typeof form)[Name]) => useMeasureForm.setState({ [name]: value }),
  });
  const files = (
    <>
      {target === 'flat' ? (
        <PathField label="Frames" kind="folder" required hint="A folder, or one file." {...bound('files')} />
      ) : (
        <PathField label="Picture" kind="open" required {...bound('files')} />
      )}
      {target === 'flat' && <PathField label="Dark frames" kind="folder" placeholder="Optional" {...bound('dark')} />}
      {target === 'ruling' && (
        <PathField label="The ruling, turned" kind="open" placeholder="Optional" {...bound('turned')} />
      )}
      <NumberField label="Files’ dpi" min={100} max={4000} placeholder="As stated" {...bound('dpi')} />
      <FoldedReadingFields
        value={form.reading}
        onChange={(change) => useMeasureForm.setState({ reading: { ...form.reading, ...change } })}
      />
    </>
  );
  const taken = (
    <>
      {source === 'virtual' && <TextField label="Virtual target" hint={VIRTUAL_HINTS[target]} {...bound('virtual')} />}
      <NumberField
        label="Frames to take"
        min={1}
        max={100_000}
        placeholder={`${DEFAULT_FRAMES}`}
        {...bound('frames')}
      />
      {target === 'flat' && <DarkSet />}
    </>
  );
  return (
    <form
      id={FORM_ID}
      className="stack"
      onSubmit={(event) => {
        event.preventDefault();
        startMeasuring();
      }}
    >
      <div className="field">
        <Segmented
          label="Target"
          options={TARGETS.map((one) => [one, spelledOut(one)] as const)}
          {...bound('target')}
        />
        <small>{TARGET_HINTS[target]}</small>
      </div>
      <SelectField label="Frames from" options={SOURCES} {...bound('source')} />
      {source === 'files' ? files : taken}
      <hr />
      {target === 'flat' ? (
        <Checkbox label="Even if it looks like a print" {...bound('isFlat')} />
      ) : (
        <TextField label="Region" placeholder="All, or WxH+X+Y" {...bound('region')} />
      )}
      {target === 'edge' && (
        <>
          <Checkbox label="The grey levels are linear" {...bound('isLinear')} />
          {!form.isLinear && (
            <PathField label="Grey-level curve" kind="open" placeholder="Optional" {...bound('oecf')} />
          )}
        </>
      )}
      {target === 'ruling' && (
        <NumberField label="Pitch, mm" min={0.05} max={50} step="any" placeholder="1" {...bound('pitch')} />
      )}
      <PathField
        label="Your limits"
        kind="open"
        extensions={['json']}
        placeholder="FBI Appendix F"
        {...bound('limits')}
      />
    </form>
  );
}
