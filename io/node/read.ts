import type { CsrMatrix } from '../../matrix/csr';
import type { DenseMatrix } from '../../matrix/dense';
import { checkOptionNames } from '../../matrix/options';
import type { MatrixFile } from '../matrix-file';
import { checkReadOptions, READ_OPTION_NAMES, type ReadOptions } from '../options';
import { readAnyFormat } from '../read';
import { checkPath } from './errors';
import { InputFile } from './input-file';

export async function withInputFile<T>(
  caller: string,
  path: string,
  options: ReadOptions,
  work: (file: InputFile) => Promise<T>,
): Promise<T> {
  checkPath(caller, path);
  checkOptionNames(caller, options, READ_OPTION_NAMES);
  checkReadOptions(caller, options);
  const file = await InputFile.open(path);
  try {
    return await work(file);
  } finally {
    await file.close();
  }
}

function read(caller: string, path: string, options: ReadOptions): Promise<MatrixFile> {
  return withInputFile(caller, path, options, (file) => file.run(readAnyFormat(file.input, options)));
}

/** The matrix in a file, with whatever else the file holds, and the reader's warnings. */
export function readMatrixFile(path: string, options: ReadOptions = {}): Promise<MatrixFile> {
  return read('readMatrixFile', path, options);
}

/** Reads Matrix Market, Harwell-Boeing, .npy, .npz or a table, gzipped or not. A sparse format gives a CsrMatrix. */
export async function readMatrix(path: string, options: ReadOptions = {}): Promise<DenseMatrix | CsrMatrix> {
  return (await read('readMatrix', path, options)).matrix;
}
