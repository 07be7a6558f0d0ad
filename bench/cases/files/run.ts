// One timed call in a process of its own, so that the peak memory is that call's. Prints a Measurement as JSON.
import { closeSync, openSync, readSync } from 'node:fs';
import { dirname } from 'node:path';
import { type CsrMatrix, tsqr } from 'orthokit';
import { qrFile, readMatrix } from 'orthokit/node';

export interface Measurement {
  seconds: number[];
  /** The whole process's resident memory at its highest. */
  peakMB: number;
  answer: number[];
}

export type TaskName = keyof typeof TASKS;
/** Prepares a call, which returns the numbers to be checked. */
type Task = (path: string, memory: string) => Promise<() => Promise<ArrayLike<number>>>;

const BUFFER_BYTES = 2 ** 23;

function readBytes(path: string): number[] {
  const [file, buffer] = [openSync(path, 'r'), new Uint8Array(BUFFER_BYTES)];
  while (readSync(file, buffer) > 0);
  closeSync(file);
  return [];
}

/** The count of entries, and the sums of their values and of their places. */
function checksums({ rows, rowPointers, columnIndices, values }: CsrMatrix): number[] {
  let [sum, places] = [0, 0];
  for (let i = 0; i < rows; i++) {
    for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++) {
      sum += values[k];
      places += i + columnIndices[k];
    }
  }
  return [values.length, sum, places];
}

async function writeQ(path: string, memory: string): Promise<Float64Array> {
  const qr = await qrFile(path, { memory, keepQ: true, scratch: dirname(path) });
  await qr.writeQ(`${path}.q.npy`).finally(qr.close);
  return qr.r.data;
}

const TASKS = {
  bytes: async (path) => async () => readBytes(path),
  sparse: async (path) => async () => checksums((await readMatrix(path)) as CsrMatrix),
  load: async (path) => async () => [(await readMatrix(path)).rows],
  stream: async (path, memory) => async () => (await qrFile(path, { memory })).r.data,
  streamQ: async (path, memory) => () => writeQ(path, memory),
  async factor(path) {
    const a = await readMatrix(path);
    return async () => tsqr(a, { keepQ: false }).r.data;
  },
} satisfies Record<string, Task>;

const [name, path, memory, rounds] = process.argv.slice(2);
const call = await TASKS[name as TaskName](path, memory);
const measurement: Measurement = { seconds: [], peakMB: 0, answer: [] };
for (let round = 0; round < Number(rounds); round++) {
  globalThis.gc?.();
  const start = performance.now();
  measurement.answer = Array.from(await call());
  measurement.seconds.push((performance.now() - start) / 1000);
  measurement.peakMB ||= (1024 * process.resourceUsage().maxRSS) / 1e6;
}
console.log(JSON.stringify(measurement));
