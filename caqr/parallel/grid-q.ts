import type { DenseMatrix } from '../../matrix/dense';
import type { Shape } from '../../matrix/shape';
import type { ProcessGrid } from './grid';
import { Panel } from './panel';
import { type PanelPlan, planPanels } from './plan';

/** The product of the panels' Q factors. Each is kept by the process column that made it, and broadcast when used. */
export class GridQ {
  private readonly plans: readonly PanelPlan[];
  private readonly kept = new Map<PanelPlan, Panel>();
  /** Where the other columns' panels arrive, one after another. */
  private inbox: Float64Array = new Float64Array(0);

  constructor(
    private readonly grid: ProcessGrid,
    private readonly shape: Shape,
  ) {
    this.plans = planPanels(grid, shape);
  }

  /** Overwrites the local part of A with that of [R; 0]. */
  factor(a: DenseMatrix): void {
    const { columnAxis } = this.grid;
    for (const plan of this.plans) {
      if (plan.owner === columnAxis.position) {
        const panel = new Panel(this.grid, plan);
        panel.factor(a.view(plan.firstRow, columnAxis.countBefore(plan.start), plan.rows, plan.width));
        this.kept.set(plan, panel);
      }
      const end = plan.start + plan.width;
      if (end < this.shape.columns) this.applyPanel(plan, a, end, true);
    }
  }

  apply(c: DenseMatrix, transposed: boolean): void {
    for (const plan of transposed ? this.plans : [...this.plans].reverse()) this.applyPanel(plan, c, 0, transposed);
  }

  /** Q·I. A panel leaves alone the columns of the identity before its own. */
  expand(identity: DenseMatrix): void {
    for (const plan of [...this.plans].reverse()) this.applyPanel(plan, identity, plan.start, false);
  }

  private toReceive(plan: PanelPlan): Panel {
    const panel = new Panel(this.grid, plan, this.inbox);
    if (panel.packed.length > this.inbox.length) this.inbox = panel.packed;
    return panel;
  }

  private applyPanel(plan: PanelPlan, c: DenseMatrix, fromColumn: number, transposed: boolean): void {
    const panel = this.kept.get(plan) ?? this.toReceive(plan);
    this.grid.broadcastAlongRow(panel.packed, plan.owner);
    const first = this.grid.columnAxis.countBefore(fromColumn);
    panel.apply(c.view(plan.firstRow, first, plan.rows, c.columns - first), transposed);
  }
}
