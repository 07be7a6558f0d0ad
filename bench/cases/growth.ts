// Time and peak memory at ten times the rows. The peak is how far the first call raises a new process's resident
// memory, so it leaves out the input and counts the result.
import { type Case, type Context, type Figures, inTurn, median, type Row, type Side } from '../case';
import { convection, GMRES, gaussianQr, LARGEST, laplace, ours, PAIRS, type Problem, RESTART, TSQR_R } from './races';

interface Subject {
  readonly side: Side;
  /** The small problem, and the one with ten times its rows. */
  make(context: Context, large: boolean): Problem;
  /** What its memory is measured against: so many vectors. */
  readonly yardstick: { readonly name: string; readonly vectors: number };
}

const tall: Subject['make'] = (context, large) => gaussianQr(context, [large ? 1e6 : 1e5, 50]);

const SUBJECTS: Record<string, Subject> = {
  'TSQR, R only': { side: TSQR_R, make: tall, yardstick: { name: 'input', vectors: 50 } },
  'TSQR, implicit Q': { side: ours('dense:tsqr'), make: tall, yardstick: { name: 'input', vectors: 50 } },
  GMRES: {
    side: GMRES,
    make: (context, large) => convection(context, large ? [100, 100, 100] : [50, 50, 40]),
    yardstick: { name: 'basis', vectors: RESTART + 1 },
  },
  eigsh: {
    side: LARGEST,
    make: (context, large) => laplace(context, large ? [75, 68, 60] : [34, 30, 30], PAIRS, 'largest'),
    // The default in krylov/eigen/state.ts: twice the pairs, and nine blocks of four.
    yardstick: { name: 'basis', vectors: 2 * PAIRS + 36 },
  },
};

/** A finer grid needs more steps, so a solver's time is counted for each product with A. */
function growthFigures({ seconds, figures = {} }: Row, rows: number, { name, vectors }: Subject['yardstick']): Figures {
  const { peakMB, matvecs } = figures;
  const nanoseconds = (1e9 * median(seconds)) / rows;
  return {
    ...(matvecs === undefined
      ? { 'ns a row': nanoseconds }
      : { matvecs, 'ns a row and matvec': nanoseconds / +matvecs }),
    peakMB,
    [`peak / ${name}`]: (1e6 * +peakMB) / (8 * rows * vectors),
  };
}

async function measure(
  context: Context,
  label: string,
  { side, make, yardstick }: Subject,
  large: boolean,
): Promise<Row[]> {
  const problem = make(context, large);
  const sides = [{ ...side, label, host: { kind: 'orthokit', fresh: true } } as const];
  const [row] = await context.race({ ...problem, sides, long: true });
  return [row.problem ? row : { ...row, figures: growthFigures(row, problem.input.a.rows, yardstick) }];
}

export const GROWTH: Case = {
  name: 'growth',
  title: 'Time and peak memory at ten times the rows',
  run: (context) =>
    inTurn(Object.entries(SUBJECTS), ([label, subject]) =>
      inTurn([false, true], (large) => measure(context, label, subject, large)),
    ),
};
