import { CONDITION_LIMIT } from './extension';

/** Learns how many steps a block can take before it is cut, so that few products are thrown away. */
export class StepLength {
  private safe: number;

  constructor(private most: number) {
    // Even the monomial basis seldom reaches the limit in 5 steps, and the condition of those predicts the rest.
    this.safe = Math.min(most, 5);
  }

  /** The next block's steps, such that the `remaining` ones fall into blocks of equal length. */
  propose(remaining: number): number {
    return Math.ceil(remaining / Math.ceil(remaining / this.safe));
  }

  record(tried: number, kept: number, condition: number): void {
    if (kept < tried) {
      this.safe = Math.max(1, kept);
      return;
    }
    // The condition number grows about geometrically. Going half way to where it would pass the limit allows for error.
    const reach = (kept * Math.log(CONDITION_LIMIT)) / Math.log(Math.max(2, condition));
    this.safe = Math.min(this.most, Math.max(this.safe, Math.min(2 * kept, Math.floor((kept + reach) / 2))));
  }

  /** From now on every step is taken singly. */
  keepSingle(): void {
    this.most = 1;
    this.safe = 1;
  }
}
