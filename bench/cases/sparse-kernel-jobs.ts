// The jobs of the sparse kernels, on the Laplacian of a cube.
import { CsrMatrix, DenseMatrix } from 'orthokit';
import { gaussian, laplacian } from 'orthokit/problems';
import type { Context, Race } from '../case';
import { checkClose, checkSolution, cosines, times, transposeTimes } from '../checks';
import { analysisOf } from '../ours/kernels';
import { givesProduct, type Job, kernel, shape, sum } from './kernel-jobs';
import { ours, scaledGrid } from './races';

/** Scaled so that I + S is well conditioned. */
function strictlyLower({ rows, rowPointers, columnIndices, values }: CsrMatrix): CsrMatrix {
  const [i, j, kept]: number[][] = [[], [], []];
  for (let row = 0; row < rows; row++) {
    for (let k = rowPointers[row]; columnIndices[k] < row; k++) {
      i.push(row);
      j.push(columnIndices[k]);
      kept.push(values[k] / 6);
    }
  }
  return CsrMatrix.fromTriplets(rows, rows, i, j, kept);
}

export function sparseJobs(context: Context): Job[] {
  const a = laplacian(scaledGrid(context, [100, 100, 100]));
  const lower = strictlyLower(a);
  return [1, 8].flatMap((columns): Job[] => {
    const [x, y, z] = [gaussian(a.rows, columns), new DenseMatrix(a.rows, columns), cosines(columns)];
    const job = (matrix: CsrMatrix): Omit<Job, 'side' | 'check'> => ({
      work: `${matrix.values.length} entries, ${shape(x)}`,
      input: { a: matrix, x, y },
      flops: 2 * matrix.values.length * columns,
      bytes: 12 * matrix.values.length + (4 + 16 * columns) * a.rows,
    });
    const solved: Race['check'] = ({ y }) => checkClose(sum(1, times(y, z), 1, times(lower, times(y, z))), times(x, z));
    return [
      { ...job(a), side: kernel('sparseMultiply'), check: givesProduct(() => times(a, times(x, z))) },
      { ...job(lower), side: kernel('sparseSolve'), check: solved },
    ];
  });
}

/** Four interleaved columns are the transpose of the block, here as one long column. */
export function interleavedJobs(context: Context): Job[] {
  const a = laplacian(scaledGrid(context, [100, 100, 100]));
  const [block, packed, y] = [gaussian(a.rows, 4), gaussian(4 * a.rows, 1), new DenseMatrix(4 * a.rows, 1)];
  const [z, entries] = [cosines(4), a.values.length];
  const unpackedTimesZ = (column: DenseMatrix): Float64Array =>
    transposeTimes(new DenseMatrix(4, a.rows, column.column(0)), z);
  return [
    {
      work: shape(block),
      side: kernel('interleave'),
      input: { x: block, y },
      flops: 0,
      bytes: 64 * a.rows,
      check: ({ y }) => checkClose(unpackedTimesZ(y), times(block, z)),
    },
    {
      work: `${entries} entries, ${shape(block)}`,
      side: kernel('multiplyInterleaved'),
      input: { a, x: packed, y },
      flops: 8 * entries,
      bytes: 12 * entries + 68 * a.rows,
      check: ({ y }) => checkClose(unpackedTimesZ(y), times(a, unpackedTimesZ(packed))),
    },
  ];
}

/** The kernels on fronts are timed together, as one numerical factorization. */
export function frontalJobs(context: Context): Job[] {
  const a = laplacian(scaledGrid(context, [40, 40, 40]));
  const [b, { flops, entries }] = [gaussian(a.rows, 4), analysisOf(a)];
  const job = { work: `LDLᵀ with ${entries} entries`, input: { a, b }, check: checkSolution(a, b) };
  return [
    { ...job, side: ours('kernels:factorFronts', {}, 'the front kernels'), flops, bytes: 8 * entries },
    {
      ...job,
      side: ours('kernels:solveSupernodal', {}, 'solveSupernodal'),
      flops: 4 * entries * b.columns,
      bytes: 16 * entries,
    },
  ];
}
