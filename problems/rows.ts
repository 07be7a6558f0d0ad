/** Given a matrix's number of rows, picks those to build: from `start` up to `end`. */
export type RowChoice = (rows: number) => readonly [start: number, end: number];

export const allRows: RowChoice = (rows) => [0, rows];
