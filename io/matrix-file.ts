import type { CsrMatrix } from '../matrix/csr';
import type { DenseMatrix } from '../matrix/dense';

export type MatrixFormat = 'matrix-market' | 'harwell-boeing' | 'npy' | 'npz' | 'table';

/** What a file holds. */
export interface MatrixFile {
  matrix: DenseMatrix | CsrMatrix;
  /** Those that a Harwell-Boeing file brings with it. */
  rightHandSides?: DenseMatrix;
  /** From a table's header. */
  columnNames?: string[];
  format: MatrixFormat;
  /** What the reader skipped or had to assume, as sentences to show the user. */
  warnings: string[];
}
