import { openMpi } from '../../../../mpi';
import { checks } from './checks';

// Runs every check in one job, since a launch costs more than a check. Rank 0 prints the name of each that all ranks
// passed. The first failure ends the job, because the ranks are then out of step.

const communicator = await openMpi();
for (const [name, check] of Object.entries(checks)) {
  if (!name.includes(process.argv[2] ?? '')) continue;
  await check(communicator);
  communicator.allReduce(new Float64Array(1));
  if (communicator.rank === 0) console.log(name);
}
