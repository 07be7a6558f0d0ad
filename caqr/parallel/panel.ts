import { packTriangle, triangleLength, unpackTriangle } from '../../comm/triangle';
import { type Chains, GROUP, type Merges, tilesInChain } from '../../kernels/kernels';
import { kernels } from '../../matrix/backend';
import { DenseMatrix } from '../../matrix/dense';
import { allocateAligned } from '../../matrix/memory';
import { columnRange, rowRange, setToZero } from '../../matrix/operations';
import { planTree } from '../../orth/tsqr/tree';
import type { ProcessGrid } from './grid';
import type { PanelPlan } from './plan';

function emptyMerge(width: number): Merges & { triangles: DenseMatrix } {
  const triangles = new DenseMatrix(width, 2 * width);
  return { pairs: Int32Array.of(0, 1), triangles, t: new Float64Array(2 * GROUP * width) };
}

/**
 * One process row's share of a panel's Q, in one array so that one message carries it: the reflectors of its leaf, and
 * then those of the merge in which it is the lower triangle or, at the root, the signs that make R's diagonal ≥ 0.
 */
export class Panel {
  readonly packed: Float64Array;
  private readonly chains: Chains;
  private readonly tail: Float64Array;

  /** It lies in `spare` if that is long enough. */
  constructor(
    private readonly grid: ProcessGrid,
    readonly plan: PanelPlan,
    spare?: Float64Array,
  ) {
    const { width, rows, parent } = plan;
    const height = Math.max(rows, width);
    const { bounds, tileRows } = planTree({ rows: height, columns: width }, 'flat');
    const leafLength = (height + GROUP * tilesInChain(height, width, tileRows)) * width;
    const tailLength = parent === undefined ? width : GROUP * width + triangleLength(width);
    const length = leafLength + tailLength;
    const fits = spare !== undefined && spare.length >= length;
    this.packed = fits ? spare.subarray(0, length) : allocateAligned(length, () => `A ${height} × ${width} panel`);
    this.chains = {
      bounds,
      tileRows,
      v: new DenseMatrix(height, width, this.packed.subarray(0, height * width)),
      t: this.packed.subarray(height * width, leafLength),
    };
    this.tail = this.packed.subarray(leafLength);
  }

  /** Collective in the owning process column: TSQR as a reduction. It leaves R in the block, over zeros. */
  factor(block: DenseMatrix): void {
    const { width, children, parent } = this.plan;
    const merges = emptyMerge(width);
    const [upper, lower] = [columnRange(merges.triangles, 0, width), columnRange(merges.triangles, width, 2 * width)];
    kernels().factorChains(this.padded(block), this.chains, upper);
    setToZero(block);
    for (const child of children) {
      this.swapTriangles(child, upper, lower);
      kernels().factorMerges(merges);
    }
    if (parent === undefined) {
      for (let i = 0; i < width; i++) this.tail[i] = upper.get(i, i) < 0 ? -1 : 1;
      for (let j = 0; j < width; j++) for (let i = 0; i <= j; i++) block.set(i, j, this.tail[i] * upper.get(i, j));
      return;
    }
    // Both partners factor the pair, which saves the message that would bring the reflectors back.
    kernels().copy(upper, lower);
    this.swapTriangles(parent, lower, upper);
    kernels().factorMerges(merges);
    this.tail.set(merges.t.subarray(GROUP * width));
    packTriangle(lower, this.tail.subarray(GROUP * width));
  }

  /** Collective in a process column. C ← QᵀC or QC, for the local rows of C from the panel's first on. */
  apply(c: DenseMatrix, transposed: boolean): void {
    if (c.columns === 0) return;
    const padded = this.padded(c);
    const head = rowRange(padded, 0, this.plan.width);
    const stagesUpwards = [
      (): void => kernels().applyChains(this.chains, padded, transposed),
      ...this.plan.children.map((child) => (): void => this.lendHead(child, head)),
      (): void => this.applyTail(head, transposed),
    ];
    for (const stage of transposed ? stagesUpwards : stagesUpwards.reverse()) stage();
    if (padded !== c) kernels().copy(rowRange(padded, 0, c.rows), c);
  }

  /**
   * A leaf with fewer rows than the panel has columns gets zero rows. It is the last leaf, so it is only ever the lower
   * triangle of a merge. No reflector then mixes those rows with real ones, and Q without them is still orthogonal.
   */
  private padded(block: DenseMatrix): DenseMatrix {
    if (block.rows >= this.plan.width) return block;
    const padded = new DenseMatrix(this.plan.width, block.columns);
    kernels().copy(block, rowRange(padded, 0, block.rows));
    return padded;
  }

  private swapTriangles(partner: number, mine: DenseMatrix, theirs: DenseMatrix): void {
    const [outgoing, incoming] = [0, 1].map(() => new Float64Array(triangleLength(mine.columns)));
    packTriangle(mine, outgoing);
    this.grid.exchangeWithRow(partner, outgoing, incoming);
    unpackTriangle(incoming, theirs);
  }

  /** The upper side of a merge: the child has the reflectors, so the rows go there and come back updated. */
  private lendHead(child: number, head: DenseMatrix): void {
    const parcel = head.clone();
    this.grid.exchangeWithRow(child, parcel.data, undefined);
    this.grid.exchangeWithRow(child, undefined, parcel.data);
    kernels().copy(parcel, head);
  }

  private applyTail(head: DenseMatrix, transposed: boolean): void {
    const { width, parent } = this.plan;
    if (parent === undefined) {
      const { data, stride } = head;
      for (let j = 0; j < head.columns; j++) for (let i = 0; i < width; i++) data[i + j * stride] *= this.tail[i];
      return;
    }
    const merges = emptyMerge(width);
    merges.t.set(this.tail.subarray(0, GROUP * width), GROUP * width);
    unpackTriangle(this.tail.subarray(GROUP * width), columnRange(merges.triangles, width, 2 * width));
    const [parcel, stack] = [new DenseMatrix(width, head.columns), new DenseMatrix(2 * width, head.columns)];
    const [upper, lower] = [rowRange(stack, 0, width), rowRange(stack, width, 2 * width)];
    kernels().copy(head, lower);
    this.grid.exchangeWithRow(parent, undefined, parcel.data);
    kernels().copy(parcel, upper);
    kernels().applyMerges(merges, Int32Array.of(0, width), stack, transposed);
    kernels().copy(upper, parcel);
    this.grid.exchangeWithRow(parent, parcel.data, undefined);
    kernels().copy(lower, head);
  }
}
