import { readFileSync } from 'node:fs';
import { it } from 'vitest';
import { eigsh } from '../../../krylov/eigen';
import { readMatrix } from '../../../node';
import { describeOnBothBackends } from '../../support/backends';
import { describeWithData, sharedData } from '../../support/needs';
import { expectPairs } from './support';

describeWithData('eigsh on public matrices', () => {
  const { eigenvalues } = JSON.parse(readFileSync(sharedData('expected.json'), 'utf8'));
  describeOnBothBackends('with default options', () => {
    it.each(Object.keys(eigenvalues))('matches dense LAPACK on %s', async (name) => {
      const [a, mass] = await Promise.all(name.split('+').map((file) => readMatrix(sharedData(`sym/${file}.mtx`))));
      // The reference values are good to 1e-14·‖A‖.
      const floor = 1e-14 * (eigenvalues[name].largest?.[0] ?? 0);
      for (const [which, expected] of Object.entries(eigenvalues[name])) {
        const options = { k: 10, which, mass };
        expectPairs(a, options, eigsh(a, options), expected, floor);
      }
    });
  });
});
