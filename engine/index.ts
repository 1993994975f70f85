export { compare, type Explanation, explainMatch } from './comparison.ts';
export { Enrollment } from './enrollment.ts';
export { extract, type FeatureSet } from './feature-set.ts';
export { type Layer, type Stages, stagesOf } from './pictures.ts';
export type { Minutia } from './print.ts';
export {
  buildTemplate,
  decodeFeatureSet,
  decodeTemplate,
  encodeFeatureSet,
  type Template,
  templateOf,
} from './template.ts';
export { DEFAULT_THRESHOLD, MAX_SAMPLES } from './tuning.ts';
