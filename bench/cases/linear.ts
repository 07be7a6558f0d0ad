// AX = B against PETSc and SciPy.
import { type Case, geometricMean, inTurn, PETSC, PYTHON, type Side } from '../case';
import { TOLERANCE } from '../checks';
import { nonsymmetricSystems, withData } from './public-data';
import { convection, GMRES, ours, RESTART } from './races';

const settings = { tol: TOLERANCE, restart: RESTART };
const petsc = (target: number): Side => ({
  label: 'PETSc',
  host: PETSC,
  task: 'petsc_solvers:gmres',
  settings,
  target,
});
const SCIPY: Side = { label: 'SciPy', host: PYTHON, task: 'scipy_solvers:gmres', settings, target: 3.5 };
const SPILU: Side = {
  label: 'SciPy spilu + gmres',
  host: PYTHON,
  task: 'scipy_solvers:spilu_gmres',
  settings,
  fallible: true,
};

export const LINEAR_CASES: readonly Case[] = [
  {
    name: 'gmres',
    title: `GMRES(${RESTART}) with no preconditioner`,
    run: (context) => context.race({ ...convection(context, [100, 100, 100]), sides: [GMRES, petsc(1.5), SCIPY] }),
  },
  {
    name: 'gmres-many',
    title: '8 right-hand sides with no preconditioner, against 8 solves',
    run: (context) => context.race({ ...convection(context, [60, 60, 60], 8), sides: [GMRES, petsc(2)] }),
  },
  {
    name: 'nonsym',
    title: 'Public nonsymmetric systems with default options, set-up included',
    run: (context) =>
      withData(async () => {
        const sides = [ours('krylov:solve'), SPILU];
        const rows = await inTurn(await nonsymmetricSystems(context), (problem) => context.race({ ...problem, sides }));
        return [...rows, geometricMean(rows, SPILU.label, 1)];
      }),
  },
  {
    name: 'gmres-s',
    title: `GMRES(${RESTART}) against s, the most steps between orthogonalizations`,
    run(context) {
      const sides = [30, 1, 2, 3, 5, 8, 10, 15, 20].map((s) => ours(GMRES.task, { ...GMRES.settings, s }, `s = ${s}`));
      return context.race({ ...convection(context, [60, 60, 60]), sides, long: true });
    },
  },
];
