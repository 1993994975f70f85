// The engine on small sensors. An argument picks one part: speed, accuracy, identify or impostors.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Gallery } from '../../engine/gallery.ts';
import { buildTemplate, compare, DEFAULT_THRESHOLD, extract, templateOf } from '../../engine/index.ts';
import { falseMatches } from '../../scripts/fitting.ts';
import { CAPACITIVE, CROSSMATCH, dpiOf, mirrored, PRINTS, readFingers } from '../../scripts/print-sets.ts';
import { cutsOf, SIZES, samplesOf, trialsOf } from '../../scripts/small-trials.ts';
import { evaluate } from '../../study/evaluate.ts';
import { cpuMsOf, rounded } from './timing.ts';

const TOUCHES = 20;
const STRAY = 80;

const withMirrors = (fingers) => [...fingers, ...fingers.map((images) => images.map(mirrored))];

async function tabulate(title, rowOf) {
  const rows = {};
  for (const size of SIZES) rows[`${size.width} x ${size.height}`] = await rowOf(size);
  console.log(title);
  console.table(rows);
}

/** The mean processor time that the work takes for one item. */
function millisecondsOf(items, work) {
  const all = cpuMsOf(() => {
    for (const item of items) work(item);
  });
  return rounded(all / items.length);
}

const speed = () =>
  tabulate(`Milliseconds for a probe of ${CAPACITIVE} against ${TOUCHES} touches (target: 20, and 500 kB)`, (size) => {
    const images = cutsOf(readFingers(CAPACITIVE), size).map((finger) => finger.slice(0, 2 * TOUCHES));
    const fingers = samplesOf(images);
    const enrolled = fingers.map((touches) => touches.slice(0, TOUCHES));
    const against = (templates, shift) =>
      millisecondsOf(
        fingers.flatMap((touches, i) => touches.slice(TOUCHES).map((probe) => [probe, templates.at(i - shift)])),
        ([probe, template]) => compare(probe, template),
      );
    const templates = enrolled.map((touches) => templateOf(...touches));
    const withoutTextures = templates.map(({ prints }) => ({ prints }));
    return {
      'another finger, at first': against(templates, 1),
      'same finger': against(templates, 0),
      'another finger': against(templates, 1),
      'by minutiae alone': against(withoutTextures, 1),
      extraction: millisecondsOf(images.flat(), extract),
      kB: rounded(Math.max(...enrolled.map((touches) => buildTemplate(touches).length)) / 1000),
    };
  });

const accuracy = () =>
  tabulate(`${CAPACITIVE} with ${TOUCHES} touches enrolled, in percent (target: 2, 10 and 25 missed)`, async (crop) => {
    const { study } = await evaluate({
      folder: join(PRINTS, CAPACITIVE),
      dpi: dpiOf(CAPACITIVE),
      enroll: TOUCHES,
      crop,
    });
    const [missed, wrong, eer] = [study.fnmr, study.fmr, study.eer].map(({ rate }) => rounded(100 * rate));
    return { missed, 'false matches': wrong, EER: eer, 'likely mislabelled': study.suspects.length };
  });

/** The real sensor's five fingers stand among the mirror images of runs of their own touches. */
const identify = () =>
  tabulate(`Identify among 100 fingers of ${TOUCHES} touches`, (size) => {
    const images = cutsOf(readFingers(CAPACITIVE), size);
    const [real, mirrors] = [images, images.map((finger) => finger.map(mirrored))].map(samplesOf);
    const runs = mirrors.flatMap((touches) => Array.from({ length: 19 }, (_, run) => touches.slice(4 * run)));
    const templates = [...runs, ...real].map((touches) => templateOf(...touches.slice(0, TOUCHES)));
    const gallery = new Gallery();
    for (const template of templates) gallery.add(template, template);
    const findable = real
      .flatMap((touches, i) => touches.slice(TOUCHES).map((probe) => ({ probe, own: templates[runs.length + i] })))
      .filter(({ probe, own }, i) => i % 6 === 0 && compare(probe, own) >= DEFAULT_THRESHOLD);
    let lost = 0;
    const ms = millisecondsOf(findable, ({ probe, own }) => {
      if (![...gallery.shortlist(probe)].includes(own)) lost++;
    });
    return { 'ms for the shortlist': ms, lost: `${lost} of ${findable.length}` };
  });

function impostors() {
  const fingers = readFingers(CROSSMATCH);
  const scoresOf = (size, stray, touches, thinning) =>
    trialsOf(samplesOf(withMirrors(cutsOf(fingers, size, stray))), touches)
      .filter(({ fingers: [own, other] }) => own < fingers.length && other % fingers.length !== own)
      .filter((_, i) => i % thinning === 0)
      .map(({ probe, enrolled }) => ({ isGenuine: false, result: compare(probe, templateOf(...enrolled)) }));
  return tabulate(
    `False matches among the cuts of ${CROSSMATCH} and their mirror images, which no fit has seen`,
    (size) =>
      falseMatches([...scoresOf(size, 0, 1, 1), ...scoresOf(size, STRAY, 1, 1), ...scoresOf(size, STRAY / 2, 7, 3)]),
  );
}

if (!existsSync(PRINTS)) console.log('Skipped: ../shared, with the real prints, is absent.');
else
  for (const part of [speed, accuracy, identify, impostors])
    if ((process.argv[2] ?? part.name) === part.name) await part();
