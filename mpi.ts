export { BlockCyclicMatrix, type BlockCyclicOptions } from './caqr/parallel/block-cyclic';
export { type ParallelQrFactorization, parallelCaqr } from './caqr/parallel/caqr';
export { distributedOperator } from './comm/distributed-csr';
export { type MpiCommunicator, type MpiOptions, openMpi } from './comm/mpi/open';
export { type CountingCommunicator, countMessages, observeMessages, type Traffic } from './comm/observe';
export { gatherRows, ownRows, selectOwnRows } from './comm/rows';
export { readOwnRows } from './io/node/own-rows';
export { tsqrToRoot } from './orth/tsqr/distributed';
