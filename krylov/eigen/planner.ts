// Chooses the transformation for the next Lanczos run. It probes the spectrum for as long as that is cheap beside the
// alternatives, and orders the matrix only if the polynomial's forecast would pay for it.

import { InputError, LimitError, OptionError } from '../../matrix/errors';
import { formatBytes } from '../../matrix/memory';
import { Probe, type QuadratureNode } from '../lanczos/probe';
import type { Run } from '../run';
import { chebyshev } from './chebyshev';
import { analysisCost, countEntries, factorizationCost, orthogonalizationCost, productCost, solveCost } from './costs';
import { invertMass, type MassInverse } from './mass-inverse';
import { callersInverse, shiftInvert } from './shift-invert';
import { type Edge, Shifts } from './shifts';
import type { State } from './state';
import { type Survey, survey } from './survey';
import type { Side, Transformation } from './transformation';
import { View } from './view';

/** What an earlier run has shown. */
export interface Hindsight {
  /** The runs that were given up for slow progress. */
  slow: number;
  /** The runs whose filter hid wanted eigenvalues. */
  blind: number;
  /** The best estimate of the end of the spectrum. */
  edge?: Edge;
}

const FIRST_PROBE_STEPS = 12;
const PROBE_STEP_LIMIT = 300;
/** A step of the probe costs about as much as this many products in a block. */
const PROBE_STEP_COST = 4;
/** Shift-invert converges in about this many steps, after those that give it k columns twice over. */
const INVERSE_STEPS = 12;
/** All of shift-invert costs at least this many times its analysis. */
const BEYOND_ANALYSIS = 2;

export class Planner {
  private readonly entries: number;
  private shifts?: Shifts;
  private canFactor: boolean;
  private hasFactored = false;
  private inverse?: MassInverse;

  constructor(private readonly state: State) {
    const { problem, settings } = state;
    const { transform, communicator } = settings;
    this.entries = countEntries(problem.a, communicator);
    this.canFactor = Shifts.arePossible(state) && (transform === 'auto' || transform === 'shift-invert');
  }

  *view(side: Side): Run<never, View> {
    const { mass, settings } = this.state;
    if (mass?.kind === 'singular') {
      throw new InputError(
        'not-definite',
        `${settings.caller}: mass is singular, so some eigenvalues are infinite, and only shift-invert can find the ` +
          "others. Ask for the 'smallest' or give sigma, with the matrices themselves on one process or your own solve.",
      );
    }
    if (mass !== undefined) this.inverse ??= yield* invertMass(mass, this.state);
    return new View(side, this.state, this.inverse);
  }

  /** An undefined side stands for the nearest to sigma, where it is not known yet whether sigma lies inside the spectrum. */
  *plan(side: Side | undefined, hindsight: Hindsight): Run<never, Transformation | 'stopped'> {
    const { state } = this;
    const { problem, settings, mass } = state;
    if (problem.inverse) return shiftInvert(callersInverse(problem.inverse, state), state, Number.POSITIVE_INFINITY);
    if (settings.transform === 'shift-invert' && !this.canFactor) {
      const advice = "Pass matrices, or sigma and your own solve, or use transform 'auto'.";
      throw new OptionError(`${settings.caller}: 'shift-invert' needs the entries of A and mass to factor. ${advice}`);
    }
    // With a mass, a polynomial needs a solve with M for each product, so one with A − σM is the better buy.
    const isSmallEnd = settings.which === 'smallest' || settings.which === 'nearest';
    const favoursInverse = mass !== undefined && (mass.kind !== 'definite' || !mass.isDiagonal) && isSmallEnd;
    const isKnown = (settings.which === 'nearest' && settings.transform === 'shift-invert') || side === 0;
    if (this.canFactor && (favoursInverse || isKnown || (this.hasFactored && hindsight.edge))) {
      const inverse = yield* this.invert(side, hindsight.edge ?? { value: 0, reach: state.pencil.scale }, hindsight);
      if (inverse !== undefined) return inverse;
    }
    return yield* this.planByProbe(side, hindsight);
  }

  private *planByProbe(side: Side | undefined, hindsight: Hindsight): Run<never, Transformation | 'stopped'> {
    const { vectors, probeWork, pairs, monitor, settings, problem } = this.state;
    const view = yield* this.view(side ?? 1);
    const probe = new Probe(vectors, probeWork, pairs.lockedVectors);
    const wanted = problem.k - pairs.locked.length || problem.k;
    const spare = (4 + 2 * Math.sqrt(wanted) + wanted / 4) * 4 ** hindsight.blind;
    const digits = -Math.log10(Math.max(settings.tol, 1e-14));
    const limit = Math.min(2 * vectors.layout.totalRows, PROBE_STEP_LIMIT * 2 ** Math.min(4, hindsight.slow));
    for (let steps = FIRST_PROBE_STEPS << Math.min(4, hindsight.blind); ; steps = Math.ceil(1.4 * steps)) {
      while (probe.steps < steps && !probe.isExact) {
        view.apply(probe.current, probe.image);
        probe.advance();
        if (yield* monitor.pause()) return 'stopped';
      }
      let nodes = probe.nodes().reverse();
      const outward = side ?? this.chooseSide(nodes, view);
      if (outward === 0 && side === undefined) return yield* this.plan(0, hindsight);
      if (outward !== view.side) nodes = nodes.reverse().map((node) => ({ ...node, value: -node.value }));
      const aimed = outward === view.side ? view : yield* this.view(outward);
      const found = survey(nodes, wanted, spare, digits);
      const isAccurate = nodes[0].residual <= aimed.allowance(nodes[0].value) && Math.abs(nodes[0].value) > 1e-6;
      const isFinal = found.isResolved || probe.isExact || steps >= limit;
      const forecast =
        probe.isExact && !found.isResolved && !isAccurate
          ? Number.POSITIVE_INFINITY
          : this.polynomialCost(found, aimed);
      const spent = probe.steps * PROBE_STEP_COST * this.productCost(aimed);
      if (yield* this.prefersInverse(forecast * 4 ** hindsight.slow, isFinal ? 0 : spent)) {
        const value = aimed.value(nodes[0].value);
        const edge = { value, reach: Math.abs(aimed.value(nodes[0].value + nodes[0].residual) - value) };
        const inverse = yield* this.invert(settings.which === 'nearest' ? undefined : outward, edge, hindsight);
        if (inverse !== undefined) return inverse;
      }
      if (isFinal) return this.polynomial(found, aimed, probe.steps, hindsight);
    }
  }

