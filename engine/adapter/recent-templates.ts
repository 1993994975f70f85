import { decodeTemplate, type Template } from '../index.ts';

/** As many as one identify may compare. Each takes up to 3 MB. */
const KEPT = 16;

/** Preparing a small sensor's template costs several comparisons, so the latest are kept, and known by their bytes. */
export class RecentTemplates {
  #kept: { bytes: Buffer; template: Template }[] = [];

  clear(): void {
    this.#kept = [];
  }

  decode(bytes: Uint8Array): Template {
    const known = this.#kept.find((entry) => entry.bytes.equals(bytes));
    const template = known?.template ?? decodeTemplate(bytes);
    if (template.textures) {
      const others = this.#kept.filter((entry) => entry !== known);
      this.#kept = [known ?? { bytes: Buffer.from(bytes), template }, ...others].slice(0, KEPT);
    }
    return template;
  }
}
