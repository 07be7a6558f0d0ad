// Duff and Reid, "The multifrontal solution of indefinite sparse symmetric linear equations", ACM TOMS 9 (1983).
// A column with no stable pivot in its own front is delayed: it passes to the parent with the update.

import type { Block } from '../../kernels/kernels';
import { BreakdownError } from '../../matrix/errors';
import type { Run } from '../run';
import type { LdlAnalysis } from './analysis';
import { Assembly } from './assembly';
import { Front } from './front';
import { positionsIn } from './graph';
import { PivotSearch } from './pivot-search';
import { type Inertia, Pivots } from './pivots';
import { equilibrate } from './scaling';
import { SOLVE_LANES, type SupernodalFactor, supernodalSolve } from './solve';
import { allocateStorage, type Storage } from './storage';
import { trapezoid } from './supernodes';

export interface LdlFactor {
  /**
   * The numbers of eigenvalues of A − σM below, at and above zero. `zero` counts the pivots that are lost in rounding:
   * if there are any, σ is an eigenvalue to working precision. `solve` is then that of a matrix within rounding of
   * A − σM, and magnifies the null vectors by up to 1/u.
   */
  readonly inertia: Inertia;
  /** The smallest magnitude of a pivot, where each row of |A| + |σM| is scaled to a largest entry near 1. */
  readonly smallestPivot: number;
  /** The stored entries of L and D: more than the analysis foresaw if pivots were delayed. */
  readonly entries: number;
  /** Y ← (A − σM)⁻¹X. X may be Y. Four columns cost no more than one. */
  solve(x: Block, y: Block): void;
}

/** The entries of fronts that are swept in a few milliseconds. */
const WORK_BETWEEN_PAUSES = 2 ** 19;
/** What a front costs beyond its entries, in the same unit. */
const FRONT_OVERHEAD = 64;

class Factorization {
  private readonly analysis: LdlAnalysis;
  private readonly storage: Storage;
  private readonly scales: Float64Array;
  private readonly front: Front;
  private readonly assembly: Assembly;
  private readonly pivots: Pivots;
  private readonly search: PivotSearch;
  /** The shapes of the supernodes as they come out, and the columns in the order of their elimination. */
  private readonly widths: Int32Array;
  private readonly heights: Int32Array;
  private readonly sequence: Int32Array;
  private supernode = 0;

  constructor(analysis: LdlAnalysis, shift: number, maxBytes: number) {
    const { size, supernodes } = analysis;
    const terms = [{ coefficient: 1, triangle: analysis.matrix }];
    if (shift !== 0) terms.push({ coefficient: -shift, triangle: analysis.mass });
    this.analysis = analysis;
    this.storage = allocateStorage(analysis.capacities, size, maxBytes);
    this.scales = equilibrate(terms);
    this.front = new Front(size);
    this.assembly = new Assembly(this.front, this.storage, terms, this.scales, supernodes);
    this.pivots = new Pivots(size);
    this.search = new PivotSearch(this.front, this.pivots);
    this.widths = new Int32Array(supernodes.widths.length);
    this.heights = new Int32Array(supernodes.widths.length);
    this.sequence = new Int32Array(size);
  }

  get isFinished(): boolean {
    return this.supernode === this.widths.length;
  }

  /** Works up to the next pause, which may fall between two panels of a front. False if memory has run out. */
  advance(): boolean {
    const { front, search, assembly } = this;
    for (let work = 0; work < WORK_BETWEEN_PAUSES && !this.isFinished; work += front.height ** 2 + FRONT_OVERHEAD) {
      if (search.isFinished) {
        if (!assembly.assemble(this.supernode)) return false;
        search.restart();
      }
      search.eliminatePanel();
      if (search.isFinished && !(this.keepColumns() && assembly.pushUpdate())) return false;
    }
    return true;
  }

  /** L and D, with the rows numbered in the order of their elimination. */
  finish(): LdlFactor {
    const { pivots, sequence, widths, heights } = this;
    // A root front always has a stable pivot, unless its entries are no longer numbers.
    if (pivots.count < sequence.length || Number.isNaN(pivots.smallest)) {
      throw new BreakdownError('The sparse factorization of A − σM overflowed. Try another shift.');
    }
    const rows = this.storage.rows.data.subarray(0, this.storage.rows.used);
    const position = positionsIn(sequence);
    for (let k = 0; k < rows.length; k++) rows[k] = position[rows[k]];
    const order = new Int32Array(sequence.length);
    const scales = new Float64Array(sequence.length);
    for (let k = 0; k < sequence.length; k++) {
      order[k] = this.analysis.supernodes.order[sequence[k]];
      scales[k] = this.scales[sequence[k]];
    }
    const values = this.storage.values.data.subarray(0, this.storage.values.used);
    const { inverseDiagonal, inverseSubdiagonal } = pivots;
    return withSolve({ order, scales, widths, heights, rows, values, inverseDiagonal, inverseSubdiagonal }, pivots);
  }

  /** Moves the front's eliminated columns to L. False if they do not fit. */
  private keepColumns(): boolean {
    const { front } = this;
    const { eliminated } = front;
    const { values, rows } = this.storage;
    const height = eliminated > 0 ? front.height : 0;
    if (!values.reserve(trapezoid(height - 1, eliminated)) || !rows.reserve(height)) return false;
    for (let i = 0; i < height; i++) rows.data[rows.used++] = front.rows[i];
    for (let j = 0; j < eliminated; j++) {
      this.sequence[this.pivots.count - eliminated + j] = front.rows[j];
      values.used = front.copyColumn(j, j + 1, values.data, values.used);
    }
    this.widths[this.supernode] = eliminated;
    this.heights[this.supernode++] = height;
    return true;
  }
}

function withSolve(factor: SupernodalFactor, { inertia, smallest }: Pivots): LdlFactor {
  const size = factor.order.length;
  const work = new Float64Array(SOLVE_LANES * size);
  return {
    inertia,
    smallestPivot: smallest,
    entries: factor.values.length + size,
    solve: (x, y) => supernodalSolve(factor, x, y, work),
  };
}

/**
 * Factors A − σM. It is 'too-large' at once if `analysis.bytes` exceeds `maxBytes`, or as soon as delayed pivots would
 * take it past them.
 */
export function* factorLdl(
  analysis: LdlAnalysis,
  shift: number,
  maxBytes: number,
): Run<never, LdlFactor | 'stopped' | 'too-large'> {
  if (analysis.bytes > maxBytes) return 'too-large';
  const factorization = new Factorization(analysis, shift, maxBytes);
  while (!factorization.isFinished) {
    if (yield) return 'stopped';
    if (!factorization.advance()) return 'too-large';
  }
  return factorization.finish();
}
