/** How the indices of one dimension are dealt, a block at a time, to the processes along one side of a grid. */
export class CyclicAxis {
  constructor(
    readonly blockSize: number,
    readonly processes: number,
    /** The process whose indices are the local ones. */
    readonly position: number,
  ) {}

  /** The same axis as another process sees it. */
  at(position: number): CyclicAxis {
    return new CyclicAxis(this.blockSize, this.processes, position);
  }

  ownerOf(index: number): number {
    return Math.floor(index / this.blockSize) % this.processes;
  }

  /** How many of the indices before `index` are local. */
  countBefore(index: number): number {
    const cycle = this.blockSize * this.processes;
    const inLastCycle = (index % cycle) - this.position * this.blockSize;
    return Math.floor(index / cycle) * this.blockSize + Math.max(0, Math.min(this.blockSize, inLastCycle));
  }

  toGlobal(local: number): number {
    const block = Math.floor(local / this.blockSize) * this.processes + this.position;
    return block * this.blockSize + (local % this.blockSize);
  }
}
