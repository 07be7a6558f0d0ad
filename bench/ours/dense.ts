import * as orthokit from 'orthokit';
import type { Exchange } from '../harness/exchange';
import type { Task } from '../harness/task';

type Input = { a: orthokit.DenseMatrix };

export function tsqr({ a }: Input, options: { keepQ?: boolean }): Task<{ r: orthokit.DenseMatrix }> {
  return { run: () => orthokit.tsqr(a, options), answer: ({ r }) => ({ r }) };
}

export function caqr({ a }: Input): Task<{ r: orthokit.DenseMatrix }> {
  return { run: () => orthokit.caqr(a), answer: ({ r }) => ({ r }) };
}

export function orthogonalize({ a }: Input, options: orthokit.OrthogonalizeOptions): Task<Pick<Exchange, 'q' | 'r'>> {
  return {
    run: () => orthokit.orthogonalize(a, options),
    answer: ({ q, r }) => ({ q, r }),
    figures: ({ q }) => ({ '‖I − QᵀQ‖': orthokit.orthogonalityLoss(q) }),
  };
}
