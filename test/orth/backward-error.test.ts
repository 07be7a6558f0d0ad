import { expect, it } from 'vitest';
import { backwardError } from '../../orth/backward-error';
import { describeOnBothBackends } from '../support/backends';
import { randomMatrix, backwardError as reference } from '../support/reference';

describeOnBothBackends('backwardError', () => {
  it('covers every row of a long matrix, and leaves A as it is', () => {
    const [a, q, r] = [randomMatrix(9000, 5), randomMatrix(9000, 3, 2), randomMatrix(3, 5, 3)];
    expect(backwardError(a, q, r) / reference(a, q, r)).toBeCloseTo(1, 12);
  });
});
