import { rotatedNode } from '../../comm/binomial';
import type { Communicator, Message } from '../../comm/communicator';
import { CyclicAxis } from './axis';

/** The ranks of a communicator, numbered row by row over a Pr × Pc grid. */
export class ProcessGrid {
  /** Deals a matrix's rows to the process rows. */
  readonly rowAxis: CyclicAxis;
  readonly columnAxis: CyclicAxis;

  constructor(
    readonly communicator: Communicator,
    [processRows, processColumns]: readonly [number, number],
    blockSize: number,
  ) {
    this.rowAxis = new CyclicAxis(blockSize, processRows, Math.floor(communicator.rank / processColumns));
    this.columnAxis = new CyclicAxis(blockSize, processColumns, communicator.rank % processColumns);
  }

  /** Sends, receives or both, with the process of this column in another row. */
  exchangeWithRow(processRow: number, outgoing: Float64Array | undefined, incoming: Float64Array | undefined): void {
    const rank = this.rankAt(processRow, this.columnAxis.position);
    this.communicator.exchange(
      outgoing ? [{ rank, values: outgoing }] : [],
      incoming ? [{ rank, values: incoming }] : [],
    );
  }

  /** Gives this process row the values that its process in column `root` has. */
  broadcastAlongRow(values: Float64Array, root: number): void {
    const { children, parent } = rotatedNode(this.columnAxis.position, root, this.columnAxis.processes);
    const messageFor = (column: number): Message => ({ rank: this.rankAt(this.rowAxis.position, column), values });
    if (parent !== undefined) this.communicator.exchange([], [messageFor(parent)]);
    if (children.length > 0) this.communicator.exchange(children.map(messageFor).reverse(), []);
  }

  private rankAt(processRow: number, processColumn: number): number {
    return processRow * this.columnAxis.processes + processColumn;
  }
}
