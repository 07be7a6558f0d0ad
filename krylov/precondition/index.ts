export { createPreconditioner, type PreconditionerOptions } from './create';
export type { PreconditionerName } from './ladder';
export type { Preconditioner } from './preconditioner';
