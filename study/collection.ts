import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { z } from 'zod';
import type { Captures } from '../database/captures.ts';
import { readImage, writeImage } from '../formats/image.ts';
import { namingFile } from '../system/files/file-error.ts';
import { PLAN_FILE } from '../system/files/folder.ts';
import { readImageFile } from '../system/files/read.ts';
import { makeFolder, remove, sweepPartials, writeFileSafely } from '../system/files/write.ts';
import type { GreyImage } from '../winbio/bir.ts';
import { InputError } from '../winbio/errors.ts';
import { FINGER_NAMES } from '../winbio/sub-factor.ts';

const whole = z.number().int().min(0);
const pseudonym = z.string().regex(/^S\d{3,9}$/);

/** What each subject is asked for. */
export const routineSchema = z.object({
  fingers: z
    .array(z.enum(FINGER_NAMES))
    .min(1)
    .refine((names) => new Set(names).size === names.length, 'A finger is named twice'),
  touches: whole.min(2).max(100),
});

const planSchema = routineSchema.extend({
  version: z.literal(1),
  subjects: z.array(pseudonym),
  /** A pseudonym is never given twice, even after an erasure. */
  subjectsEver: whole,
  sensor: z.object({ model: z.string(), kind: z.enum(['touch', 'swipe']) }).optional(),
  /** Touches that are in no file. They flatter the rates, so the report tells of them. */
  retaken: whole,
  refusedBySensor: whole,
});

export const slotSchema = z.object({ subject: pseudonym, finger: z.enum(FINGER_NAMES), touch: whole.min(1) });

export type Plan = z.output<typeof planSchema>;
/** The place of one touch. */
export type Slot = z.output<typeof slotSchema>;

export interface CollectionState extends Plan {
  folder: string;
  /** For each subject, the slots that hold a print: finger by finger, and touch by touch. */
  taken: Record<string, boolean[]>;
}

const fileOf = ({ subject, finger, touch }: Slot): string => `${subject}_${finger}_${touch}.png`;

/** Nothing for what is no image. */
function digestOf(read: () => GreyImage): string | undefined {
  try {
    return createHash('sha256').update(read().pixels).digest('base64');
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** A folder of prints being collected. The files themselves are the progress, so it resumes after any interruption. */
export class Collection {
  readonly folder: string;

  static create(folder: string, routine: z.output<typeof routineSchema>): Collection {
    namingFile('write', folder, () => {
      makeFolder(folder);
      if (readdirSync(folder).some((name) => !name.startsWith('.')))
        throw new InputError('a new collection needs an empty folder');
    });
    const collection = new Collection(folder);
    collection.#save({ version: 1, ...routine, subjects: [], subjectsEver: 0, retaken: 0, refusedBySensor: 0 });
    collection.addSubject();
    return collection;
  }

  constructor(folder: string) {
    this.folder = resolve(folder);
  }

  get plan(): Plan {
    const path = join(this.folder, PLAN_FILE);
    return namingFile('read', path, () => {
      const text = readFileSync(path, 'utf8');
      try {
        return planSchema.parse(JSON.parse(text.trim()));
      } catch {
        throw new InputError('it is damaged, or from a newer Ridgebench');
      }
    });
  }

  get state(): CollectionState {
    const { plan, folder } = this;
    const files = new Set(readdirSync(folder));
    const takenBy = (subject: string): boolean[] =>
      plan.fingers.flatMap((finger) =>
        Array.from({ length: plan.touches }, (_, at) => files.has(fileOf({ subject, finger, touch: at + 1 }))),
      );
    return { ...plan, folder, taken: Object.fromEntries(plan.subjects.map((subject) => [subject, takenBy(subject)])) };
  }

  addSubject(): void {
    const { plan } = this;
    const subjectsEver = plan.subjectsEver + 1;
    this.#save({ ...plan, subjectsEver, subjects: [...plan.subjects, `S${String(subjectsEver).padStart(3, '0')}`] });
  }

  pathOf(slot: Slot): string {
    const { subjects, fingers, touches } = this.plan;
    if (!subjects.includes(slot.subject) || !fingers.includes(slot.finger) || slot.touch > touches)
      throw new InputError(`The collection has no touch ${slot.touch} of ${slot.subject}, ${slot.finger}.`);
    return join(this.folder, fileOf(slot));
  }

  /** Prints of two sensors in one folder would measure neither. */
  checkSensor({ model }: { model: string }): void {
    const { sensor } = this.plan;
    if (sensor && sensor.model !== model)
      throw new InputError(
        `This collection was begun on ${sensor.model}, and the unit has ${model}. Go back to that sensor, or begin a new collection.`,
      );
  }

  /** A retake replaces the earlier print only once it is safely written. */
  store(slot: Slot, image: GreyImage, { model, kind }: NonNullable<Plan['sensor']>): void {
    this.checkSensor({ model });
    const path = this.pathOf(slot);
    const isRetake = existsSync(path);
    writeFileSafely({ path, force: true }, writeImage(image, 'png'));
    const { plan } = this;
    if (isRetake || !plan.sensor)
      this.#save({ ...plan, sensor: { model, kind }, retaken: plan.retaken + Number(isRetake) });
  }

  countRefusal(): void {
    const { plan } = this;
    this.#save({ ...plan, refusedBySensor: plan.refusedBySensor + 1 });
  }

  /** The copies in the history go first and the pseudonym last, so that an erasure that is cut short can be repeated. */
  async eraseSubject(subject: string, history: Captures): Promise<{ files: number; captures: number }> {
    if (!this.plan.subjects.includes(subject)) throw new InputError(`The collection has no subject ${subject}.`);
    const paths = readdirSync(this.folder)
      .filter((name) => name.startsWith(`${subject}_`))
      .map((name) => join(this.folder, name));
    // Each image is a turn of the event loop, because a full history takes seconds.
    const digests = new Set<string | undefined>();
    for (const path of paths) digests.add(await setImmediate(digestOf(() => readImageFile(path).image)));
    digests.delete(undefined);
    const copies: number[] = [];
    for (const { id } of digests.size ? history.list() : []) {
      const bir = history.bir(id);
      if (bir && digests.has(await setImmediate(digestOf(() => readImage(bir))))) copies.push(id);
    }
    const captures = history.delete(copies);
    for (const path of paths) namingFile('write', path, () => remove(path));
    sweepPartials(this.folder);
    const { plan } = this;
    this.#save({ ...plan, subjects: plan.subjects.filter((other) => other !== subject) });
    return { files: paths.length, captures };
  }

  #save(plan: Plan): void {
    writeFileSafely({ path: join(this.folder, PLAN_FILE), force: true }, `${JSON.stringify(plan, null, 2)}\n`);
  }
}
