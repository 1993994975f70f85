import type { Pipeline } from '../../winbio/adapters.ts';
import { messageOf } from '../../winbio/errors.ts';
import { recordsOf } from '../../winbio/result-set.ts';
import type { StorageRecord } from '../../winbio/slot.ts';
import { ANY_FINGER } from '../../winbio/sub-factor.ts';
import { compare, decodeTemplate, type FeatureSet, Gallery, type Template } from '../index.ts';

export type Subject = Pick<StorageRecord, 'identity' | 'subFactor'>;

export interface Candidate {
  record: StorageRecord;
  template: Template;
  score: number;
}

/** The enrolled templates, reached only through the storage interface. A storage failure is thrown as a Fault. */
export class Enrolled {
  readonly #pipeline: Pipeline;
  readonly #onDamaged: (subject: Subject, cause: string) => void;
  readonly #gallery = new Gallery();
  /** Whose each of the gallery's templates is. Absent until the first search fills it. */
  #subjects?: Subject[];

  constructor(pipeline: Pipeline, onDamaged: (subject: Subject, cause: string) => void) {
    this.#pipeline = pipeline;
    this.#onDamaged = onDamaged;
  }

  dropCache(): void {
    this.#gallery.clear();
    this.#subjects = undefined;
  }

  /** The subject's best template for this probe. */
  verify(probe: FeatureSet, subject: Subject): Candidate | undefined {
    const { storage } = this.#pipeline;
    let best: Candidate | undefined;
    for (const [record, template] of this.#decode(recordsOf(storage, storage.queryBySubject(subject)))) {
      const score = compare(probe, template);
      if (!best || score > best.score) best = { record, template, score };
    }
    return best;
  }

  /** The best of all templates for this probe. The cache only picks it: the stored record has the last word. */
  identify(probe: FeatureSet): Candidate | undefined {
    const wasCached = this.#subjects !== undefined;
    this.#subjects ??= this.#load();
    const found = this.#gallery.search(probe);
    const candidate = found && this.verify(probe, this.#subjects[found.index]);
    if (!found || candidate || !wasCached) return candidate;
    this.dropCache();
    return this.identify(probe);
  }

  #load(): Subject[] {
    const { storage } = this.#pipeline;
    const subjects: Subject[] = [];
    this.#gallery.clear();
    const records = recordsOf(storage, storage.queryByContent({ subFactor: ANY_FINGER, indexVector: [] }));
    for (const [{ identity, subFactor }, template] of this.#decode(records))
      subjects[this.#gallery.add(template)] = { identity, subFactor };
    return subjects;
  }

  /** One damaged template does not hide the others. */
  *#decode(records: Iterable<StorageRecord>): Generator<[StorageRecord, Template]> {
    for (const record of records) {
      try {
        yield [record, decodeTemplate(record.templateBlob)];
      } catch (error) {
        this.#onDamaged(record, messageOf(error));
      }
    }
  }
}
