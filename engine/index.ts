export { compare, type Explanation, explainMatch } from './comparison.ts';
export { Enrollment, type EnrollmentMap } from './enrollment.ts';
export { extract, type FeatureSet } from './feature-set.ts';
export { type FingerMap, mapOf } from './map/picture.ts';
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
