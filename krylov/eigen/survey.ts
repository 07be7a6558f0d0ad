// Reads a probe of the spectrum: where to cut, which degree to take, and how much work lies ahead.

import type { QuadratureNode } from '../lanczos/probe';
import { FILTER_RANGE, type Filter, growthRate } from './chebyshev';

export interface Survey {
  /** Absent where the nodes leave no interval to damp. */
  readonly filter?: Filter;
  /** Whether the nodes near the wanted end are fine enough to place the cut. */
  readonly isResolved: boolean;
  /** The products with each column of a block that convergence should take. A lower bound unless resolved. */
  readonly products: number;
}

/** The logarithm of the filter's gain on a middling wanted eigenvalue. More takes fewer steps, but more products. */
const GAIN = 2.2;
/** The far end is moved out by this part of the width, beyond its own residual. */
const FAR_MARGIN = 0.005;
/** A cut with up to this many times the intended count before it is good enough. */
const COARSENESS = 6;

const nearestOdd = (value: number): number => 2 * Math.floor(value / 2) + 1;

/** The first node, from the wanted end, at which the counts add up to `count`. */
function nodeReaching(nodes: readonly QuadratureNode[], count: number): { index: number; total: number } {
  let [index, total] = [0, nodes[0].count];
  while (total < count && index < nodes.length - 1) total += nodes[++index].count;
  return { index, total };
}

/**
 * The nodes come with the most wanted first. At least as many eigenvalues lie beyond a node as the nodes before it
 * count (the Chebyshev-Markov-Stieltjes inequality), up to the noise of one random vector, which `spare` covers.
 */
export function survey(nodes: readonly QuadratureNode[], wanted: number, spare: number, digits: number): Survey {
  const { index, total } = nodeReaching(nodes, wanted + spare);
  const [top, last] = [nodes[0].value, nodes[nodes.length - 1]];
  const isResolved = total <= COARSENESS * (wanted + spare);
  if (index + 2 >= nodes.length) return { isResolved, products: nodes.length };
  const cut = nodes[index + 1].value;
  const bounds = { cut, far: last.value - last.residual - FAR_MARGIN * (cut - last.value) };
  const rateAt = (count: number): number => growthRate(bounds, nodes[nodeReaching(nodes, count).index].value);
  if (!(bounds.far < cut && rateAt(wanted) > 0)) return { isResolved: false, products: Number.POSITIVE_INFINITY };
  const degree = Math.min(GAIN / rateAt(wanted / 2), Math.log(FILTER_RANGE) / growthRate(bounds, top));
  // In d dimensions the gap behind the last wanted eigenvalue closes like count^(2/d). This takes d = 2.
  const crowding = isResolved ? 1 : Math.sqrt(total / (COARSENESS * (wanted + spare)));
  const products = (crowding * (Math.LN10 * digits + wanted / 2)) / rateAt(wanted);
  return { filter: { ...bounds, degree: nearestOdd(degree) }, isResolved, products };
}
