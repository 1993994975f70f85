// For --import: plugs in a simulated key whose state lives in the JSON file that SIMULATED_KEY names.
import { readFileSync, writeFileSync } from 'node:fs';
import nodeHid from 'node-hid';
import { plugIn, SimulatedKey } from './simulated-key.ts';

const path = process.env.SIMULATED_KEY;
const key = Object.assign(new SimulatedKey(), JSON.parse(readFileSync(path, 'utf8')));
plugIn(nodeHid, key, () => writeFileSync(path, JSON.stringify({ ...key, outbox: [] })));
