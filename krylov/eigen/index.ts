export { eigsh, eigshAsync } from './eigsh';
export type { EigshAsyncOptions, EigshOptions, EigshProgress, EigshResult, Transform, Which } from './types';
export { TRANSFORM_NAMES, WHICH_NAMES } from './types';
