// Large files, made quickly by cycling through a pool of random numbers whose length is prime.
import { closeSync, fsyncSync, openSync, writeFileSync, writeSync } from 'node:fs';
import type { DenseMatrix } from 'orthokit';
import { gallery } from 'orthokit/problems';

const POOL_LENGTH = 262_139;
const ENTRIES_IN_A_COLUMN = 10;
const HEADER_BYTES = 128;

const pool = (): Float64Array => (gallery(`gaussian:${POOL_LENGTH}x1`) as DenseMatrix).column(0);

function withFile(path: string, flags: string, work: (file: number) => void): void {
  const file = openSync(path, flags);
  work(file);
  fsyncSync(file);
  closeSync(file);
}

/** Values of 17 digits, by columns, in scattered rows. Returns the checksums that run.ts computes. */
export function makeMatrixMarket(path: string, n: number): number[] {
  const values = pool();
  const texts = Array.from(values, (value) => value.toExponential(16));
  let [count, sum, places] = [0, 0, 0];
  withFile(path, 'w', (file) => {
    let text = `%%MatrixMarket matrix coordinate real general\n${n} ${n} ${n * ENTRIES_IN_A_COLUMN}\n`;
    for (let j = 0; j < n; j++) {
      for (let k = 0; k < ENTRIES_IN_A_COLUMN; k++, count++) {
        const i = (j * 7919 + k * Math.floor(n / ENTRIES_IN_A_COLUMN)) % n;
        text += `${i + 1} ${j + 1} ${texts[count % POOL_LENGTH]}\n`;
        sum += values[count % POOL_LENGTH];
        places += i + j;
      }
      if (text.length < 2 ** 16 && j < n - 1) continue;
      writeFileSync(file, text);
      text = '';
    }
  });
  return [count, sum, places];
}

export function makeNpyData(path: string, entries: number): void {
  const values = pool();
  withFile(path, 'w', (file) => {
    writeFileSync(file, new Uint8Array(HEADER_BYTES));
    for (let left = entries; left > 0; left -= POOL_LENGTH) writeFileSync(file, values.subarray(0, left));
  });
}

/** The same data serves both orders. */
export function setNpyHeader(path: string, rows: number, columns: number, fortranOrder: boolean): void {
  const order = fortranOrder ? 'True' : 'False';
  const text = `{'descr': '<f8', 'fortran_order': ${order}, 'shape': (${rows}, ${columns}), }`;
  const header = `\x93NUMPY\x01\0${String.fromCharCode(HEADER_BYTES - 10)}\0${text}`.padEnd(HEADER_BYTES - 1);
  withFile(path, 'r+', (file) => writeSync(file, `${header}\n`, 0, 'latin1'));
}
