import { beforeAll, describe, expect, it } from 'vitest';
import { hasAddon } from '../../support/backends';
import { bundleScript, describeOnBothMpis, runRanks, scratchFolder } from '../../support/mpi';
import { checks } from './ranks/checks';

const folder = scratchFolder();

/** Between them the two MPIs run each number of ranks on both back ends. */
const NATIVE_RANKS = { mpich: [1, 3, 6], openmpi: [2, 4] };

describeOnBothMpis('on ranks', (launcher) => {
  const jobs = [1, 2, 3, 4].map((ranks) => [ranks, '']);
  // Six ranks give a 3 × 2 grid and a deeper tree.
  if (launcher === 'mpich') jobs.push([6, 'QR']);

  describe.each(jobs)('%i of them', (ranks, filter) => {
    let job: Awaited<ReturnType<typeof runRanks>>;
    beforeAll(async () => {
      const env = { ORTHOKIT_BACKEND: hasAddon && NATIVE_RANKS[launcher].includes(ranks) ? 'native' : 'portable' };
      // On problems this small, optimizing costs each rank more than it saves.
      const flags = ranks === 2 ? [] : ['--no-opt'];
      const script = bundleScript('test/comm/mpi/ranks/run-checks.ts', folder);
      job = await runRanks(launcher, ranks, [...flags, script, filter], env);
    });

    it.each(Object.keys(checks).filter((name) => name.includes(filter)))('%s', (name) => {
      expect(job.stdout.split(/\r?\n/), job.stderr).toContain(name);
    });

    it('the job ends quietly', () => {
      expect(job).toMatchObject({ status: 0, stderr: '' });
    });
  });
});
