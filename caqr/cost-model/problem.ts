import { ShapeError } from '../../matrix/errors';
import { checkOptionNames, finiteNumber } from '../../matrix/options';
import { type Shape, shapeOf } from '../../matrix/shape';

/** The sizes need not be whole: the paper evaluates its models at n = 10^5.5. */
export function checkProblem(caller: string, problem: Shape, otherNames: readonly string[]): void {
  checkOptionNames(caller, problem, ['rows', 'columns', ...otherNames]);
  finiteNumber(caller, 'rows', problem.rows, 1);
  finiteNumber(caller, 'columns', problem.columns, 1);
  if (problem.rows < problem.columns) {
    throw new ShapeError(`${caller}: the matrix is ${shapeOf(problem)}, and the models assume rows ≥ columns.`);
  }
}

/** The paper's log P: the levels of a binary tree over the processors. */
export function treeDepth(processors: number): number {
  return Math.ceil(Math.log2(processors));
}
