// Eigenpairs against SLEPc and SciPy.
import { type Case, geometricMean, inTurn, PETSC, PYTHON, type Side } from '../case';
import { TOLERANCE } from '../checks';
import { stiffnessProblems, withData } from './public-data';
import { LARGEST, laplace, ours, PAIRS } from './races';

// Each ncv is the fastest of those tried on this problem: from 28 to 90 for SLEPc, and from 35 to 70 for SciPy.
const SLEPC: Side = {
  label: 'SLEPc',
  host: PETSC,
  task: 'petsc_solvers:krylov_schur',
  settings: { k: PAIRS, tol: TOLERANCE, ncv: 35 },
  target: 2.5,
};
const ARPACK: Side = {
  label: 'SciPy',
  host: PYTHON,
  task: 'scipy_solvers:eigsh',
  settings: { k: PAIRS, which: 'LA', tol: TOLERANCE, ncv: 70 },
  target: 4,
};
const SHIFT_INVERT: Side = {
  label: 'SciPy, sigma = 0',
  host: PYTHON,
  task: 'scipy_solvers:eigsh',
  settings: { k: 10, sigma: 0, tol: TOLERANCE },
  fallible: true,
};

export const EIGEN_CASES: readonly Case[] = [
  {
    name: 'eigsh-largest',
    title: `The ${PAIRS} largest eigenpairs`,
    run: (context) =>
      context.race({ ...laplace(context, [60, 55, 50], PAIRS, 'largest'), sides: [LARGEST, SLEPC, ARPACK] }),
  },
  {
    name: 'eigsh-smallest',
    title: 'The 10 smallest eigenpairs, factorization included',
    run: (context) =>
      withData(async () => {
        const sides = [ours('krylov:eigsh', { k: 10, which: 'smallest', tol: TOLERANCE }), SHIFT_INVERT];
        const problems = [...(await stiffnessProblems(context)), laplace(context, [500, 500], 10, 'smallest')];
        const rows = await inTurn(problems, (problem) => context.race({ ...problem, sides }));
        return [...rows, geometricMean(rows, SHIFT_INVERT.label, 1)];
      }),
  },
];
