import type { Pipeline } from '../../winbio/adapters.ts';
import { messageOf } from '../../winbio/errors.ts';
import { recordsOf } from '../../winbio/result-set.ts';
import type { StorageRecord } from '../../winbio/slot.ts';
import { ANY_FINGER } from '../../winbio/sub-factor.ts';
import { Gallery } from '../gallery.ts';
import { compare, type FeatureSet, type Template } from '../index.ts';
import { storedTemplate } from '../template.ts';
import { CERTAIN_SCORE } from '../tuning.ts';
import { RecentTemplates } from './recent-templates.ts';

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
  readonly #recent = new RecentTemplates();
  /** Absent until the first search fills it. */
  #gallery?: Gallery<Subject>;

  constructor(pipeline: Pipeline, onDamaged: (subject: Subject, cause: string) => void) {
    this.#pipeline = pipeline;
    this.#onDamaged = onDamaged;
  }

  dropCache(): void {
    this.#gallery = undefined;
    this.#recent.clear();
  }

  /** The subject's best template for this probe. */
  verify(probe: FeatureSet, subject: Subject): Candidate | undefined {
    const { storage } = this.#pipeline;
    let best: Candidate | undefined;
    const records = recordsOf(storage, storage.queryBySubject(subject));
    for (const [record, template] of this.#decode(records, (bytes) => this.#recent.decode(bytes))) {
      const score = compare(probe, template);
      if (!best || score > best.score) best = { record, template, score };
    }
    return best;
  }

  /** The best template for this probe. The gallery only names candidates: the stored records have the last word. */
  identify(probe: FeatureSet): Candidate | undefined {
    const wasCached = this.#gallery !== undefined;
    this.#gallery ??= this.#load();
    let best: Candidate | undefined;
    for (const subject of this.#gallery.shortlist(probe)) {
      const candidate = this.verify(probe, subject);
      if (!candidate && wasCached) {
        this.dropCache();
        return this.identify(probe);
      }
      if (candidate && (!best || candidate.score > best.score)) best = candidate;
      if (best && best.score >= CERTAIN_SCORE) break;
    }
    return best;
  }

  /** Takes note of a template that has just been stored, which saves reading them all again. */
  added({ identity, subFactor }: Subject, templateBlob: Uint8Array): void {
    this.#gallery?.add({ identity, subFactor }, storedTemplate(templateBlob));
  }

  #load(): Gallery<Subject> {
    const { storage } = this.#pipeline;
    const gallery = new Gallery<Subject>();
    const records = recordsOf(storage, storage.queryByContent({ subFactor: ANY_FINGER, indexVector: [] }));
    for (const [{ identity, subFactor }, template] of this.#decode(records, storedTemplate))
      gallery.add({ identity, subFactor }, template);
    return gallery;
  }

  /** One damaged template does not hide the others. */
  *#decode(
    records: Iterable<StorageRecord>,
    decode: (bytes: Uint8Array) => Template,
  ): Generator<[StorageRecord, Template]> {
    for (const record of records) {
      try {
        yield [record, decode(record.templateBlob)];
      } catch (error) {
        this.#onDamaged(record, messageOf(error));
      }
    }
  }
}
