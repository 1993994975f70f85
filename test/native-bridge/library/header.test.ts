import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { header } from '../../../examples/adapters/header.ts';
import { buildNative } from '../../support/native.ts';
import { needShared } from '../../support/needs.ts';

const readFacts = (context) => JSON.parse(readFileSync(needShared(context, 'wbf/facts.json'), 'utf8'));
const membersOf = (name) => new RegExp(`typedef struct ${name} \\{([^]*?)\\} ${name};`).exec(header())?.[1];

/** C expressions that are true if the header agrees with the SDK. */
function claims({ structs, interfaces, constants }) {
  const found = [];
  for (const [name, { size, fields }] of Object.entries(structs)) {
    const members = name === 'OVERLAPPED' ? fields.map((field) => ` ${field.name};`).join('') : membersOf(name);
    if (!members) continue;
    found.push(`sizeof(${name}) == ${size}`);
    for (const field of fields) {
      const ours = name === 'WINBIO_IDENTITY' ? field.name : field.name.split('.').at(-1);
      const isShared = !field.name.includes('.') || /^(Value|ValidityPeriod|Specific\.Fingerprint)\./.test(field.name);
      if (isShared && members.includes(` ${ours.split('.').at(-1)};`))
        found.push(`offsetof(${name}, ${ours}) == ${field.offset} && sizeof(((${name} *)0)->${ours}) == ${field.size}`);
    }
  }
  for (const [name, { slots, versions, header: fields }] of Object.entries(interfaces)) {
    if (name === 'WINBIO_FRAMEWORK_INTERFACE') continue;
    found.push(`sizeof(${name}) == ${versions.at(-1).tableSize}`);
    for (const slot of [...fields, ...slots]) found.push(`offsetof(${name}, ${slot.name}) == ${slot.offset}`);
  }
  const values = Object.assign({}, ...Object.values(constants));
  for (const [, name] of header().matchAll(/^#define (\w+)/gm))
    if (name in values || !/^[SE]_/.test(name)) found.push(`(ULONG)${name} == ${values[name]}`);
  return found;
}

test.for(['so', 'dll'])("the compiler lays the header out as the SDK's, for a %s", async (extension, context) => {
  const all = claims(readFacts(context));
  expect(all.length).toBeGreaterThan(400);
  const source = ['#include "winbio.h"', ...all.map((claim) => `_Static_assert(${claim}, "${claim}");`)].join('\n');
  await expect(buildNative(context, `facts.${extension}`, { source })).resolves.toBeDefined();
});

test("each declared slot passes its parameters as the SDK's does", (context) => {
  const { interfaces, scalarTypes } = readFacts(context);
  let declared = 0;
  for (const [name, { slots }] of Object.entries(interfaces)) {
    for (const slot of slots) {
      const list = new RegExp(`\\(\\*${slot.name}\\)\\((.*)\\);`).exec(membersOf(name) ?? '')?.[1];
      if (!list) continue;
      const passed = list
        .split(', ')
        .map((param) => (param.includes('*') ? 'pointer' : scalarTypes[param.split(' ')[0]]));
      expect(passed, slot.name).toEqual(slot.params.map(({ passedAs }) => passedAs));
      declared++;
    }
  }
  expect(declared).toBe(92);
});
