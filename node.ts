export type { MatrixFile, MatrixFormat } from './io/matrix-file';
export { type LstsqFileOptions, type LstsqFileResult, lstsqFile } from './io/node/out-of-core/lstsq';
export type { FileProgress, OutOfCoreOptions } from './io/node/out-of-core/options';
export { type FileQr, type QrFileOptions, qrFile } from './io/node/out-of-core/qr';
export { readMatrix, readMatrixFile } from './io/node/read';
export { writeMatrix } from './io/node/write';
export type { ColumnChoice, ReadOptions } from './io/options';
export type { WriteOptions } from './io/serialize';
