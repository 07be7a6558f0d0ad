import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gaussian } from 'orthokit/problems';
import { afterAll, expect, it } from 'vitest';
import { ORTHOKIT } from '../../bench/case';
import { checkQr } from '../../bench/checks';
import { Pool } from '../../bench/harness/pool';
import { QUICK, runRace } from '../../bench/harness/race';

const folder = mkdtempSync(join(tmpdir(), 'orthokit-race-'));
const track = { pool: new Pool(folder, true), folder, method: { ...QUICK, rounds: 2, slowRounds: 2 } };
afterAll(async () => {
  await track.pool.close();
  rmSync(folder, { recursive: true });
});

it('counts a time only for a right answer', async () => {
  const a = gaussian(50, 4);
  const side = (label: string, method: string, more = {}) => ({
    label,
    host: ORTHOKIT,
    task: 'dense:orthogonalize',
    settings: { method },
    ...more,
  });
  const peer = { label: 'peer', host: { kind: 'javascript-peer' }, task: 'ml-matrix:qr' };
  // SVQB's R is full, so it is no answer to this check.
  const sides = [
    side('first', 'tsqr'),
    peer,
    side('wrong', 'svqb'),
    side('excused', 'svqb', { fallible: true }),
    side('crash', 'none'),
  ];
  const [first, second, ...failed] = await runRace({ work: '', input: { a }, sides, check: checkQr(a, false) }, track);

  expect([first.seconds.length, second.seconds.length]).toEqual([2, 2]);
  const total = ({ seconds }) => seconds[0] + seconds[1];
  expect(second.ratio).toBeCloseTo(total(second) / total(first), 8);
  const wrong = expect.stringContaining('wrong answer');
  expect(failed).toMatchObject([
    { seconds: [], problem: wrong, fatal: true },
    { seconds: [], problem: wrong, fatal: false },
    { seconds: [], problem: expect.stringContaining('method'), fatal: true },
  ]);
  expect(failed.filter(({ ratio }) => ratio !== undefined)).toEqual([]);
});
