import { OptionError } from '../../matrix/errors';
import { finiteNumber, integerAtLeast, oneOf } from '../../matrix/options';
import type { Cost } from './machine';
import { checkProblem, treeDepth } from './problem';

// Tables 1 and 2 of Demmel, Grigori, Hoemmen and Langou (2008): the R factor of a tall m × n matrix.

/** The cost on P processors that each hold a block of rows. */
export function tallQrCost(
  method: 'tsqr' | 'cholqr' | 'cgs' | 'mgs' | 'pdgeqrf',
  problem: { rows: number; columns: number; processors: number },
): Cost {
  const caller = 'tallQrCost';
  checkProblem(caller, problem, ['processors']);
  const { rows: m, columns: n } = problem;
  const p = integerAtLeast(caller, 'processors', problem.processors, 1);
  const logP = treeDepth(p);
  const words = (n ** 2 / 2) * logP;
  const local = (2 * m * n ** 2) / p;
  switch (oneOf(caller, 'method', method, ['tsqr', 'cholqr', 'cgs', 'mgs', 'pdgeqrf'])) {
    case 'tsqr':
      return { flops: local + ((2 * n ** 3) / 3) * logP, messages: logP, words };
    case 'cholqr':
      return { flops: local / 2 + n ** 3 / 3, messages: logP, words };
    case 'cgs':
    case 'mgs':
      return { flops: local, messages: 2 * n * logP, words };
    case 'pdgeqrf':
      return { flops: local - (2 * n ** 3) / (3 * p), messages: 2 * n * logP, words };
  }
}

/** The cost on one processor with a fast memory of W words. A message is a transfer to or from slow memory. */
export function outOfCoreQrCost(
  method: 'tsqr' | 'cholqr' | 'mgs' | 'pfdgeqrf',
  problem: { rows: number; columns: number; memoryWords: number },
): Cost {
  const caller = 'outOfCoreQrCost';
  checkProblem(caller, problem, ['memoryWords']);
  const { rows: m, columns: n } = problem;
  const w = finiteNumber(caller, 'memoryWords', problem.memoryWords, 1);
  const triangle = (n * (n + 1)) / 2;
  const free = w - triangle; // W̃
  if (free < n) throw new OptionError(`${caller}: memoryWords is ${w}, and R with one more row needs ${triangle + n}.`);
  const householder = 2 * m * n ** 2 - (2 * n ** 3) / 3;
  switch (oneOf(caller, 'method', method, ['tsqr', 'cholqr', 'mgs', 'pfdgeqrf'])) {
    case 'tsqr':
      return { flops: householder, messages: (2 * m * n) / free, words: 2 * m * n - triangle + (m * n ** 2) / free };
    case 'cholqr':
      return { flops: m * n ** 2 + n ** 3 / 3, messages: (6 * m * n) / w, words: 3 * m * n };
    case 'mgs':
      return {
        flops: 2 * m * n ** 2,
        messages: (2 * m * n ** 2) / free,
        words: 1.5 * m * n + (m * n) ** 2 / (2 * free),
      };
    case 'pfdgeqrf':
      return {
        flops: householder,
        messages: (2 * m * n) / w + (m * n ** 2) / (2 * w),
        words: (m * n) ** 2 / (2 * w) - (m * n ** 3) / (6 * w) + 1.5 * m * n - 0.75 * n ** 2,
      };
  }
}
