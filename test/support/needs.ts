import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, it } from 'vitest';

/** A suite that needs something outside the project. Without it the suite skips, or fails under .ci/run. */
export function describeNeeding(name: string, available: boolean, missing: string, suite: () => void) {
  if (available) return describe(name, suite);
  return describe(name, () => {
    it(`needs ${missing}`, (context) => {
      if (process.env.ORTHOKIT_TEST_NO_SKIPS) throw new Error(`${missing} is missing`);
      context.skip(`${missing} is missing`);
    });
  });
}

export const sharedData = (path = '') => fileURLToPath(new URL(`../../../shared/data/${path}`, import.meta.url));

/** The suite's body runs only where the data exists, so it may read files. */
export const describeWithData = (name: string, suite: () => void) =>
  describeNeeding(name, existsSync(sharedData('expected.json')), '../shared/data', suite);
