import { expect, it } from 'vitest';
import { bundleScript, describeOnBothMpis, runRanks, scratchFolder } from '../../support/mpi';

const folder = scratchFolder();
const RANKS = { mpich: 3, openmpi: 2 };

describeOnBothMpis('solve on ranks', (launcher) => {
  it('deflates, stops and changes its plan on all of them together', async () => {
    const job = await runRanks(launcher, RANKS[launcher], [bundleScript('test/krylov/linear/on-ranks.ts', folder)]);
    expect(job).toEqual({ status: 0, stdout: expect.stringContaining('passed'), stderr: '' });
  });
});
