// Which files are of one finger, going by their names.
import { type Naming, namingOf } from './names.ts';

export interface Labelled {
  /** The file's path within the folder, with forward slashes. */
  name: string;
  finger: string;
}

export interface Rule {
  /** As `--names` takes it. Absent for the plain rule. */
  names?: string;
  /** Follows "The files are grouped". */
  how: string;
}

/** Public sets, each known by the names of its files. */
const SETS = [
  { set: 'CASIA', name: /(^|\/)\d+_[LR]\d_\d+\.\w+$/i, names: '{subject}_{finger}_{impression}' },
  { set: 'NIST SD302', name: /(^|\/)\d{8}_\w+_(roll|slap|plain)_\d\d\.\w+$/i, names: '{subject}_*_{finger}' },
  { set: 'SOCOFing', name: /\d__[MF]_(Left|Right)_[a-z]+_finger/i, names: '{subject}__?_{hand}_{finger}_finger*' },
];

const SESSION = /^((session|sess?|visit|day|week|round|sitting)[-_ ]?(\d+|[a-z])|\d+(st|nd|rd|th)[-_ ]?session)$/i;

/** Tried in turn where the plain rule leaves nothing to compare. */
const FALLBACKS = ['_{impression}', '-{impression}', ' ({impression})', ' {impression}', '.{impression}'];

const plainly: Naming = (path) =>
  path.slice(0, Math.max(0, path.lastIndexOf(path.includes('/') ? '/' : '_'))) || undefined;

export const namingFor = ({ names }: Rule): Naming => (names ? namingOf(names) : plainly);

/** Windows keeps no two names apart by their case, so the first spelling of a finger stands for all. */
export function labelled(paths: string[], naming: Naming): Labelled[] {
  const spellings = new Map<string, string>();
  return paths.flatMap((name) => {
    const spelt = naming(name);
    if (!spelt) return [];
    const finger = spellings.get(spelt.toLowerCase()) ?? spelt;
    spellings.set(spelt.toLowerCase(), finger);
    return [{ name, finger }];
  });
}

export function byFinger(files: Labelled[]): Map<string, string[]> {
  const fingers = new Map<string, string[]>();
  for (const { name, finger } of files) if (!fingers.get(finger)?.push(name)) fingers.set(finger, [name]);
  return fingers;
}

/** Whether half of the files are impressions of fingers that have several, and there are two such fingers. */
function isUsable(paths: string[], naming: Naming): boolean {
  const groups = [...byFinger(labelled(paths, naming)).values()].filter(({ length }) => length > 1);
  return groups.length > 1 && 2 * groups.flat().length >= paths.length;
}

/** The first that suits: a public set's rule, one for folders of sessions, the plain one, and then its fallbacks. */
export function ruleFor(paths: string[], names?: string): Rule {
  if (names) return { names, how: `by "${names}"` };
  const isUsual = (test: (path: string) => boolean): boolean => 2 * paths.filter(test).length > paths.length;
  const known = SETS.find(({ name }) => isUsual((path) => name.test(path)));
  if (known) return { names: known.names, how: `as in ${known.set}, by "${known.names}"` };

  const folders = (paths[paths.length >> 1] ?? '').split('/').slice(0, -1);
  const levels = folders.map((_, level) => {
    const folderOf = (path: string): string => path.split('/').slice(0, -1)[level] ?? '';
    if (isUsual((path) => SESSION.test(folderOf(path)))) return '{session}/';
    return paths.every((path) => [folders[level], ''].includes(folderOf(path))) ? '*/' : '{subject}/';
  });
  const within = levels.join('').replace(/^(\*\/)+/, '');
  const firstUsable = (patterns: string[]): Rule | undefined => {
    const names = patterns.find((pattern) => isUsable(paths, namingOf(pattern)));
    return names ? { names, how: `by "${names}"` } : undefined;
  };
  const byFileName = FALLBACKS.map((end) => `${within}{finger}${end}`);
  const bySession =
    levels.includes('{session}/') && firstUsable(levels.includes('{subject}/') ? [`${within}*`] : byFileName);
  const plain = { how: isUsual((path) => path.includes('/')) ? 'by their subfolders' : 'as FINGER_IMPRESSION' };
  return bySession || (isUsable(paths, plainly) ? plain : (firstUsable(byFileName) ?? plain));
}

/** How a folder's files fall into fingers, in brief. */
export interface Grouping extends Rule {
  files: number;
  fingers: number;
  /** The fewest and the most that a finger has. */
  impressions: [number, number];
  /** The first few fingers, each with its first few files. */
  examples: { finger: string; count: number; files: string[] }[];
}

const SHOWN = { fingers: 4, files: 3 };

export function groupingOf(files: Labelled[], rule: Rule): Grouping {
  const fingers = [...byFinger(files)];
  const counts = fingers.map(([, { length }]) => length).sort((a, b) => a - b);
  return {
    ...rule,
    files: files.length,
    fingers: fingers.length,
    impressions: [counts[0] ?? 0, counts.at(-1) ?? 0],
    examples: fingers.slice(0, SHOWN.fingers).map(([finger, names]) => ({
      finger,
      count: names.length,
      // The last is the likeliest to show that two fingers were taken for one.
      files: names.length > SHOWN.files ? [...names.slice(0, SHOWN.files - 1), ...names.slice(-1)] : names,
    })),
  };
}
