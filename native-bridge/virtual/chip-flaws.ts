/** What `virtual:chip=FLAW` gets wrong, so that each verdict can be seen without firmware that earns it. */
export const CHIP_FLAWS = [
  'wrong-mac',
  'little-endian-kdf',
  'unterminated-label',
  'dropped-zero',
  'bare-key',
  'missing-intermediate',
  'expired',
  'wrong-model-signature',
  'wrong-device-signature',
  'repeated-answer',
  'unknown-id',
] as const;

export type ChipFlaw = (typeof CHIP_FLAWS)[number];
