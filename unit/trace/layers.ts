import type { TraceEntry } from '../protocol/trace-entry.ts';

export type Layer = TraceEntry['kind'];

/** From the top of the stack to the wire. */
export const LAYERS: Record<Layer, string> = {
  operation: 'Operation',
  library: 'Library',
  sensor: 'Sensor adapter',
  engine: 'Engine adapter',
  storage: 'Storage adapter',
  ioctl: 'Driver',
  transfer: 'USB or HID',
  output: 'Printed',
};
