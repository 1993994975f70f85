import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { FuseV1Options, FuseVersion } from '@electron/fuses';
import { FusesPlugin } from '@electron-forge/plugin-fuses';
import type { ForgeConfig } from '@electron-forge/shared-types';
import { BICUBIC, createICNS, createICO } from 'png2icons';

const SHIPPED = /^$|^\/(dist|docs|node_modules|package\.json|LICENSE|README\.md)(\/|$)/;
/** The app has Electron's Node, and needs no types or C sources. */
const UNNEEDED =
  /^\/node_modules\/(\.|node-(linux|win|darwin|bin)-|(better-sqlite3\/deps|usb\/libusb|node-hid\/hidapi)\/)|\.d\.c?ts$/;

const runtime = process.env.ELECTRON_OVERRIDE_DIST_PATH;

const config: ForgeConfig = {
  packagerConfig: {
    executableName: process.platform === 'linux' ? 'ridgebench-app' : undefined,
    appBundleId: 'dev.ridgebench.app',
    icon: 'out/icon',
    // Nothing goes into an archive: on Linux a unit may run under Wine, whose Node cannot read one.
    asar: false,
    ignore: (path) => !SHIPPED.test(path) || UNNEEDED.test(path),
    // Where Electron cannot be downloaded, its zip lies beside the runtime that stands in for it.
    electronZipDir: runtime && dirname(runtime),
  },
  // Every native module ships N-API binaries, which Electron loads as they are.
  rebuildConfig: { onlyModules: [] },
  hooks: {
    async generateAssets() {
      const png = readFileSync('renderer/public/icon.png');
      mkdirSync('out', { recursive: true });
      if (process.platform === 'win32') writeFileSync('out/icon.ico', createICO(png, BICUBIC, 0, false, true) ?? '');
      if (process.platform === 'darwin') writeFileSync('out/icon.icns', createICNS(png, BICUBIC, 0) ?? '');
    },
  },
  plugins: [
    new FusesPlugin({
      version: FuseVersion.V1,
      [FuseV1Options.RunAsNode]: false,
      [FuseV1Options.EnableNodeOptionsEnvironmentVariable]: false,
      [FuseV1Options.EnableNodeCliInspectArguments]: false,
      [FuseV1Options.GrantFileProtocolExtraPrivileges]: false,
    }),
  ],
};

export default config;