  /** The end to begin with, or 0 if sigma lies inside the spectrum. The nodes are those of the upper view, largest first. */
  private chooseSide(nodes: readonly QuadratureNode[], view: View): Side {
    const { settings, pencil } = this.state;
    const [upper, lower] = [nodes[0], nodes[nodes.length - 1]].map(({ value }) => view.value(value));
    if (settings.which === 'largest-magnitude') return upper >= -lower ? 1 : -1;
    const slack = pencil.accuracy(settings.sigma);
    return lower >= settings.sigma - slack ? -1 : upper <= settings.sigma + slack ? 1 : 0;
  }

  private productCost({ side }: View): number {
    const once = productCost(this.entries, this.state.vectors.layout.totalRows) + (this.inverse?.cost ?? 0);
    return side === 0 ? 2 * once : once;
  }

  private get stepCost(): number {
    return orthogonalizationCost(this.state.vectors.layout.totalRows, 0.7 * this.state.storage.columns);
  }

  private polynomialCost({ products, filter }: Survey, view: View): number {
    return products * this.state.blockSize * (this.productCost(view) + this.stepCost / (filter?.degree ?? 1));
  }

  /** `spent` is the cost of a probe that has not ended: a sign that the forecast is too low. */
  private *prefersInverse(forecast: number, spent: number): Run<never, boolean> {
    const { settings, problem, blockSize, vectors } = this.state;
    if (!this.canFactor || settings.transform === 'shift-invert') return this.canFactor;
    const polynomial = Math.max(forecast, 8 * spent);
    const solves = 2 * problem.k + INVERSE_STEPS * blockSize;
    const least = BEYOND_ANALYSIS * analysisCost(this.entries, vectors.layout.totalRows) + solves * this.stepCost;
    if (this.shifts === undefined && polynomial < least) return false;
    const shifts = yield* this.analyzed();
    if (shifts === 'stopped') return true;
    return factorizationCost(shifts.analysis) + solves * (solveCost(shifts.analysis) + this.stepCost) < polynomial;
  }

  private polynomial(
    { filter, products }: Survey,
    view: View,
    probeSteps: number,
    hindsight: Hindsight,
  ): Transformation {
    const { transform } = this.state.settings;
    const patience = (degree: number): number => (40 + Math.min(1e4, (3 * products) / degree)) * 2 ** hindsight.slow;
    if (filter === undefined || transform === 'none' || hindsight.blind > 2) return view.plain(patience(1));
    // A degree far above the probe's steps means outliers at the far end: Lanczos deflates them, and a filter cannot.
    const pays =
      filter.degree >= 3 && filter.degree <= 4 * probeSteps && filter.degree * this.stepCost > this.productCost(view);
    if (!pays && transform !== 'chebyshev') return view.plain(patience(1));
    const degree = Math.max(3, Math.min(filter.degree, 20 * probeSteps + 1));
    return chebyshev({ ...filter, degree }, view, this.state, patience(degree));
  }

  private *analyzed(): Run<never, Shifts | 'stopped'> {
    const shifts = this.shifts ?? (yield* Shifts.analyze(this.state));
    if (shifts !== 'stopped') this.shifts = shifts;
    return shifts;
  }

  /** Undefined if the factor does not fit, and a polynomial may serve instead. */
  private *invert(
    side: Side | undefined,
    edge: Edge,
    hindsight: Hindsight,
  ): Run<never, Transformation | 'stopped' | undefined> {
    const { settings, monitor, mass } = this.state;
    const shifts = yield* this.analyzed();
    if (shifts === 'stopped') return shifts;
    const inverse = yield* side ? shifts.beyond(side, edge) : shifts.at(settings.sigma);
    if (inverse === 'stopped') return inverse;
    if (inverse === 'unbounded') {
      throw new InputError('singular', `${settings.caller}: no shift lies beyond the spectrum. Give sigma.`);
    }
    if (inverse !== 'too-large') {
      this.hasFactored = true;
      const patience = (30 + (3 * this.state.problem.k) / this.state.blockSize) * 1.5 ** hindsight.slow;
      return shiftInvert(inverse, this.state, inverse.side === 0 ? Number.POSITIVE_INFINITY : patience);
    }
    const needs = `${shifts.analysis.bytes > settings.memoryLimit ? '' : 'more than '}${formatBytes(shifts.analysis.bytes)}`;
    const cause = `factor for shift-invert needs ${needs}, and memoryLimit is ${formatBytes(settings.memoryLimit)}`;
    if (settings.transform === 'shift-invert' || mass?.kind === 'singular') {
      throw new LimitError(
        `${settings.caller}: the ${cause}. Raise it, pass your own solve, or use transform 'chebyshev'.`,
      );
    }
    monitor.warnings.add(`The ${cause}, so a slower transform served.`);
    this.canFactor = false;
    return undefined;
  }
}
