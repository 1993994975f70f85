import { compare } from './comparison.ts';
import type { FeatureSet } from './feature-set.ts';
import type { Template } from './template.ts';

/** Enrolled fingers, to be searched all at once. */
export class Gallery {
  #templates: Template[] = [];

  /** Returns the index by which `search` will name it. */
  add(template: Template): number {
    return this.#templates.push(template) - 1;
  }

  /** The best candidate, however poor: hold its score against the threshold. */
  search(probe: FeatureSet): { index: number; score: number } | undefined {
    let best: { index: number; score: number } | undefined;
    this.#templates.forEach((template, index) => {
      const score = compare(probe, template);
      if (!best || score > best.score) best = { index, score };
    });
    return best;
  }

  clear(): void {
    this.#templates = [];
  }
}
