import { writeImage } from '../../formats/image.ts';
import type { Chart } from '../report/charts.ts';
import type { Block } from '../report/describe.ts';
import { dataUrlOf, pageOf } from '../report/page.ts';
import { levelCharts, responseChart } from './charts.ts';
import { describeRun } from './describe.ts';
import { figureText } from './figures.ts';
import type { Plane } from './plane.ts';
import type { Run } from './result.ts';
import { outlines, shaded, stretchOf } from './shading.ts';

const ROOM = { width: 460, height: 360 };
const RING = 7;

function picture(title: string, plane: Plane, marks?: (scale: number) => string): Chart {
  const scale = Math.min(ROOM.width / plane.width, ROOM.height / plane.height);
  const [width, height] = [plane.width * scale, plane.height * scale];
  const stretch = stretchOf(plane);
  const href = dataUrlOf(writeImage(shaded(plane, stretch), 'png'));
  return {
    title: `${title}, from ${stretch.map((value) => figureText(value)).join(' (black) to ')} (white)`,
    description: title,
    viewBox: `0 0 ${ROOM.width} ${Math.ceil(height)}`,
    marks: [
      { tag: 'image', className: '', attributes: { href, width, height } },
      { tag: 'path', className: 'defect', attributes: { d: marks?.(scale) ?? '' } },
    ],
  };
}

export function runHtml({ measured, first, mean, noise }: Run): string {
  const report = describeRun(measured);
  const [histogram, ...profiles] = levelCharts([{ first, mean }]);
  const rows = [
    [
      picture('The mean frame', mean, (scale) => outlines(measured, scale, RING)),
      ...(noise ? [picture('Temporal noise', noise)] : [histogram]),
    ],
    profiles,
    [...(noise ? [histogram] : []), ...(measured.sfr ? [responseChart([{ name: 'This edge', measured }])] : [])],
  ];
  const blocks = rows.filter(({ length }) => length > 0).map((charts): Block => ({ kind: 'charts', charts }));
  const sections = [...report.sections, { title: 'Pictures', blocks }];
  return pageOf({ ...report, sections }, 'a picture of what lay on the sensor');
}
