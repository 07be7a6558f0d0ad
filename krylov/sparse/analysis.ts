import type { SparseRows } from '../../kernels/kernels';
import type { Run } from '../run';
import { orderByDissection } from './dissection';
import { columnCounts, postorderedTree } from './elimination-tree';
import { accumulate, type Graph, graphOf, positionsIn } from './graph';
import { orderByMinimumDegree } from './minimum-degree';
import { bytesFor, type Capacities, capacitiesFor } from './storage';
import { findSupernodes, type Supernodes } from './supernodes';

/** What is known of the factor of A − σM before any of it is computed. Delayed pivots add to the costs. */
export interface LdlAnalysis {
  readonly size: number;
  /** The stored entries of L and D. A solve takes four flops for each, in each column. */
  readonly entries: number;
  /** The memory of the factor and of the work on it. */
  readonly bytes: number;
  /** The flops of one factorization. */
  readonly flops: number;
  readonly supernodes: Supernodes;
  readonly capacities: Capacities;
  /** The upper triangles of A and M in the factor's order. */
  readonly matrix: SparseRows;
  readonly mass: SparseRows;
}

/** With fewer flops for each entry of the matrix, as on most plane meshes, dissection takes longer than it saves. */
const WORTH_DISSECTING = 4000;

/** The upper triangle of PAPᵀ, from the lower triangle of A. */
function permutedTriangle(a: SparseRows, position: Int32Array): SparseRows {
  const { rows } = a;
  const rowPointers = new Int32Array(rows + 1);
  for (let i = 0; i < rows; i++) {
    for (let k = a.rowPointers[i], end = a.rowPointers[i + 1]; k < end; k++) {
      const j = a.columnIndices[k];
      if (j <= i) rowPointers[Math.min(position[i], position[j]) + 1]++;
    }
  }
  const columnIndices = new Int32Array(accumulate(rowPointers));
  const values = new Float64Array(columnIndices.length);
  const next = rowPointers.slice(0, rows);
  for (let i = 0; i < rows; i++) {
    for (let k = a.rowPointers[i], end = a.rowPointers[i + 1]; k < end; k++) {
      const j = a.columnIndices[k];
      if (j > i) continue;
      const place = next[Math.min(position[i], position[j])]++;
      columnIndices[place] = Math.max(position[i], position[j]);
      values[place] = a.values[k];
    }
  }
  return { rows, columns: rows, rowPointers, columnIndices, values };
}

function sparseIdentity(rows: number): SparseRows {
  const rowPointers = new Int32Array(rows + 1);
  for (let i = 0; i <= rows; i++) rowPointers[i] = i;
  const columnIndices = rowPointers.subarray(0, rows);
  return { rows, columns: rows, rowPointers, columnIndices, values: new Float64Array(rows).fill(1) };
}

/** A column of c entries takes c² flops. */
function countFlops({ widths, heights }: Supernodes): number {
  const squaresUpTo = (c: number): number => (c * (c + 1) * (2 * c + 1)) / 6;
  let flops = 0;
  for (let s = 0; s < widths.length; s++) flops += squaresUpTo(heights[s]) - squaresUpTo(heights[s] - widths[s]);
  return flops;
}

function* supernodesFor(graph: Graph, order: Int32Array | 'stopped'): Run<never, Supernodes | 'stopped'> {
  if (order === 'stopped') return order;
  const tree = postorderedTree(graph, order);
  if (yield) return 'stopped';
  return findSupernodes(tree, columnCounts(graph, tree));
}

/** Those of minimum degree, or of nested dissection if that is worth trying and takes fewer flops. */
function* cheapestSupernodes(graph: Graph): Run<never, Supernodes | 'stopped'> {
  const local = yield* supernodesFor(graph, yield* orderByMinimumDegree(graph));
  if (local === 'stopped' || countFlops(local) <= WORTH_DISSECTING * (graph.neighbours.length + graph.size))
    return local;
  const nested = yield* supernodesFor(graph, yield* orderByDissection(graph, local.order));
  return nested === 'stopped' || countFlops(nested) < countFlops(local) ? nested : local;
}

/**
 * Orders A − σM and finds what its factor costs, for any σ, in memory proportional to A and M. Only their lower
 * triangles are read, and M is the identity if absent. The entries must be finite.
 */
export function* analyzeLdl(a: SparseRows, mass?: SparseRows): Run<never, LdlAnalysis | 'stopped'> {
  const size = a.rows;
  const supernodes = yield* cheapestSupernodes(graphOf(mass ? [a, mass] : [a], 'lower'));
  if (supernodes === 'stopped' || (yield)) return 'stopped';
  const position = positionsIn(supernodes.order);
  const capacities = capacitiesFor(supernodes);
  return {
    size,
    entries: capacities.values + size,
    bytes: bytesFor(capacities, size),
    flops: countFlops(supernodes),
    supernodes,
    capacities,
    matrix: permutedTriangle(a, position),
    mass: mass ? permutedTriangle(mass, position) : sparseIdentity(size),
  };
}
