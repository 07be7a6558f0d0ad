import type { Kernels } from '../kernels/kernels';
import { type KernelRequest, selectKernels } from '../kernels/select';
import { BackendError } from './errors';

export interface Backend {
  name: 'native' | 'portable';
  simd: 'avx512' | 'avx2' | 'baseline' | 'none';
  threads: number;
  /** Why the portable back end serves. Absent on the native one. */
  reason?: string;
}

let current: { kernels: Kernels; reason?: string } | undefined;

/** Chooses the kernels anew. What the request leaves open comes from the environment, else from the machine. */
export function useKernels(request: KernelRequest = {}): Kernels {
  const selection = selectKernels(request);
  if ('problem' in selection) throw new BackendError(selection.problem);
  current = selection;
  return selection.kernels;
}

/** The kernels in use, chosen at the first call. */
export function kernels(): Kernels {
  return current?.kernels ?? useKernels();
}

/** The back end that does the arithmetic. */
export function backend(): Backend {
  const { name, simd, threads } = kernels();
  return current?.reason === undefined ? { name, simd, threads } : { name, simd, threads, reason: current.reason };
}
