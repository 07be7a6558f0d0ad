// Everything that uses orthokit is in this file.

import { type CsrMatrix, type DenseMatrix, eigsh, solve } from 'orthokit';
import { parseMatrix } from 'orthokit/io';
import { gallery } from 'orthokit/problems';
import type { Outcome, Reply, Source, Step, Task } from './messages';

interface Problem {
  matrix: CsrMatrix | DenseMatrix;
  mass?: CsrMatrix | DenseMatrix;
  rightHandSides?: DenseMatrix;
  grid?: number[];
  warnings: string[];
}

const reply = (message: Reply): void => postMessage(message);

const onProgress = ({ iteration, residual }: Step): void => reply({ kind: 'step', iteration, residual });

/** The sizes in a name such as 'laplace2d:120x80', where one size stands for all. */
function gridOf(name: string): number[] | undefined {
  const [, dimensions, text] = name.match(/([23])d:([^:]+)/) ?? [];
  const sizes = text?.split(/[x×]/i).map(Number);
  return sizes?.length === 1 ? new Array(Number(dimensions)).fill(sizes[0]) : sizes;
}

async function load(source: Source): Promise<Problem> {
  if (typeof source !== 'string') return parseMatrix(await source.arrayBuffer(), { name: source.name });
  const matrix = gallery(source);
  const mass = source.includes('stiffness') ? gallery(source.replace('stiffness', 'mass')) : undefined;
  return { matrix, mass, grid: gridOf(source), warnings: [] };
}

function outcomeOf(
  { matrix, grid, warnings }: Problem,
  result: ReturnType<typeof solve | typeof eigsh>,
  details: string,
): Omit<Outcome, 'vectors'> {
  const { converged, status, iterations, stats, message } = result;
  const effort = `${iterations} ${iterations === 1 ? 'step' : 'steps'} and ${stats.seconds.toFixed(2)} s`;
  const verdict = converged ? `Converged in ${effort}` : `Not converged (${status}) after ${effort}`;
  const notes = [...warnings, ...result.warnings, ...(message === undefined ? [] : [message])];
  return { converged, summary: `${verdict}: ${matrix.rows} unknowns, ${details}.`, notes, grid };
}

function run(task: Task, problem: Problem): Outcome {
  const { matrix, mass, rightHandSides } = problem;
  if (task.kind === 'solve') {
    const b = rightHandSides?.column(0) ?? new Float64Array(matrix.rows).fill(1);
    const result = solve(matrix, b, { ...task.options, onProgress });
    const { method, preconditioner, residuals, x } = result;
    const details = `${method}, preconditioner ${preconditioner}, true residual ${residuals[0].toExponential(1)}`;
    const label = rightHandSides ? 'x for the file’s first right-hand side' : 'x for b = (1, …, 1)';
    return { ...outcomeOf(problem, result, details), vectors: [{ label, values: x.column(0) }] };
  }
  const result = eigsh(matrix, { ...task.options, mass, onProgress });
  const details = `${mass ? 'Kv = λMv, ' : ''}${result.method}, transform ${result.transform}`;
  const vectors = Array.from(result.values, (value, j) => ({
    label: `λ = ${value.toPrecision(7)}`,
    values: result.vectors.column(j).slice(),
  }));
  return { ...outcomeOf(problem, result, details), vectors };
}

addEventListener('message', async ({ data: task }: MessageEvent<Task>) => {
  try {
    reply({ kind: 'done', ...run(task, await load(task.source)) });
  } catch (error) {
    reply({ kind: 'failed', message: (error as Error).message });
  }
});
