import type { CsrMatrix } from '../matrix/csr';
import { DenseMatrix } from '../matrix/dense';
import { ShapeError } from '../matrix/errors';
import { checkOptionNames, trueOrFalse } from '../matrix/options';
import { findColumn } from './columns';
import type { MatrixFile } from './matrix-file';
import { type ColumnChoice, checkColumnChoices } from './options';

export interface RegressionOptions {
  /** The column or columns that make up B. The others make up A. */
  target?: ColumnChoice | readonly ColumnChoice[];
  /** Puts a column of ones first in A. */
  intercept?: boolean;
}

export interface RegressionNames {
  /** Of the columns of A, and so of the rows of X: from the header, else 'column 3' for the table's third. */
  columnNames: string[];
  /** Of the columns of B. */
  targetNames: string[];
}

export interface Regression extends RegressionNames {
  a: DenseMatrix;
  /** Absent without a target. */
  b?: DenseMatrix;
}

/** The table's columns that make up A and B. */
export interface RegressionPlan extends RegressionNames {
  predictors: number[];
  targets: number[];
}

/** Stands for the column of ones among a plan's predictors. */
export const ONES = -1;

export function nameOfColumn(j: number, names: readonly string[] | undefined): string {
  return j === ONES ? 'intercept' : names?.[j] || `column ${j + 1}`;
}

export function planRegression(
  caller: string,
  count: number,
  names: readonly string[] | undefined,
  { target, intercept = false }: RegressionOptions,
): RegressionPlan {
  const choices = target === undefined ? [] : [target].flat();
  if (target !== undefined) checkColumnChoices(caller, 'target', choices);
  const targets = choices.map((choice) => findColumn(`${caller}: target`, choice, count, names));
  const others = Array.from({ length: count }, (_, j) => j).filter((j) => !targets.includes(j));
  const predictors = trueOrFalse(caller, 'intercept', intercept) ? [ONES, ...others] : others;
  if (predictors.length === 0) throw new ShapeError(`${caller}: no column is left for A beside the target.`);
  const nameOf = (j: number): string => nameOfColumn(j, names);
  return { predictors, targets, columnNames: predictors.map(nameOf), targetNames: targets.map(nameOf) };
}

/** Fills the first columns of `target` with the chosen columns of the table. */
export function gatherColumns(table: DenseMatrix, chosen: readonly number[], target: DenseMatrix): DenseMatrix {
  chosen.forEach((from, j) => {
    if (from === ONES) target.column(j).fill(1);
    else target.column(j).set(table.column(from));
  });
  return target;
}

/** Splits a table into the A and B of a least-squares fit. */
export function splitTable(
  table: Pick<MatrixFile, 'matrix' | 'columnNames'>,
  options: RegressionOptions = {},
): Regression {
  checkOptionNames('splitTable', options, ['target', 'intercept']);
  const matrix = DenseMatrix.from(table.matrix);
  const { predictors, targets, ...names } = planRegression('splitTable', matrix.columns, table.columnNames, options);
  const gather = (chosen: number[]): DenseMatrix =>
    gatherColumns(matrix, chosen, new DenseMatrix(matrix.rows, chosen.length));
  return { a: gather(predictors), ...(targets.length > 0 && { b: gather(targets) }), ...names };
}

/** Right-hand sides for a matrix with this many rows. One that was saved as a row becomes a column. */
export function asRightHandSides(b: DenseMatrix | CsrMatrix, rows: number): DenseMatrix {
  const dense = DenseMatrix.from(b);
  return dense.rows === 1 && dense.columns === rows ? new DenseMatrix(rows, 1, dense.clone().data) : dense;
}
