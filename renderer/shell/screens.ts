import {
  ChartSpline,
  ClipboardList,
  FileSearch,
  FingerprintPattern,
  Gauge,
  Images,
  ListChecks,
  ListTree,
  type LucideIcon,
  Plug,
  SquareTerminal,
  Users,
} from 'lucide-react';
import type { ComponentType } from 'react';
import type { ScreenId } from '../../bench/api/commands.ts';
import { BenchScreen } from '../bench/screen.tsx';
import { CapturesScreen } from '../captures/screen.tsx';
import { ConformanceScreen } from '../conformance/screen.tsx';
import { ConsoleScreen } from '../console/screen.tsx';
import { InspectScreen } from '../inspect/screen.tsx';
import { MeasureScreen } from '../measure/screen.tsx';
import { CollectScreen } from '../study/collect.tsx';
import { EvaluateScreen } from '../study/evaluate.tsx';
import { TemplatesScreen } from '../templates/screen.tsx';
import { TraceScreen } from '../trace/screen.tsx';
import { UnitScreen } from '../unit/screen.tsx';

/** A `group` begins at its screen. */
export const SCREENS: Record<ScreenId, { icon: LucideIcon; view: ComponentType; group?: string }> = {
  bench: { icon: FingerprintPattern, view: BenchScreen, group: 'Run' },
  unit: { icon: Plug, view: UnitScreen },
  templates: { icon: Users, view: TemplatesScreen },
  captures: { icon: Images, view: CapturesScreen },
  trace: { icon: ListTree, view: TraceScreen, group: 'Debug' },
  inspect: { icon: FileSearch, view: InspectScreen },
  console: { icon: SquareTerminal, view: ConsoleScreen },
  conformance: { icon: ListChecks, view: ConformanceScreen, group: 'Judge' },
  collect: { icon: ClipboardList, view: CollectScreen },
  evaluate: { icon: ChartSpline, view: EvaluateScreen },
  measure: { icon: Gauge, view: MeasureScreen },
};
