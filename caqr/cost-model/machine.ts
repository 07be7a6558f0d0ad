import { checkOptionNames, finiteNumber } from '../../matrix/options';

// The α-β-γ model of Demmel, Grigori, Hoemmen and Langou, "Implementing communication-optimal parallel and sequential
// QR factorizations" (2008): a message of w words takes α + βw seconds, and a flop takes γ.

export interface Machine {
  /** Seconds for a message. */
  readonly alpha: number;
  /** Seconds for an 8-byte word. */
  readonly beta: number;
  /** Seconds for a flop. */
  readonly gamma: number;
}

/** Counts along the critical path, without lower-order terms. */
export interface Cost {
  readonly flops: number;
  readonly messages: number;
  readonly words: number;
}

/** The paper's petascale machine: a latency of 10 µs, 4 GB/s, and 80% of 500 Gflop/s on each processor. */
export const PETA: Machine = { alpha: 1e-5, beta: 2e-9, gamma: 2.5e-12 };

export function checkMachine(caller: string, machine: Machine): void {
  const names = ['alpha', 'beta', 'gamma'] as const;
  checkOptionNames(caller, machine, names);
  for (const name of names) finiteNumber(caller, `machine.${name}`, machine[name], 0);
}

/** α·messages + β·words + γ·flops. */
export function modelledSeconds(cost: Cost, machine: Machine): number {
  checkMachine('modelledSeconds', machine);
  for (const name of ['flops', 'messages', 'words'] as const)
    finiteNumber('modelledSeconds', `cost.${name}`, cost?.[name]);
  return machine.alpha * cost.messages + machine.beta * cost.words + machine.gamma * cost.flops;
}
