// The overwrite rule, over every output that the commands themselves declare.
import { copyFileSync, linkSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { Option } from 'commander';
import { describe, expect, test } from 'vitest';
import { loadSettings, saveSettings } from '../../bench/api/settings.ts';
import { exportCaptures } from '../../bench/export/export.ts';
import { declarationOf, guardOutputs, parametersOf } from '../../cli/outputs.ts';
import { writeImage } from '../../formats/image.ts';
import { growFinger } from '../../native-bridge/virtual/finger.ts';
import { touch } from '../../native-bridge/virtual/touch.ts';
import { checkWritable, writeFileSafely } from '../../system/files/write.ts';
import { databasePath } from '../../unit/protocol/options.ts';
import { cli } from '../support/cli.ts';
import { link, root } from '../support/needs.ts';
import { scratch } from '../support/scratch.ts';

/** A new flag that takes a path fails the first test until it is declared with `outputOption`, or listed here. */
const INPUTS = [
  ...['file', 'files', 'folder', 'in', '--compare', '--dark', '--light', '--oecf', '--limits'],
  ...['--adapter', '--sensor-adapter', '--engine-adapter', '--storage-adapter', '--driver', '--package', '--trust'],
];
const NOT_PATHS =
  /<(n|who|finger|hex|name|id|sensor|seconds|score|dpi|WxH|WxH\+X\+Y|mm|pattern|bits|order)>|^(ids|count)$/;

/** What makes each command write its outputs, in a folder that `withPrints` made. */
const RUNS = {
  capture: '--sensor virtual',
  conform: '--check engine.attach',
  connect: '--sensor virtual:chip',
  convert: 'prints/1_1.png',
  enroll: '--identity Ann --finger 2 prints/1_1.png',
  evaluate: 'prints --threads 1',
  export: '',
  identify: 'prints/1_1.png',
  measure: '--sensor virtual:flat,size=32x32 --frames 2',
  templates: '',
  trace: 'templates--trace.png',
  verify: '--identity Ann prints/1_1.png',
};

const commands = [];
for (const file of readdirSync(join(root, 'cli/commands')))
  commands.push(guardOutputs((await import(join(root, 'cli/commands', file))).command));

const nameOf = (parameter) => parameter.long ?? parameter.name();
const outputsOf = (command) => parametersOf(command).filter(declarationOf);
const inputsOf = (command) => parametersOf(command).filter((parameter) => INPUTS.includes(nameOf(parameter)));
const has = (command, flag) => command.options.some(({ long }) => long === flag);
const withSubcommands = (command) => [command, ...command.commands.flatMap(withSubcommands)];

const HISTORY = { list: () => [{ id: 1 }], bir: () => Uint8Array.of(1) };

/** Parses the command's line for real, and writes `output` in place of its action. `given` has values by name. */
async function write(command, output, path, given = {}) {
  const spare = scratch();
  const values = { ...given, [nameOf(output)]: path };
  const args = parametersOf(command).flatMap((parameter, at) => {
    const isOption = parameter instanceof Option;
    const isNeeded = isOption ? parameter.mandatory : parameter.required;
    const value = values[nameOf(parameter)] ?? (isNeeded ? join(spare, `${at}.png`) : undefined);
    if (value === undefined) return [];
    return isOption ? [parameter.long, ...(value === true ? [] : [value])] : [value];
  });
  command.action(() => {
    const claimed =
      output instanceof Option
        ? command.opts()[output.attributeName()]
        : command.processedArgs[command.registeredArguments.indexOf(output)];
    return declarationOf(output).isFolder ? exportCaptures(HISTORY, claimed) : writeFileSafely(claimed, 'new');
  });
  await command.exitOverride().parseAsync(args, { from: 'user' });
}

/** Not even --force replaces it, or creates it. */
async function expectSpared(command, output, path, given = {}) {
  const content = () => statSync(path, { throwIfNoEntry: false }) && readFileSync(path, 'latin1');
  const before = content();
  await expect(write(command, output, path, { ...given, '--force': true }), path).rejects.toThrow(
    /never replaced|is a file, not a folder/,
  );
  expect(content()).toBe(before);
}

function fileIn(folder, name, content = 'mine') {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

test('every flag and argument that takes a path is known as an input or declared as an output', () => {
  const unknown = commands.flatMap(withSubcommands).flatMap((command) =>
    parametersOf(command)
      .filter((parameter) => !(parameter instanceof Option) || parameter.required || parameter.optional)
      .filter((parameter) => !parameter.argChoices && !NOT_PATHS.test(parameter.flags ?? parameter.name()))
      .filter((parameter) => !declarationOf(parameter) && ![...INPUTS, '--db'].includes(nameOf(parameter)))
      .map((parameter) => `${command.name()} ${nameOf(parameter)}`),
  );
  expect(unknown).toEqual([]);
  const writers = commands.filter((command) => outputsOf(command).length).map((command) => command.name());
  expect(writers.toSorted()).toEqual(Object.keys(RUNS));
});

describe.for(
  commands.flatMap((command) => outputsOf(command).map((output) => [command.name(), nameOf(output), command, output])),
)('%s %s', ([, , command, output]) => {
  test('spares any Ridgebench database and its side files, by any name', async (context) => {
    const folder = scratch();
    const db = join(folder, 'other.zip');
    copyFileSync(join(root, 'test/fixtures/format-1.db'), db);
    const guid = '7c1f3b0e-52a4-4d6b-9e38-a1d05c9f2e47';
    const storage = fileIn(folder, `other.zip.${guid}.${guid}.dat`);
    linkSync(db, join(folder, 'hard.zip'));
    const sides = ['-journal', '-wal', '-shm', '.v1.backup'].map((suffix) => db + suffix);
    const spellings = [relative('.', db), [folder, '.', 'other.zip'].join(sep), join(folder, 'hard.zip')];
    for (const path of [db, ...spellings, ...sides, storage]) await expectSpared(command, output, path);
    for (const [at, target] of [db, sides[0], storage].entries())
      await expectSpared(command, output, link(context, target, join(folder, `${at}.zip`)));
    await expectSpared(command, output, join(link(context, folder, join(scratch(), 'linked')), 'other.zip-journal'));
  });

  test("spares its own, the default and the app's database, though damaged or not yet there", async () => {
    const folder = scratch();
    const [own, current, recent] = ['own.zip', 'current.zip', 'recent.zip'].map((name) => join(folder, name));
    saveSettings({ ...loadSettings(), unit: { db: current }, recentDatabases: [recent] });
    const given = has(command, '--db') ? { '--db': own } : {};
    for (const db of [...Object.values(given), current, recent]) {
      for (const path of [db, `${db}-journal`]) await expectSpared(command, output, path, given);
      writeFileSync(db, '');
      await expectSpared(command, output, db, given);
    }
    await expectSpared(command, output, databasePath({}), given);
  });

  if (inputsOf(command).length)
    test('spares each of its inputs', async (context) => {
      const folder = scratch();
      const [inside, outside] = [fileIn(folder, '1_1.zip'), fileIn(scratch(), 'outside.zip')];
      const sensors = has(command, '--sensor') ? [['--sensor', 'folder:']] : [];
      const inputs = [...inputsOf(command).map((input) => [nameOf(input), '']), ...sensors];
      for (const [name, prefix] of inputs)
        for (const input of [inside, folder]) await expectSpared(command, output, inside, { [name]: prefix + input });
      const linked = link(context, outside, join(folder, '1_2.zip'));
      for (const [name, prefix] of inputs) {
        for (const input of [linked, folder]) await expectSpared(command, output, outside, { [name]: prefix + input });
        await expectSpared(command, output, linked, { [name]: prefix + outside });
      }
    });

  test('replaces another file only with --force, whatever its extension', async () => {
    const { isFolder } = declarationOf(output);
    for (const extension of isFolder ? ['zip'] : ['jsonl', 'csv', 'html', 'xml', 'png']) {
      const path = fileIn(scratch(), `mine.${extension}`);
      await expect(write(command, output, path)).rejects.toThrow(/exists already.*--force/);
      expect(readFileSync(path, 'utf8')).toBe('mine');
      await write(command, output, path, { '--force': true });
      expect(readFileSync(path, 'utf8')).not.toBe('mine');
    }
  });

  const others = outputsOf(command).filter((other) => other !== output);
  if (others.length)
    test("does not share another output's name", async () => {
      const folder = scratch();
      for (const other of others)
        await expect(
          write(command, output, join(folder, 'a'), { [nameOf(other)]: [folder, '.', 'a'].join(sep), '--force': true }),
        ).rejects.toThrow('name the same file');
    });
});

function withPrints() {
  const cwd = scratch();
  mkdirSync(join(cwd, 'prints'));
  for (const finger of [1, 2])
    for (const seed of [1, 2])
      fileIn(cwd, `prints/${finger}_${seed}.png`, writeImage(touch(growFinger(finger), { seed }), 'png'));
  return cwd;
}

test('what each command really writes is replaced by an output of its kind, and by no other', async () => {
  const cwd = withPrints();
  const kinds = new Set(commands.flatMap(outputsOf).map((output) => declarationOf(output).kind));
  for (const [name, line] of Object.entries(RUNS)) {
    const outputs = outputsOf(commands.find((command) => command.name() === name));
    const pathOf = (output) => join(cwd, `${name}${nameOf(output)}.png`);
    const args = outputs.flatMap((output) => [output.long ?? [], pathOf(output)].flat());
    const { status, stderr } = await cli([name, ...line.split(' ').filter(Boolean), ...args], { cwd });
    expect(status, stderr).toBe(0);
    for (const output of outputs) {
      for (const kind of kinds) {
        const replacing = expect(() => checkWritable({ path: pathOf(output), kind, inputs: kind ? [cwd] : [] }));
        if (kind && kind === declarationOf(output).kind) replacing.not.toThrow();
        else replacing.toThrow();
      }
    }
  }
});

test('the database is refused before anything is done to it', async () => {
  const cwd = scratch();
  copyFileSync(join(root, 'test/fixtures/format-1.db'), join(cwd, 'a.db'));
  const before = readFileSync(join(cwd, 'a.db'));
  for (const line of [
    'templates erase --yes --db a.db --trace a.db --force',
    'capture --sensor virtual --db a.db --out a.db --format png --force',
  ])
    expect(await cli(line.split(' '), { cwd })).toMatchObject({
      status: 2,
      stderr: 'error: Cannot write a.db: it is a Ridgebench database, and is never replaced. Choose another name.\n',
    });
  expect(readFileSync(join(cwd, 'a.db'))).toEqual(before);
});

test('an export does not delete a database that an earlier manifest lists', async () => {
  const folder = scratch();
  fileIn(folder, 'manifest.json', JSON.stringify({ captures: [{ file: 'a.db' }] }));
  copyFileSync(join(root, 'test/fixtures/format-1.db'), join(folder, 'a.db'));
  await expect(exportCaptures(HISTORY, { path: folder, force: true })).rejects.toThrow(/a.db: it is a Ridgebench/);
  expect(readdirSync(folder)).toEqual(['a.db', 'manifest.json']);
});
