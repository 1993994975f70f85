// Builds each entry point into a few files of dist/. Node takes longer to find and link 200 modules than an identify takes.
import { globSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, isAbsolute, join, relative } from 'node:path';
import { build, type Plugin } from 'rolldown';

const ROOT = join(import.meta.dirname, '..');
const ENTRY_POINTS = [
  '{cli,electron}/main.ts',
  'bench/scripting/index.ts',
  'study/worker.ts',
  '{bench,conformance,native-bridge,study,unit}/**/*-{process,thread,preload}.ts',
];
/** Plain JavaScript that every start needs. The other dependencies are loaded from node_modules. */
const INLINED = /^(birpc|cborg|commander|env-paths|is-safe-filename)$/;

/** What the command line needs to start a unit's process, which it does before it loads the rest. */
const FIRST = /unit[\\/]handle[\\/]launch\.ts$/;
/** These, with all that they import, make one file. Otherwise each part that two commands share would be another. */
const EVERY_START = /(cli[\\/](with-unit|program)|unit[\\/]process[\\/]service)\.ts$/;

const isPackage = (id: string): boolean => /^[@\w]/.test(id) && !isAbsolute(id) && !isBuiltin(id);
const slashed = (path: string): string => path.replaceAll('\\', '/');

/** Modules find their neighbours by their own URL, so each keeps the one that it would have as a file of dist/. */
const ownUrls = (folder: string): Plugin => ({
  name: 'own-urls',
  transform: {
    filter: { code: 'import.meta.url' },
    handler(code, id) {
      const own = slashed(relative(folder, id)).replace(/\.ts$/, '.js');
      return code.replaceAll('import.meta.url', `new URL(${JSON.stringify(own)}, import.meta.url).href`);
    },
  },
});

/** An import of one of Node's modules also loads all that it offers lazily, such as Web Crypto and the streams. */
const lazyBuiltins: Plugin = {
  name: 'lazy-builtins',
  resolveId: (id) => (isBuiltin(id) ? { id: `\0builtin:${id}.cjs`, moduleSideEffects: false } : null),
  load: {
    filter: { id: /^\0builtin:/ },
    handler: (id) => `module.exports = process.getBuiltinModule('${id.slice('\0builtin:'.length, -'.cjs'.length)}');`,
  },
};

function bundle(entry: string): Promise<unknown> {
  const folder = dirname(entry);
  return build({
    cwd: ROOT,
    input: join(ROOT, entry),
    platform: 'node',
    external: (id, _importer, isResolved) => !isResolved && isPackage(id) && !INLINED.test(id),
    // A part that is loaded later must not import the entry point, which may be waiting for it.
    preserveEntrySignatures: 'strict',
    checks: { ineffectiveDynamicImport: false, pluginTimings: false },
    plugins: [lazyBuiltins, ownUrls(join(ROOT, folder))],
    output: {
      dir: join(ROOT, 'dist', folder),
      codeSplitting: {
        groups: [
          { name: 'launch', test: FIRST, priority: 1 },
          { name: 'start', test: EVERY_START },
        ],
      },
      comments: { legal: true, jsdoc: false },
    },
  });
}

await Promise.all([
  ...globSync(ENTRY_POINTS, { cwd: ROOT }).map(bundle),
  // A sandboxed preload script is CommonJS.
  build({
    input: join(ROOT, 'electron/preload.cts'),
    external: ['electron'],
    output: { file: join(ROOT, 'dist/electron/preload.cjs'), format: 'cjs' },
  }),
]);
