import { EigenvalueDecomposition, SingularValueDecomposition } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { LimitError, OrthokitError } from '../../matrix/errors';
import {
  gaussian,
  glued,
  hilbert,
  kahan,
  lauchli,
  monomialKrylov,
  vandermonde,
  withCondition,
  withEigenvalues,
  withSingularValues,
} from '../../problems';
import { describeOnBothBackends } from '../support/backends';
import { largestEntry, norm, transposeTimes } from '../support/reference';

const sigma = (a) => new SingularValueDecomposition(a.toMlMatrix(), { autoTranspose: true }).diagonal;
const condition = (a) => sigma(a)[0] / sigma(a).at(-1);

function expectValues(actual, expected) {
  expect(actual).toHaveLength(expected.length);
  for (let k = 0; k < expected.length; k++) expect(actual[k]).toBeCloseTo(expected[k], 13);
}

describe('gaussian', () => {
  const a = gaussian(200_000, 5);

  it.each([
    [-3.6, 1.59109e-4],
    [-2, 0.02275013],
    [-0.1, 0.46017216],
    [0, 0.5],
    [1, 0.84134475],
    [3, 0.9986501],
    [4, 0.99996833],
  ])('falls below %d with probability %d', (x, probability) => {
    const share = a.data.filter((value) => value < x).length / 1e6;
    expect(Math.abs(share - probability)).toBeLessThan(4 * Math.sqrt((probability * (1 - probability)) / 1e6));
  });

  it('has uncorrelated columns of variance 1', () => {
    const gram = transposeTimes(a, a);
    for (let j = 0; j < 5; j++) gram.set(j, j, gram.get(j, j) - a.rows);
    expect(largestEntry(gram)).toBeLessThan(5 * Math.sqrt(2 * a.rows));
  });
});

describeOnBothBackends('dense generators', () => {
  it.each([
    ['geometric', [1, 0.1, 0.01]],
    ['arithmetic', [1, 0.505, 0.01]],
    ['one-small', [1, 1, 0.01]],
    ['one-large', [1, 0.01, 0.01]],
  ])('spaces singular values: %s', (spacing, expected) => {
    expectValues(sigma(withCondition(40, 3, 100, { spacing })), expected);
  });

  it.each([
    [500, 20],
    [30, 30],
    [7, 50],
  ])('reaches κ = 1e12 at %d × %d', (rows, columns) => {
    expect(condition(withCondition(rows, columns, 1e12)) / 1e12).toBeCloseTo(1, 3);
  });

  it('fills a short list of singular values with zeros', () => {
    expectValues(sigma(withSingularValues(20, 4, [0.5, 3])), [3, 0.5, 0, 0]);
  });

  it('prescribes eigenvalues, exactly symmetrically', () => {
    const a = withEigenvalues([2, -1, 2, 0, 5]).toMlMatrix();
    expect(a.isSymmetric()).toBe(true);
    expectValues(new EigenvalueDecomposition(a).realEigenvalues, [-1, 0, 2, 2, 5]);
  });

  it('glues blocks that are ill-conditioned in themselves', () => {
    const a = glued(200, 23, 1e10);
    expect(condition(a)).toBeGreaterThan(1e8);
    expect(condition(a)).toBeLessThan(1e10);
    expect(condition(a.view(0, 5, 200, 5))).toBeGreaterThan(1e4);
  });

  it('builds the classical matrices', () => {
    expect(condition(lauchli(9, 1e-3)) / (Math.sqrt(9 + 1e-6) / 1e-3)).toBeCloseTo(1, 11);
    expect(condition(hilbert(4))).toBeCloseTo(15513.7387, 3);
    expect(vandermonde(3, 4).to2DArray()).toEqual([
      [1, 0, 0, 0],
      [1, 0.5, 0.25, 0.125],
      [1, 1, 1, 1],
    ]);
    expectValues(kahan(3, Math.asin(0.6)).to2DArray().flat(), [1, -0.8, -0.8, 0, 0.6, -0.48, 0, 0, 0.36]);
  });

  it('gives unit Krylov vectors, each D times the one before', () => {
    const a = monomialKrylov(10, 4);
    const ratios = a.column(3).map((value, i) => value / a.get(i, 2));
    expectValues(
      ratios.map((ratio) => ratio / ratios[9]),
      [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1],
    );
    expect(norm(a.view(0, 3, 10, 1))).toBeCloseTo(1, 14);
  });

  it.each([
    (options) => gaussian(9, 3, options),
    (options) => withCondition(9, 3, 10, options),
    (options) => withSingularValues(9, 3, [1, 2], options),
    (options) => withEigenvalues([1, 2, 3], options),
    (options) => glued(9, 3, 10, options),
    (options) => monomialKrylov(9, 3, options),
  ])('follows its seed (%#)', (generate) => {
    expect(generate().data).toEqual(generate({ seed: 1 }).data);
    expect(generate().data).not.toEqual(generate({ seed: 2 }).data);
    expect(() => generate({ sead: 2 })).toThrow(/unknown option 'sead'/);
  });

  it.each([
    [() => gaussian(0, 3), /gaussian: rows is 0/],
    [() => gaussian(3), /gaussian: columns is undefined/],
    [() => gaussian(3, 3, { seed: 0.5 }), /seed is 0.5/],
    [() => withCondition(5, 2, 0.5), /condition is 0.5/],
    [() => withCondition(5, 2, 10, { spacing: 'log' }), /Use one of 'geometric'/],
    [() => withSingularValues(5, 2, [1, 2, 3]), /3 values/],
    [() => withSingularValues(5, 2, [1, -2]), /negative/],
    [() => withEigenvalues([1, Number.NaN]), /NaN/],
    [() => withEigenvalues([]), /withEigenvalues: values/],
    [() => lauchli(3, -1), /epsilon is -1/],
    [() => kahan(3, Infinity), /theta is Infinity/],
  ])('refuses bad arguments (%#)', (generate, message) => {
    expect(generate).toThrow(OrthokitError);
    expect(generate).toThrow(message);
  });

  it.each([gaussian, hilbert, vandermonde, monomialKrylov, lauchli, kahan, (m, n) => withCondition(m, n, 10)])(
    'refuses a size that cannot fit (%#)',
    (generate) => expect(() => generate(1e7, 1e7)).toThrow(LimitError),
  );
});
