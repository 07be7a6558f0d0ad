export type { BasisName } from '../arnoldi/polynomial';
export { solve, solveAsync } from './solve';
export type { SolveAsyncOptions, SolveMethod, SolveOptions, SolveProgress, SolveResult } from './types';
