import { detectLaunch } from '../../../../comm/mpi/launcher';
import { backend } from '../../../../matrix/backend';
import { openMpi } from '../../../../mpi';

// Prints the kernels that each rank ends up with. The argument holds settings for rank 1 alone, as on another machine.

if (detectLaunch(process.env)?.rank === 1) Object.assign(process.env, JSON.parse(process.argv[2]));
await openMpi();
console.log(JSON.stringify(backend()));
