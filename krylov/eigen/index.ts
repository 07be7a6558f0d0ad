export { eigsh, eigshAsync } from './eigsh';
export type { EigshAsyncOptions, EigshOptions, EigshProgress, EigshResult, Transform, Which } from './types';
