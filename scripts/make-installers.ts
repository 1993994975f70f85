// Makes this system's installers from the app that Forge has packaged. Arguments name other targets, such as `deb`.
import { build } from 'electron-builder';

const app = `out/Ridgebench-${process.platform}-${process.arch}`;
const chosen = process.argv.slice(2);
const targets = (...usual: string[]): { target: string }[] =>
  (chosen.length ? chosen : usual).map((target) => ({ target }));

await build({
  prepackaged: process.platform === 'darwin' ? `${app}/Ridgebench.app` : app,
  publish: 'never',
  config: {
    appId: 'dev.ridgebench.app',
    // A deb must name a home page, and the project has none but its manual.
    extraMetadata: { homepage: 'file:///opt/Ridgebench/resources/app/README.md' },
    directories: { output: 'out/installers' },
    icon: 'renderer/public/icon.png',
    win: { target: targets('nsis') },
    mac: { target: targets('dmg'), category: 'public.app-category.developer-tools' },
    linux: {
      target: targets('AppImage', 'deb'),
      executableName: 'ridgebench-app',
      category: 'Development',
      maintainer: 'The Ridgebench maintainers',
    },
  },
}).catch((error: Error) => {
  console.error(`The installers could not be made: ${error.message}`);
  process.exit(1);
});
