import { create } from 'zustand';
import type { ScreenId } from '../../bench/api/commands.ts';

export const useNavigation = create<{ screen: ScreenId }>(() => ({ screen: 'bench' }));

export const goTo = (screen: ScreenId): void => useNavigation.setState({ screen });
