import { expect, it } from 'vitest';
import { bundleScript, describeOnBothMpis, runRanks, scratchFolder } from '../../support/mpi';

const folder = scratchFolder();
const RANKS = { mpich: [1, 3], openmpi: [2, 4] };

describeOnBothMpis('solve on ranks', (launcher) => {
  it.each(RANKS[launcher])('does on %i of them what it does in one process', async (ranks) => {
    const job = await runRanks(launcher, ranks, [bundleScript('test/krylov/linear/on-ranks.ts', folder)]);
    expect(job).toEqual({ status: 0, stdout: expect.stringContaining('passed'), stderr: '' });
  });
});
