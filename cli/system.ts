import { formatByName } from '../io/names';
import type { DenseMatrix } from '../matrix/dense';
import { GALLERY_PREFIX } from '../problems/gallery';
import type { Input, Session } from './session';
import type { TableFlags } from './table-flags';
import { counted } from './text';

type Columns = TableFlags['columns'];

export interface RightHandSides {
  readonly vectors: DenseMatrix;
  readonly names?: string[];
  /** Where they came from. */
  readonly origin: string;
}

/** --columns chooses from A, unless A is no text table and there is a B. */
export function shareColumns(a: string, b: string | undefined, columns: Columns): { a: Columns; b: Columns } {
  const isTable = !a.startsWith(GALLERY_PREFIX) && (formatByName(a) ?? 'table') === 'table';
  return isTable || b === undefined ? { a: columns, b: undefined } : { a: undefined, b: columns };
}

/** B from its own file, or else from A's. */
export async function loadRightHandSides(
  session: Session,
  command: string,
  a: Input,
  source: string | undefined,
  columns: Columns,
): Promise<RightHandSides | undefined> {
  if (source === undefined) return a.rightHandSides && { vectors: a.rightHandSides, origin: 'the file of A' };
  return { ...(await session.loadVectors(source, a.shape, [command, 'B'], columns)), origin: source };
}

export function describeRightHandSides({ vectors, origin }: RightHandSides): string {
  return `${counted(vectors.columns, 'right-hand side')} from ${origin}`;
}
