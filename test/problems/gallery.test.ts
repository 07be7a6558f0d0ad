import { describe, expect, it } from 'vitest';
import { DenseMatrix } from '../../matrix/dense';
import { LimitError, OrthokitError } from '../../matrix/errors';
import * as problems from '../../problems';
import { galleryRows } from '../../problems/gallery';

const { gallery, galleryEntries } = problems;

describe('gallery', () => {
  it.each([
    ['gallery:laplace3d:4x3x2', () => problems.laplacian([4, 3, 2])],
    ['laplace2d:5', () => problems.laplacian([5, 5])],
    ['laplace1d:1e2', () => problems.laplacian([100])],
    ['convection3d:3x3x3', () => problems.convectionDiffusion([3, 3, 3], 0.25)],
    ['convection2d:3x4:0.5,-2', () => problems.convectionDiffusion([3, 4], [0.5, -2])],
    ['stiffness2d:3x4', () => problems.stiffnessMatrix([3, 4])],
    ['mass3d:2', () => problems.massMatrix([2, 2, 2])],
    ['gaussian:7x2:seed=5', () => problems.gaussian(7, 2, { seed: 5 })],
    ['condition:9x3:1e4:seed=2', () => problems.withCondition(9, 3, 1e4, { seed: 2 })],
    ['singular-values:9x3:2,.5', () => problems.withSingularValues(9, 3, [2, 0.5])],
    ['spectrum:5:-1,1,9', () => problems.withEigenvalues([-1, 0, 1, 5, 9])],
    ['glued:20x10', () => problems.glued(20, 10, 1e8)],
    ['krylov:9x3', () => problems.monomialKrylov(9, 3)],
    ['lauchli:4:1e-3', () => problems.lauchli(4, 1e-3)],
    ['vandermonde:9x3', () => problems.vandermonde(9, 3)],
    ['hilbert:4', () => problems.hilbert(4)],
    ['kahan:4', () => problems.kahan(4)],
  ])('reads %s', (name, expected) => {
    expect(gallery(name)).toEqual(expected());
  });

  it.each(galleryEntries())('builds $usage, and refuses a size that cannot fit', ({ name, usage }) => {
    const values = usage.endsWith('…') ? ':1,2' : '';
    expect(gallery(`${name}:3${values}`).rows).toBeGreaterThanOrEqual(3);
    expect(() => gallery(`${name}:2e9${values}`)).toThrow(LimitError);
  });

  it.each([
    ['gaussian:40000x2', 16000, 33000],
    ['gaussian:40000x2', 39999, 40000],
    ['convection3d:5x4x3', 7, 43],
    ['stiffness2d:5x4', 9, 9],
    ['hilbert:6x3', 2, 5],
  ])('builds %s from row %d up to %d alone', (name, start, end) => {
    const part = galleryRows(name, () => [start, end]);
    expect(DenseMatrix.from(part).to2DArray()).toEqual(DenseMatrix.from(gallery(name)).to2DArray().slice(start, end));
  });

  it.each(['gaussian:2e9x50', 'laplace3d:1000'])('builds a few rows of %s, which would not fit whole', (name) => {
    expect(galleryRows(name, (rows) => [rows - 10, rows]).rows).toBe(10);
  });

  it('lists the right names after a wrong one', () => {
    for (const { name } of galleryEntries()) expect(() => gallery('gallery:poisson:5')).toThrow(name);
  });

  it.each([
    ['laplace2d', /needs a size. Write gallery:laplace2d:NXxNY\./],
    ['laplace2d:3x3x3', /has 3 sizes/],
    ['laplace2d:3x', /'' is not a number/],
    ['gaussian:0x10', /rows is 0/],
    ['laplace1d:5:2', /does not take '2'/],
    ['hilbert:5:seed=2', /does not take 'seed=2'/],
    ['condition:5x2:1,2', /does not take '1,2'/],
    ['spectrum:5', /needs L1,L2/],
    ['spectrum:2:1,2,3', /N is 2/],
    ['constructor:5', /no matrix named/],
    [5, /Use a string/],
  ])('explains what is wrong with %s', (name, message) => {
    expect(() => gallery(name)).toThrow(OrthokitError);
    expect(() => gallery(name)).toThrow(message);
  });
});
