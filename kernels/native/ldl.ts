import type { Kernels } from '../kernels';
import type { FrontKernels } from '../ldl';

type LdlKernels = Pick<Kernels, keyof FrontKernels | 'solveLdl'>;
type Calls = Record<keyof LdlKernels, (...flat: (number | Float64Array | Int32Array)[]) => void>;

/** Arguments are spelled out, since a factorization makes these calls for each of many small fronts. */
export function nativeLdlKernels(addon: Calls): LdlKernels {
  const reached = new Float64Array(1);
  return {
    sumUpdates: ({ data, height, stride }, count, orders, places, { data: updates, used }) =>
      addon.sumUpdates(data, height, stride, count, orders.data, orders.used, places.data, places.used, updates, used),
    eliminateInOrder({ data, height, stride }, first, end, { floor, ratio, growth }): number {
      addon.eliminateInOrder(data, height, stride, first, end, floor, ratio, growth, reached);
      return reached[0] | 0;
    },
    splitFront: ({ data, height, stride }, width, values, updates) =>
      addon.splitFront(data, height, stride, width, values.data, values.used, updates.data, updates.used),
    solveLdl(factor, x, y, work): void {
      const blocks = [x.data, x.rows, x.columns, x.stride, y.data, y.rows, y.columns, y.stride];
      const { runs, order, scales, inverseDiagonal, inverseSubdiagonal, widths, borders, rows, ghosts } = factor;
      const byRow = [order, scales, inverseDiagonal, inverseSubdiagonal];
      addon.solveLdl(...blocks, runs, ...byRow, widths, borders, rows, ghosts, factor.values, work);
    },
  };
}
