export type { MatrixFile, MatrixFormat } from './io/matrix-file';
export { readMatrix, readMatrixFile } from './io/node/read';
export { writeMatrix } from './io/node/write';
export type { ColumnChoice, ReadOptions } from './io/options';
export type { WriteOptions } from './io/serialize';
