import { create } from 'zustand';
import type { UnitState } from '../../bench/api/station.ts';
import { bench, onBenchEvent } from '../connection.ts';
import { reporting } from './messages.ts';

export const useUnit = create<UnitState>(() => ({ phase: 'opening', generation: 0, choice: {}, db: '', threshold: 0 }));

const replace = (state: UnitState): void => useUnit.setState(state, true);

onBenchEvent('unit', replace);
void reporting(bench.unit().then(replace));

export const isRunning = ({ phase }: UnitState): boolean => ['ready', 'working', 'waiting'].includes(phase);

export const reloadUnit = (): void => void reporting(bench.reloadUnit());

export const cancel = (): void => void reporting(bench.cancel());
