import type { ReactElement } from 'react';
import type { AdapterInfo, UnitInfo } from '../../unit/protocol/info.ts';
import { useUnit } from '../store/unit.ts';
import { Facts } from '../ui/layout.tsx';
import { Callout } from '../ui/status.tsx';
import { forWindow, spelledOut } from '../ui/words.ts';

export function UnitNotices(): ReactElement[] | undefined {
  return useUnit(({ notices }) => notices)?.map((notice) => (
    <Callout key={notice} tone="warn">
      {forWindow(notice)}
    </Callout>
  ));
}

export function DeviceFacts({ info: { device, touches } }: { info: UnitInfo }): ReactElement {
  return (
    <Facts
      facts={{
        Model: device.model,
        Maker: device.manufacturer,
        Serial: device.serialNumber,
        Firmware: device.firmware,
        Kind: spelledOut(device.kind),
        Capabilities: device.capabilities.toLowerCase().replaceAll('|', ', ').replaceAll('_', ' '),
        Files: touches,
      }}
    />
  );
}

const described = ({ name, path, version }: AdapterInfo): string => (path ? `${path}, table ${version}` : name);

export function AdapterFacts({ info: { adapters, storagePath, package: from } }: { info: UnitInfo }): ReactElement {
  return (
    <Facts
      facts={{
        Package: from && `${from.inf}, configuration ${from.configuration}`,
        Sensor: described(adapters.sensor),
        Engine: described(adapters.engine),
        Storage: described(adapters.storage),
        File: adapters.storage.origin !== 'chip' && storagePath,
      }}
    />
  );
}
