// The pattern of `--names`, which says what parts of a path name the finger.
import { InputError } from '../../winbio/errors.ts';

const NAMING = ['finger', 'subject', 'hand', 'person', 'user', 'id', 'position'];
const OTHER = ['impression', 'session', 'sample', 'touch', 'device', 'sensor', 'n', 'ext'];
const PLACEHOLDER = /\{([a-z]+)\}/gi;

/** From a path within the folder, with forward slashes, to its finger. Nothing if the path does not fit. */
export type Naming = (path: string) => string | undefined;

/** A star takes whatever the placeholders beside it can do without. */
function sourceOf(segment: string): string {
  const part = segment.includes('*') ? '[^/]+?' : '[^/]+';
  return segment.replace(/\{([a-z]+)\}(\*?)|\*+|[^\p{L}\d]/giu, (token, word?: string, star?: string) => {
    if (!word) return token[0] === '*' ? '[^/]*' : token === '?' ? '[^/]' : token.replace(/[$()+.[\]^{|}]/, '\\$&');
    const rest = star ? '(?![\\p{L}\\d])[^/]*' : '';
    if (NAMING.includes(word.toLowerCase())) return `(${part})${rest}`;
    if (OTHER.includes(word.toLowerCase())) return `[^/]+?${rest}`;
    throw new InputError(
      `--names has {${word}}, which means nothing. Mark what names the finger with {subject}, {hand} or {finger}, and the rest with {impression}, {session} or *.`,
    );
  });
}

function expressionOf(pattern: string): RegExp {
  if (pattern.match(PLACEHOLDER) || !pattern.includes('(')) {
    const segments = pattern.split(/[\\/]/).filter((segment) => !['', '.', '**'].includes(segment));
    return new RegExp(`(?:^|/)${segments.map(sourceOf).join('/')}$`, 'iu');
  }
  try {
    return new RegExp(pattern, 'i');
  } catch {
    throw new InputError(`--names "${pattern}" has no {finger}, and is no regular expression either.`);
  }
}

/** A pattern such as `{subject}_*_{finger}` fits the end of a path. In a regular expression, the groups name the finger. */
export function namingOf(pattern: string): Naming {
  // cmd.exe leaves single quotes in place.
  const expression = expressionOf(pattern.trim().replace(/^(['"])(.*)\1$/, '$2'));
  if (new RegExp(`${expression.source}|`, expression.flags).exec('')?.length === 1)
    throw new InputError(
      `--names "${pattern}" marks no part as the finger. Give one such as "{subject}_{finger}_{impression}", in quotes.`,
    );
  return (path) => {
    const match = expression.exec(path.replace(/\.[a-z\d-]+$/i, '')) ?? expression.exec(path);
    return match?.slice(1).filter(Boolean).join('_') || undefined;
  };
}
