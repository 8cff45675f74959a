import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';

export const sharedPath = (name) => resolve(process.env.ALTO_SHARED ?? '../shared', name);
export const readShared = (name) => readFileSync(sharedPath(name), 'utf8');
