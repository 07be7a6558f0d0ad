import type { SparseRows } from '../../kernels/kernels';
import { CsrMatrix, canonical } from '../../matrix/csr';
import type { DenseMatrix } from '../../matrix/dense';
import { findAsymmetry } from '../../matrix/symmetry';
import { columnCounts, postorderedTree } from '../sparse/elimination-tree';
import { graphOf, positionsIn } from '../sparse/graph';
import { analyzeLdl, type LdlAnalysis } from '../sparse/ldl';
import { orderByMinimumDegree } from '../sparse/minimum-degree';
import { Failure } from './failure';
import { type Matching, maximumProductMatching } from './matching';
import { type Build, BYTES_PER_ENTRY, type Transformation } from './preconditioner';
import { identityOrder, scaledPermutation, transform } from './rows';

/** A, scaled and reordered for a threshold factorization. */
export interface Prepared extends Transformation {
  /** left·A·right */
  readonly matrix: SparseRows;
  /** The entries and flops of its complete LU without pivoting: exact for a symmetric pattern, else upper bounds. */
  readonly complete: { entries: number; flops: number };
}

function completeCost(counts: Int32Array): Prepared['complete'] {
  const cost = { entries: 0, flops: 0 };
  for (let k = 0; k < counts.length; k++) {
    cost.entries += 2 * counts[k] - 1;
    cost.flops += 2 * (counts[k] - 1) ** 2;
  }
  return cost;
}

function* prepare(a: SparseRows, { rowOfColumn, rowScales, columnScales }: Matching): Build<Prepared | Failure> {
  // Renaming each column after its row gives the pattern to order without moving the rows.
  const columnOfRow = positionsIn(rowOfColumn);
  const renamed = a.columnIndices.slice();
  for (let k = 0; k < renamed.length; k++) renamed[k] = rowOfColumn[renamed[k]];
  const { rows, columns, rowPointers, values } = a;
  const graph = graphOf([{ rows, columns, rowPointers, columnIndices: renamed, values }], 'whole');
  const byDegree = yield* orderByMinimumDegree(graph);
  if (byDegree === 'stopped') return new Failure(byDegree);
  const tree = postorderedTree(graph, byDegree);
  const { order } = tree;
  const complete = completeCost(columnCounts(graph, tree));
  yield;
  const [orderedScales, position] = [new Float64Array(rows), new Int32Array(rows)];
  for (let k = 0; k < rows; k++) {
    orderedScales[k] = rowScales[order[k]];
    position[columnOfRow[order[k]]] = k;
  }
  const [left, right] = [scaledPermutation(order, orderedScales), scaledPermutation(position, columnScales)];
  return { left, right, matrix: transform(left, a, right), complete };
}

/** The matrix to precondition, with what its factorizations share. Each part is computed once, when first needed. */
export class Subject {
  private sorted?: CsrMatrix;
  private asymmetry?: { failure?: Failure };
  private general?: Prepared | Failure;
  private symmetric?: Prepared | Failure;
  private analysis?: LdlAnalysis | 'stopped';

  constructor(
    readonly given: CsrMatrix | DenseMatrix,
    /** Whether M must be symmetric positive definite. */
    readonly definite: boolean,
    readonly memoryLimit: number,
  ) {}

  get maxEntries(): number {
    return Math.floor(this.memoryLimit / BYTES_PER_ENTRY);
  }

  /** With sorted rows and no duplicates. */
  get sparse(): CsrMatrix {
    this.sorted ??= canonical(CsrMatrix.from(this.given));
    return this.sorted;
  }

  diagonal(): Float64Array {
    const { given } = this;
    if (given instanceof CsrMatrix) return given.diagonal();
    return Float64Array.from({ length: given.rows }, (_, i) => given.get(i, i));
  }

  whyNotSymmetric(): Failure | undefined {
    if (this.asymmetry === undefined) {
      const found = findAsymmetry(this.sparse);
      this.asymmetry = { failure: found && new Failure('not-symmetric', found.row) };
    }
    return this.asymmetry.failure;
  }

  /** What can be seen without factoring. */
  whyNotDefinite(): Failure | undefined {
    const row = this.diagonal().findIndex((entry) => !(entry > 0 && 1 / entry < Infinity));
    return this.whyNotSymmetric() ?? (row < 0 ? undefined : new Failure('not-definite', row));
  }

  /** The flops of the complete factorizations, as far as earlier builds have found them out. */
  knownFlops(): { lu: number; ldl: number } {
    const prepared = this.general ?? this.symmetric;
    return {
      lu: prepared === undefined || prepared instanceof Failure ? 0 : prepared.complete.flops,
      ldl: typeof this.analysis === 'object' ? this.analysis.flops : 0,
    };
  }

  /** With ±1 on the diagonal and nothing larger elsewhere, unless A is structurally singular. */
  *preparedForLu(): Build<Prepared | Failure> {
    this.general ??= yield* prepare(this.sparse, yield* maximumProductMatching(this.sparse));
    return this.general;
  }

  /** Still symmetric, with a unit diagonal. */
  *preparedForCholesky(): Build<Prepared | Failure> {
    if (this.symmetric === undefined) {
      const scales = this.diagonal().map((entry) => 1 / Math.sqrt(entry));
      const matching = { rowOfColumn: identityOrder(scales.length), rowScales: scales, columnScales: scales };
      this.symmetric = this.whyNotDefinite() ?? (yield* prepare(this.sparse, matching));
    }
    return this.symmetric;
  }

  *analyzedForLdl(): Build<LdlAnalysis | Failure> {
    const failure = this.whyNotSymmetric();
    if (failure !== undefined) return failure;
    this.analysis ??= yield* analyzeLdl(this.sparse);
    return this.analysis === 'stopped' ? new Failure('stopped') : this.analysis;
  }
}
