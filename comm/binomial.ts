/** A node's neighbours in a reduction to node 0. */
export interface TreeNode {
  /** In the order in which they are merged. */
  readonly children: readonly number[];
  readonly parent?: number;
}

/** At level k, node i with 2ᵏ⁺¹ | i takes in node i + 2ᵏ. The tree has ⌈log₂ count⌉ levels. */
export function binomialNode(node: number, count: number): TreeNode {
  const children: number[] = [];
  for (let reach = 1; reach < count; reach *= 2) {
    if (node % (2 * reach) !== 0) return { children, parent: node - reach };
    if (node + reach < count) children.push(node + reach);
  }
  return { children };
}

/** The same for a tree over `count` of `size` positions, which start at `root` and wrap around. */
export function rotatedNode(position: number, root: number, size: number, count: number = size): TreeNode {
  const { children, parent } = binomialNode((position - root + size) % size, count);
  const toPosition = (node: number): number => (root + node) % size;
  return { children: children.map(toPosition), parent: parent === undefined ? undefined : toPosition(parent) };
}
