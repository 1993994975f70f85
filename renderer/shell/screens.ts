import { FingerprintPattern, type LucideIcon } from 'lucide-react';
import type { ComponentType } from 'react';
import type { ScreenId } from '../../bench/api/commands.ts';

export const SCREENS: Partial<Record<ScreenId, { icon: LucideIcon; view: ComponentType }>> = {
  bench: { icon: FingerprintPattern, view: () => null },
};
