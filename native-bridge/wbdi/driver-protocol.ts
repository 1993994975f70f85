// What the control thread and the driver thread say to each other.
import type { PackedError } from '../../winbio/errors.ts';
import type { IoctlReply, IoctlRequest } from '../../winbio/wbdi.ts';
import type { DeviceFacts, SensorChoice } from '../open-device.ts';
import type { Transfer } from './transfers.ts';

export type ToDriver =
  | { type: 'open'; choice: SensorChoice }
  | { type: 'start'; id: number; request: IoctlRequest }
  | { type: 'cancel'; id: number }
  | { type: 'close' };

export type FromDriver =
  | { type: 'opened'; facts: DeviceFacts }
  /** The device could not be opened, or its driver crashed. */
  | { type: 'failed'; error: PackedError }
  /** Without an id, it is part of opening the device. */
  | { type: 'transfer'; id?: number; transfer: Transfer }
  | { type: 'done'; id: number; reply: IoctlReply }
  | { type: 'closed' };
