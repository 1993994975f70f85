import { FlaskConical } from 'lucide-react';
import type { ReactElement } from 'react';
import { bench } from '../connection.ts';
import { reporting } from '../store/messages.ts';
import { Button } from '../ui/button.tsx';
import { inspect } from './store.ts';

const EXAMPLES = [
  ['bir', 'Try a synthetic BIR'],
  ['iso19794-2', 'Try a minutiae record'],
] as const;

export const Examples = (): ReactElement[] =>
  EXAMPLES.map(([format, title]) => (
    <Button key={format} icon={FlaskConical} onClick={() => reporting(bench.exampleFile(format).then(inspect))}>
      {title}
    </Button>
  ));
