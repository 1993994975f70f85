import { z } from 'zod';
import { Collection, type CollectionState, routineSchema, type Slot, slotSchema } from '../../study/collection.ts';
import { readImageFile } from '../../system/files/read.ts';
import { InputError } from '../../winbio/errors.ts';
import { FINGER_NAMES } from '../../winbio/sub-factor.ts';
import { withCaptures } from './captures.ts';
import type { Context } from './context.ts';
import type { HistoryEvents } from './history.ts';
import { method, path } from './method.ts';
import { sampleIn, sampleOf } from './sample.ts';

/** On the virtual sensor, each finger of each subject is a synthetic finger of its own. */
const virtualFingerOf = ({ subject, finger }: Slot): number =>
  100 * Number(subject.slice(1)) + FINGER_NAMES.indexOf(finger);

export function collectionApi(
  { station, emit }: Context<HistoryEvents>,
  forgetStudy: (folder: string) => Promise<void>,
) {
  const opened = path.transform((folder) => new Collection(folder));
  const place = z.object({ folder: opened, slot: slotSchema });

  return {
    createCollection: method(
      routineSchema.extend({ folder: path }),
      ({ folder, ...routine }) => Collection.create(folder, routine).state,
    ),
    openCollection: method(opened, ({ state }) => state),
    addSubject: method(opened, (collection): CollectionState => {
      collection.addSubject();
      return collection.state;
    }),
    collectedSample: method(place, ({ folder, slot }) => sampleOf(readImageFile(folder.pathOf(slot)).image)),
    /** A touch that the engine would reject is kept too: leaving out hard images would flatter the sensor. */
    collectTouch: method(place, ({ folder: collection, slot }) =>
      station.operate('Collect', async (unit, signal) => {
        const { db, virtual } = station.state;
        collection.pathOf(slot);
        collection.checkSensor(unit.info.device);
        if (virtual) await unit.commandVirtualSensor({ touch: { finger: virtualFingerOf(slot) } });
        const { bir, captureId, result, rejectDetail, message } = await unit.capture({ signal });
        // A subject's prints live in the collection alone, where they can be erased.
        if (captureId) await withCaptures(db, (history) => history.delete([captureId]));
        const sample = sampleIn(bir);
        if (sample) collection.store(slot, sample.image, unit.info.device);
        else if (rejectDetail) collection.countRefusal();
        else if (result !== 'WINBIO_E_CANCELED')
          throw new InputError(`The sensor gave no image to collect (${result}).`);
        return {
          state: collection.state,
          isStored: Boolean(sample),
          advice: rejectDetail ? message : sample?.doubt?.advice,
        };
      }),
    ),
    eraseSubject: method(
      z.object({ folder: opened, subject: slotSchema.shape.subject }),
      async ({ folder, subject }) => {
        await forgetStudy(folder.folder);
        const erased = await withCaptures(station.state.db, (history) => folder.eraseSubject(subject, history));
        emit('capturesChanged', undefined);
        return { ...erased, state: folder.state };
      },
    ),
  };
}
