import type { CsrMatrix } from '../../matrix/csr';
import { type Grid, type Stencil, separableEigenvalues, stencilMatrix } from './stencil';

// Linear, bilinear or trilinear elements for −Δu = λu on the unit interval, square or cube, held fixed at the boundary.
// Along one axis, with h = 1/(n + 1), the stiffness is (−1, 2, −1)/h and the mass is (1, 4, 1)·h/6.
// Weights stay whole numbers until the last division, so those that cancel are exactly zero.

const massWeight = (step: number): number => (step === 0 ? 4 : 1);
const stiffnessWeight = (step: number, size: number): number => 6 * (size + 1) ** 2 * (step === 0 ? 2 : -1);
const denominator = (grid: Grid): number => grid.reduce((all, size) => all * 6 * (size + 1), 1);

export function stiffnessStencil(grid: Grid): Stencil {
  return (offset) => {
    const factor = (axis: number, derived: number): number =>
      axis === derived ? stiffnessWeight(offset[axis], grid[axis]) : massWeight(offset[axis]);
    const term = (derived: number): number => grid.reduce((all, _, axis) => all * factor(axis, derived), 1);
    return grid.reduce((sum, _, axis) => sum + term(axis), 0) / denominator(grid);
  };
}

export function massStencil(grid: Grid): Stencil {
  return (offset) => offset.reduce((all, step) => all * massWeight(step), 1) / denominator(grid);
}

/** The finite-element stiffness matrix K of a string, membrane or box. It is positive definite. */
export function stiffnessMatrix(grid: Grid): CsrMatrix {
  return stencilMatrix('stiffnessMatrix', grid, stiffnessStencil(grid));
}

/** The consistent mass matrix M that goes with `stiffnessMatrix(grid)`. */
export function massMatrix(grid: Grid): CsrMatrix {
  return stencilMatrix('massMatrix', grid, massStencil(grid));
}

/** All the eigenvalues of Kv = λMv for that pair, smallest first. */
export function finiteElementEigenvalues(grid: Grid): Float64Array {
  return separableEigenvalues(
    'finiteElementEigenvalues',
    grid,
    (theta, size) => (12 * ((size + 1) * Math.sin(theta / 2)) ** 2) / (2 + Math.cos(theta)),
  );
}
