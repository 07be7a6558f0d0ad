import type { EigshOptions, SolveOptions } from 'orthokit';

/** A gallery name, or the user's file. */
export type Source = string | File;

export type Task =
  | { kind: 'solve'; source: Source; options: Pick<SolveOptions, 'preconditioner' | 'tol'> }
  | { kind: 'modes'; source: Source; options: Pick<EigshOptions, 'k' | 'which' | 'tol'> };

export interface Step {
  iteration: number;
  residual: number;
}

export interface LabelledVector {
  label: string;
  values: Float64Array;
}

export interface Outcome {
  converged: boolean;
  summary: string;
  notes: string[];
  vectors: LabelledVector[];
  /** The points along each axis, if the unknowns lie on a grid. */
  grid?: number[];
}

export type Reply = ({ kind: 'step' } & Step) | ({ kind: 'done' } & Outcome) | { kind: 'failed'; message: string };
