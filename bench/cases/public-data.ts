// Matrices from the SuiteSparse collection and the NIST Matrix Market, which are kept outside the project.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CsrMatrix, DenseMatrix } from 'orthokit';
import { readMatrix } from 'orthokit/node';
import type { Context, Row } from '../case';
import { checkEigenpairs, checkSolution, cosines, times } from '../checks';
import type { Problem } from './races';

const FOLDER = process.env.BENCH_DATA ?? fileURLToPath(new URL('../../../shared/data', import.meta.url));
const STIFFNESS = ['lund_a', 'nos3', 'bcsstk13', 'bcsstk14', 'bcsstk16'];

const read = async (path: string): Promise<CsrMatrix> => CsrMatrix.from(await readMatrix(join(FOLDER, `${path}.mtx`)));

/** Without the data the case says so, and that fails only a run that must skip nothing. */
export async function withData(run: () => Promise<Row[]>): Promise<Row[]> {
  if (existsSync(join(FOLDER, 'expected.json'))) return run();
  const problem = `not run: there are no public matrices in ${FOLDER} (BENCH_DATA names their folder)`;
  return [{ work: '', side: '', seconds: [], problem, fatal: Boolean(process.env.ORTHOKIT_TEST_NO_SKIPS) }];
}

/** Every square matrix in nonsym/, with b = Ax for xᵢ = cos i. The other files there are right-hand sides. */
export async function nonsymmetricSystems({ quick }: Context): Promise<Problem[]> {
  const names = readdirSync(join(FOLDER, 'nonsym')).flatMap((file) => /^(.*)\.mtx$/.exec(file)?.[1] ?? []);
  const problems: Problem[] = [];
  for (const work of names.sort()) {
    const a = await read(`nonsym/${work}`);
    if (a.rows !== a.columns || (quick && a.rows > 1000)) continue;
    const b = new DenseMatrix(a.rows, 1, times(a, cosines(a.rows)));
    problems.push({ work, input: { a, b }, check: checkSolution(a, b) });
  }
  return problems;
}

/** The ten smallest eigenpairs of each, against the values from dense LAPACK. */
export function stiffnessProblems({ quick }: Context): Promise<Problem[]> {
  const { eigenvalues } = JSON.parse(readFileSync(join(FOLDER, 'expected.json'), 'utf8'));
  const load = async (work: string): Promise<Problem> => {
    const a = await read(`sym/${work}`);
    return { work, input: { a }, check: checkEigenpairs(a, eigenvalues[work].smallest) };
  };
  return Promise.all(STIFFNESS.slice(0, quick ? 2 : undefined).map(load));
}
