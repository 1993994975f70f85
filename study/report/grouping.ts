// The words for how a study's files were grouped. The window shows them before the study starts, too.
import type { Grouping } from '../../system/files/grouping.ts';
import type { Contradiction } from '../regrouping.ts';
import { count } from './figures.ts';

export function groupingText({ how, files, fingers, impressions: [fewest, most] }: Grouping): string {
  const each = fewest === most ? count(most) : `${count(fewest)} to ${count(most)}`;
  return `The files are grouped ${how}: ${count(files, 'file')} of ${count(fingers, 'finger')}, ${each} each.`;
}

export const groupingRows = ({ examples }: Grouping): string[][] =>
  examples.map(({ finger, count, files }) => [
    finger,
    (count > files.length ? files.toSpliced(-1, 0, '…') : files).join(', '),
  ]);

export function contradictionText({ genuine, genuineMatches, impostorMatches, suggestion }: Contradiction): string {
  const advice = suggestion
    ? `Try --names "${suggestion.names}", which gives ${count(suggestion.fingers, 'finger')} and fits the scores.`
    : 'No part of the names fits the scores. Check the files, or say which parts name the finger with --names.';
  return `The scores contradict the grouping of the files, so the rates are likely to be wrong. Among the pairs checked, ${count(genuineMatches)} of ${count(genuine)} match within a finger, and ${count(impostorMatches)} across fingers. ${advice}`;
}
