import { beforeAll, describe, expect, it } from 'vitest';
import { hasAddon } from '../../support/backends';
import { bundleScript, describeOnBothMpis, runRanks, scratchFolder } from '../../support/mpi';
import { checks } from './ranks/checks';

const folder = scratchFolder();

/** Between them the two MPIs run each number of ranks on both back ends. Six ranks give a 3 × 2 grid and a deeper tree. */
const NATIVE_RANKS = { mpich: [1, 3, 6], openmpi: [2, 4] };

describeOnBothMpis('on ranks', (launcher) => {
  describe.each(launcher === 'mpich' ? [1, 2, 3, 4, 6] : [1, 2, 3, 4])('%i of them', (ranks) => {
    let job: Awaited<ReturnType<typeof runRanks>>;
    beforeAll(async () => {
      const env = { ORTHOKIT_BACKEND: hasAddon && NATIVE_RANKS[launcher].includes(ranks) ? 'native' : 'portable' };
      job = await runRanks(launcher, ranks, [bundleScript('test/comm/mpi/ranks/run-checks.ts', folder)], env);
    });

    it.each(Object.keys(checks))('%s', (name) => {
      expect(job.stdout.split(/\r?\n/), job.stderr).toContain(name);
    });

    it('the job ends quietly', () => {
      expect(job).toMatchObject({ status: 0, stderr: '' });
    });
  });
});
