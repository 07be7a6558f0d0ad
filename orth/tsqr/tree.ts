import { OptionError } from '../../matrix/errors';
import { describe } from '../../matrix/options';
import type { Shape } from '../../matrix/shape';

/** A tree written out, as in [[0, 1], [2, 3, 4]]. The numbers are equal blocks of rows, counted from the top. */
export type NestedLeaves = readonly (number | NestedLeaves)[];

export const TREE_NAMES = ['hybrid', 'flat', 'binary'] as const;

/**
 * The reduction tree of TSQR. 'flat' is one chain of cache-sized tiles. 'binary' and a number q join single tiles two
 * or q at a time. 'hybrid' puts a few flat chains under a binary tree.
 */
export type Tree = (typeof TREE_NAMES)[number] | number | NestedLeaves;

/** A tree laid over one matrix. Its R ends up in leaf 0. */
export interface Plan {
  /** Leaf p has the rows from bounds[p] up to bounds[p + 1]. */
  readonly bounds: Int32Array;
  readonly tileRows: number;
  /** Each level has (top, bottom) pairs of leaves, which can be merged at the same time. */
  readonly levels: readonly Int32Array[];
}

/** Longer tiles push a strip of columns out of the first-level cache, and shorter ones make more reflectors. */
const TILE_ROWS = 256;
/** Enough for the threads of a large machine, and few enough that their triangles take little memory. */
const MAX_CHAINS = 64;
/** Deeper nesting could overflow the stack. */
const MAX_DEPTH = 500;

function leavesOf(node: unknown): unknown[] {
  return Array.isArray(node) && node.length > 0 ? node.flatMap(leavesOf) : [node];
}

/** Goes level by level, so that neither a cycle nor a deep tree can overflow the stack. */
function checkNesting(caller: string, tree: unknown[]): void {
  const seen = new Set<unknown>();
  for (let level = [tree], depth = 1; level.length > 0; level = level.flat().filter(Array.isArray), depth++) {
    const expected = seen.size + level.length;
    for (const node of level) seen.add(node);
    if (seen.size < expected)
      throw new OptionError(`${caller}: tree holds the same array twice. Each leaf must appear once.`);
    if (depth > MAX_DEPTH) {
      throw new OptionError(
        `${caller}: tree is nested more than ${MAX_DEPTH} deep. Write a chain as one array, as in [0, 1, 2].`,
      );
    }
  }
}

/** The `tree` option, checked. */
export function toTree(caller: string, option: unknown = 'hybrid'): Tree {
  if (TREE_NAMES.some((name) => name === option)) return option as Tree;
  if (Number.isSafeInteger(option) && (option as number) >= 2) return option as number;
  if (!Array.isArray(option)) {
    throw new OptionError(
      `${caller}: tree is ${describe(option)}. Use 'hybrid', 'flat', 'binary', a whole number of children from 2 up, ` +
        'or nested arrays of leaf numbers such as [[0, 1], [2, 3]].',
    );
  }
  checkNesting(caller, option);
  const leaves = leavesOf(option);
  const present = new Set(leaves);
  const missing = leaves.findIndex((_, leaf) => !present.has(leaf));
  if (missing < 0) return option;
  throw new OptionError(
    `${caller}: tree lacks leaf ${missing}. Its ${leaves.length} leaves must be the numbers 0 to ${leaves.length - 1}, each once.`,
  );
}

/** A power of two, so that threads get equal shares. A merge costs as much as some 2n rows, so a chain has far more. */
function chainCount({ rows, columns }: Shape): number {
  const most = Math.min(MAX_CHAINS, rows / Math.max(1024, 12 * columns));
  return most < 2 ? 1 : 2 ** Math.floor(Math.log2(most));
}

function evenTree(leaves: number, arity: number): NestedLeaves {
  let nodes: NestedLeaves = Array.from({ length: leaves }, (_, leaf) => leaf);
  while (nodes.length > arity) {
    const children = nodes;
    nodes = Array.from({ length: Math.ceil(nodes.length / arity) }, (_, k) =>
      children.slice(k * arity, (k + 1) * arity),
    );
  }
  return nodes;
}

/** A node takes in its children one by one, each at the first level where both are free. Absent leaves are passed over. */
function schedule(tree: NestedLeaves, leaves: number): Int32Array[] {
  const levels: number[][] = [];
  const freeAt = new Int32Array(leaves);
  const merge = (one: number, other: number): number => {
    const [top, bottom] = one < other ? [one, other] : [other, one];
    const level = Math.max(freeAt[top], freeAt[bottom]);
    levels[level] ??= [];
    levels[level].push(top, bottom);
    freeAt[top] = level + 1;
    return top;
  };
  const rootOf = (node: number | NestedLeaves): number[] => {
    if (typeof node === 'number') return node < leaves ? [node] : [];
    const roots = node.flatMap(rootOf);
    return roots.length === 0 ? [] : [roots.reduce(merge)];
  };
  rootOf(tree);
  return levels.map((pairs) => Int32Array.from(pairs));
}

function leafCount(shape: Shape, tree: Tree): number {
  if (tree === 'flat') return 1;
  if (tree === 'hybrid') return chainCount(shape);
  return typeof tree === 'object' ? leavesOf(tree).length : Math.ceil(shape.rows / TILE_ROWS);
}

/** For rows ≥ columns ≥ 1. Every leaf gets at least as many rows as columns, so a short matrix has fewer leaves. */
export function planTree(shape: Shape, tree: Tree): Plan {
  const { rows, columns } = shape;
  const leaves = Math.min(leafCount(shape, tree), Math.floor(rows / columns));
  const bounds = new Int32Array(leaves + 1);
  for (let leaf = 1; leaf <= leaves; leaf++) bounds[leaf] = Math.floor((leaf * rows) / leaves);
  if (leaves === 1) return { bounds, tileRows: TILE_ROWS, levels: [] };
  const nested = typeof tree === 'object' ? tree : evenTree(leaves, typeof tree === 'number' ? tree : 2);
  return { bounds, tileRows: TILE_ROWS, levels: schedule(nested, leaves) };
}
