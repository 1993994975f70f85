import { useEffect } from 'react';
import { create } from 'zustand';
import type { EnrolledTemplate } from '../../unit/protocol/operations.ts';
import type { ShownTemplate } from '../../unit/protocol/shown-template.ts';
import { messageOf } from '../../winbio/errors.ts';
import { bench, onBenchEvent } from '../connection.ts';
import { useUnit } from '../store/unit.ts';

interface Templates {
  list?: EnrolledTemplate[];
  error?: string;
  isStale: boolean;
}

const useListing = create<Templates>(() => ({ isStale: true }));

export async function listTemplates(): Promise<void> {
  useListing.setState({ isStale: false });
  await bench.templates().then(
    (list) => useListing.setState({ list, error: undefined }),
    (error) => useListing.setState({ list: undefined, error: messageOf(error) }),
  );
}

let wanted: EnrolledTemplate | undefined;
let reading: Promise<unknown> = Promise.resolve();

/** One at a time, so that the rows which a user only passes through are never drawn. */
export function readTemplate(template: EnrolledTemplate): Promise<ShownTemplate | undefined> {
  wanted = template;
  const read = reading.then(() => (wanted === template ? bench.shownTemplate(template) : undefined));
  reading = read.catch(() => {});
  return read;
}

/** Lists them when they are wanted and the unit is free. A chip is asked only by `listTemplates`. */
export function useTemplates(isWanted: boolean): Templates {
  const templates = useListing();
  const mayAsk = useUnit(
    ({ phase, info, enrollment }) => phase === 'ready' && !enrollment && info?.adapters.storage.origin !== 'chip',
  );
  useEffect(
    () => void (isWanted && mayAsk && templates.isStale && listTemplates()),
    [isWanted, mayAsk, templates.isStale],
  );
  return templates;
}

const forget = (): void => useListing.setState({ isStale: true }, true);

onBenchEvent('templatesChanged', () =>
  useUnit.getState().info?.adapters.storage.origin === 'chip' ? forget() : useListing.setState({ isStale: true }),
);
useUnit.subscribe((unit, before) => unit.generation !== before.generation && forget());
