import { requireMemory } from '../../matrix/memory';
import { checkOptionNames, integerAtLeast } from '../../matrix/options';
import { DEFAULT_SEED, RandomColumns } from '../../matrix/random';
import { checkDimensions } from '../../matrix/shape';

export interface SeedOption {
  /** The same seed gives the same matrix. The default is 1. */
  seed?: number;
}

/** Checks a dense shape, and that `copies` matrices of it fit in memory. */
export function checkSize(caller: string, rows: number, columns: number, copies = 1): void {
  integerAtLeast(caller, 'rows', rows, 1);
  integerAtLeast(caller, 'columns', columns, 1);
  checkDimensions(caller, rows, columns);
  requireMemory(8 * copies * rows * columns, `${caller}: a ${rows} × ${columns} matrix`, 'Use a smaller size.');
}

/** Checks the names of the options, which are `seed` and `others`, and returns the seeded source. */
export function randomFrom(caller: string, options: SeedOption, others: readonly string[] = []): RandomColumns {
  checkOptionNames(caller, options, [...others, 'seed']);
  return new RandomColumns(integerAtLeast(caller, 'seed', options.seed ?? DEFAULT_SEED, 0));
}
