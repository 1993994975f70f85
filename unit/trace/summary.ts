import type { TraceEntry } from '../protocol/trace-entry.ts';
import { causeIn, type Health, healthOf, resultOf } from './health.ts';
import { MICROSECONDS, timelineOf } from './timeline.ts';
import { byOperation, type Trace } from './tree.ts';

export interface OperationSummary extends Pick<TraceEntry, 'id' | 'name' | 'result' | 'milliseconds'> {
  health: Health;
  calls: number;
  /** For each touch, the milliseconds from the sensor's report to the engine's answer. */
  touchToAnswer: number[];
  /** The call in which it broke, or which broke although the operation went on. */
  cause?: TraceEntry;
}

export const summariseTrace = (trace: Trace): OperationSummary[] =>
  byOperation(trace).map((operation) => {
    const { id, name, milliseconds } = operation[0];
    return {
      id,
      name,
      result: resultOf(operation[0]),
      milliseconds,
      health: healthOf(operation[0], operation),
      calls: operation.length - 1,
      touchToAnswer: timelineOf(operation).touches.map(({ start, end }) => (end - start) / MICROSECONDS),
      cause: causeIn(operation),
    };
  });
