import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { serialize } from 'node:v8';
import { expect } from 'vitest';
import { PATIENCE } from './effort.js';

const CHILD = fileURLToPath(new URL('capped-child.js', import.meta.url));

/** Gives inputs to one of the child's readers. Each must be read or refused; returns how many were read. */
export function readUnderCaps(reader, inputs) {
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ['--max-old-space-size=256', CHILD, reader],
    {
      input: serialize(inputs),
      timeout: PATIENCE,
      maxBuffer: 2 ** 26,
    },
  );
  const outcomes = stdout.toString().split('\n').slice(0, -1);
  expect(status, `${reader} died or hung at input ${outcomes.length}: ${stderr}`).toBe(0);
  expect(outcomes).toHaveLength(inputs.length);
  expect([...new Set(outcomes)].filter((outcome) => !['read', 'refused'].includes(outcome))).toEqual([]);
  return outcomes.filter((outcome) => outcome === 'read').length;
}
