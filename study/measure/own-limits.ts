// A vendor's own limits: JSON that gives a figure's name its `min`, its `max`, or both.
import { namingFile } from '../../system/files/file-error.ts';
import { InputError, messageOf } from '../../winbio/errors.ts';
import { FIGURES, figureNamed } from './figures.ts';
import type { OwnLimits, TargetKind } from './options.ts';
import { readText } from './text-file.ts';
import type { Limit } from './verdicts.ts';

const EXAMPLE = '{ "badPixels": { "max": 10 }, "snr": { "min": 40 } }';

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function limitOf(name: string, given: unknown): Limit {
  if (!figureNamed(name)) {
    const all = [...FIGURES.keys()];
    const alike = all.filter((known) => known.toLowerCase().includes(name.toLowerCase()));
    const offered = alike.length ? alike : [...all.filter((known) => !known.startsWith('dark.')), 'sfr@0.25'];
    throw new InputError(`there is no figure "${name}". There are ${offered.join(', ')}`);
  }
  const entries = isObject(given) ? Object.entries(given) : [];
  if (entries.length === 0 || entries.some(([end, value]) => !/^(min|max)$/.test(end) || !Number.isFinite(value)))
    throw new InputError(`"${name}" needs a number as its "min", its "max" or both, as in ${EXAMPLE}`);
  const { min, max } = given as OwnLimits[string];
  if ((min ?? -Infinity) > (max ?? Infinity)) throw new InputError(`the "min" of "${name}" is above its "max"`);
  return { name, min, max, isRequired: true };
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InputError(`it is not JSON. ${messageOf(error)}`);
  }
}

/** Those for this target. One file may serve a flat, an edge and a ruling. */
export const ownLimits = (source: string | OwnLimits, target: TargetKind): Limit[] =>
  namingFile('read', typeof source === 'string' ? source : 'the limits', () => {
    const content = typeof source === 'string' ? parsed(readText(source)) : source;
    if (!isObject(content)) throw new InputError(`limits are written like ${EXAMPLE}`);
    const limits = Object.entries(content)
      .map(([name, given]) => limitOf(name, given))
      .filter(({ name }) => figureNamed(name)?.target === target);
    if (limits.length === 0) throw new InputError(`it sets no limit for ${target === 'edge' ? 'an' : 'a'} ${target}`);
    return limits;
  });
