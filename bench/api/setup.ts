import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { z } from 'zod';
import { librariesOf } from '../../unit/protocol/options.ts';
import { listSensors, type SensorsProcess, startSensorsProcess } from '../../unit/sensors/sensors.ts';
import { messageOf } from '../../winbio/errors.ts';
import type { Context } from './context.ts';
import { deliver } from './delivery.ts';
import { method, nothing, path } from './method.ts';
import { loadSettings, saveSettings, unitChoice } from './settings.ts';
import type { UnitState } from './station.ts';

export interface SetupEvents {
  unit: UnitState;
  notice: string;
  sensorsChanged: undefined;
}

const RECENT_LIMIT = 8;

const newestFirst = (added: string[], known: string[]): string[] =>
  [...new Set([...added.filter(existsSync).map((file) => resolve(file)), ...known])].slice(0, RECENT_LIMIT);

export function setupApi({ station, emit, onClose }: Context<SetupEvents>) {
  let lister: Promise<SensorsProcess> | undefined;
  onClose(async () => (await lister)?.stop());

  async function startLister(): Promise<SensorsProcess> {
    const started = await startSensorsProcess(() => emit('sensorsChanged', undefined));
    void started.ended.then(() => {
      lister = undefined;
    });
    await started.remote.watch();
    return started;
  }

  /** `before` is the state that was left, whose database may not be among the recent ones yet. */
  function remember(before = station.state): void {
    const { choice } = station.state;
    const databases = [station.state, before].filter(({ info }) => info).map(({ db }) => db);
    const known = loadSettings();
    try {
      saveSettings({
        ...known,
        unit: choice,
        recentDatabases: newestFirst(databases, known.recentDatabases),
        recentAdapters: newestFirst(librariesOf(choice), known.recentAdapters),
      });
    } catch (error) {
      emit('notice', `The settings were not saved: ${messageOf(error)}`);
    }
  }

  return {
    unit: method(nothing, () => station.state),
    settings: method(nothing, loadSettings),
    openUnit: method(z.object({ choice: unitChoice, pin: z.string().max(255).optional() }), async ({ choice, pin }) => {
      const before = station.state;
      await station.open(choice, pin);
      remember(before);
      return station.state;
    }),
    reloadUnit: method(nothing, () => station.reload()),
    recordUnit: method(path, (path) => {
      // The dialog has asked about a file of another kind, which a unit would not replace.
      deliver(station, path, '');
      return station.reload(path);
    }),
    setThreshold: method(unitChoice.shape.threshold.unwrap(), async (threshold) => {
      await station.unit.setThreshold(threshold);
      station.update({ threshold, choice: { ...station.state.choice, threshold } });
      remember();
    }),
    sensors: method(z.object({ driver: path.optional() }), async ({ driver }) => {
      lister ??= startLister();
      return listSensors(await lister, driver);
    }),
  };
}
