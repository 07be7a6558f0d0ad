// Chooses shifts and factors at them. By Sylvester's law the inertia of a factor counts the eigenvalues on each side
// of its shift, which proves that a shift lies beyond an end of the spectrum (Grimes, Lewis and Simon, 1994).

import { CsrMatrix } from '../../matrix/csr';
import type { Run } from '../run';
import { analyzeLdl, factorLdl, type LdlAnalysis, type LdlFactor } from '../sparse/ldl';
import type { ShiftedInverse } from './shift-invert';
import type { State } from './state';

/** A Ritz value near an end of the spectrum, and about how far beyond it the end may lie. */
export interface Edge {
  readonly value: number;
  readonly reach: number;
}

export type Refusal = 'stopped' | 'too-large';

/** A first step away from a shift that failed, relative to the diagonal: enough to clear the rounding of a null space. */
const NUDGE = 1e-11;
/** The diagonal is sampled at about this many rows. */
const SAMPLES = 1000;

export class Shifts {
  /** The eigenvalues of A on the null space of M, which are in every inertia. Lagrange multipliers bring negative ones. */
  private infiniteBelow?: number;

  private constructor(
    private readonly state: State,
    private readonly a: CsrMatrix,
    readonly analysis: LdlAnalysis,
  ) {}

  /** Whether the entries are all at hand. */
  static arePossible({ problem: { a, mass }, settings }: State): boolean {
    return (
      settings.communicator.size === 1 && a.matrix !== undefined && (mass === undefined || mass.matrix !== undefined)
    );
  }

  static *analyze(state: State): Run<never, Shifts | 'stopped'> {
    const [a, mass] = [state.problem.a, state.problem.mass].map(
      (operator) => operator?.matrix && CsrMatrix.from(operator.matrix),
    );
    const analysis = yield* analyzeLdl(a as CsrMatrix, mass);
    return analysis === 'stopped' ? analysis : new Shifts(state, a as CsrMatrix, analysis);
  }

  *at(shift: number): Run<never, ShiftedInverse | Refusal> {
    const factor = yield* this.factor(shift);
    if (typeof factor === 'string') return factor;
    const side = this.isBeyond(-1, shift, factor) ? -1 : this.isBeyond(1, shift, factor) ? 1 : 0;
    return { shift, side, solve: factor.solve };
  }

  /** A shift just beyond the eigenvalues that are not locked. */
  *beyond(side: 1 | -1, edge: Edge): Run<never, ShiftedInverse | Refusal | 'unbounded'> {
    for (const shift of this.trials(side, edge)) {
      const factor = yield* this.factor(shift);
      if (typeof factor === 'string') return factor;
      if (
        !this.isBeyond(side, shift, factor) &&
        this.state.mass?.kind === 'singular' &&
        this.infiniteBelow === undefined
      ) {
        const remote = yield* this.factor(-this.state.pencil.scale / NUDGE);
        if (typeof remote === 'string') return remote;
        this.infiniteBelow = remote.inertia.negative;
      }
      if (this.isBeyond(side, shift, factor)) return { shift, side, solve: factor.solve };
    }
    return 'unbounded';
  }

  /** Ever further out. Zero comes first if it is in reach, since a semidefinite matrix has its small end there. */
  private *trials(side: 1 | -1, { value, reach }: Edge): Generator<number> {
    const least = Math.max(NUDGE * Math.abs(value), Number.MIN_VALUE);
    let step = Math.max(reach, least);
    if (Math.abs(value) <= 4 * step) {
      yield 0;
      let shift = NUDGE * this.typicalEigenvalue();
      for (; shift < step; shift *= 1000) yield side * shift;
      step = Math.max(shift / 1000, step) + Math.abs(value);
    }
    for (let growth = 4; Number.isFinite(value + side * step); step *= growth, growth *= 2) yield value + side * step;
  }

  /** The median of |aᵢᵢ|/mᵢᵢ, which a few very stiff rows do not sway as they do the norm. */
  private typicalEigenvalue(): number {
    const { mass, pencil } = this.state;
    const stride = Math.ceil(this.a.rows / SAMPLES);
    const ratios = this.a
      .diagonal()
      .map((entry, i) => Math.abs(entry) / (mass?.weights[i] ?? 1))
      .filter((_, i) => i % stride === 0);
    return ratios.sort()[ratios.length >> 1] || pencil.scale;
  }

  private isBeyond(side: 1 | -1, shift: number, { inertia }: LdlFactor): boolean {
    const passed = this.state.pairs.locked.filter(({ value, error }) => side * (value - shift) > error).length;
    return (side === 1 ? inertia.positive : inertia.negative - (this.infiniteBelow ?? 0)) <= passed;
  }

  private factor(shift: number): Run<never, LdlFactor | Refusal> {
    return factorLdl(this.analysis, shift, this.state.settings.memoryLimit);
  }
}
