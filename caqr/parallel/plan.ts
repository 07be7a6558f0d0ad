import { rotatedNode, type TreeNode } from '../../comm/binomial';
import type { Shape } from '../../matrix/shape';
import type { ProcessGrid } from './grid';

/** One panel as a process row sees it. Its tree is over process rows, rooted at the one with the diagonal block. */
export interface PanelPlan extends TreeNode {
  /** The panel's first column, and first row. */
  readonly start: number;
  readonly width: number;
  /** The process column that holds it. */
  readonly owner: number;
  /** Its local rows. They are the last ones. */
  readonly firstRow: number;
  readonly rows: number;
}

/** The panels in which this process row has rows. */
export function planPanels({ rowAxis, columnAxis }: ProcessGrid, a: Shape): PanelPlan[] {
  const { blockSize, position, processes } = rowAxis;
  const diagonal = Math.min(a.rows, a.columns);
  const plans: PanelPlan[] = [];
  for (let start = 0; start < diagonal; start += blockSize) {
    const firstRow = rowAxis.countBefore(start);
    const rows = rowAxis.countBefore(a.rows) - firstRow;
    if (rows === 0) break;
    const leaves = Math.min(processes, Math.ceil((a.rows - start) / blockSize));
    const node = rotatedNode(position, rowAxis.ownerOf(start), processes, leaves);
    const width = Math.min(blockSize, diagonal - start);
    plans.push({ ...node, start, width, owner: columnAxis.ownerOf(start), firstRow, rows });
  }
  return plans;
}
