// The process of a JavaScript side. Its arguments are the socket to connect to and the folder of its tasks.
import { existsSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import { backend } from 'orthokit';
import { mapValues, pack, unpack } from './exchange';
import type { Command, Task } from './task';

interface Loaded {
  task: Task;
  result?: unknown;
  /** How far the first call raised the resident memory above that of the input. */
  peakMB?: number;
}

const [socketPath, taskFolder] = process.argv.slice(2);
const loaded = new Map<number, Loaded>();

/** Linux's own high-water mark: that of getrusage starts from the parent's. */
function peakBytes(): number {
  const status = '/proc/self/status';
  const kilobytes = existsSync(status) ? /VmHWM:\s*(\d+)/.exec(readFileSync(status, 'utf8'))?.[1] : undefined;
  return 1024 * Number(kilobytes ?? process.resourceUsage().maxRSS);
}

function time(entry: Loaded, calls: number): number {
  entry.result = undefined;
  // A forced collection also drops optimized code, so short calls would be timed compiling it again in every round.
  if (calls === 1) globalThis.gc?.();
  const resident = process.memoryUsage.rss();
  let milliseconds = 0;
  for (let call = 0; call < calls; call++) {
    entry.task.reset?.();
    const start = performance.now();
    entry.result = entry.task.run();
    milliseconds += performance.now() - start;
  }
  entry.peakMB ??= Math.max(0, peakBytes() - resident) / 1e6;
  return milliseconds / 1000 / calls;
}

async function obey(message: Command): Promise<object> {
  if (message.command === 'describe') return { ...backend(), node: process.version };
  if (message.command === 'load') {
    const [file, name] = message.task.split(':');
    const tasks = await import(new URL(`../${taskFolder}/${file}.ts`, import.meta.url).href);
    loaded.set(message.id, { task: await tasks[name](mapValues(message.input, unpack), message.settings) });
    return {};
  }
  const entry = loaded.get(message.id) as Loaded;
  if (message.command === 'time') return { seconds: time(entry, message.calls) };
  if (message.command === 'answer') return mapValues(entry.task.answer(entry.result), (a) => pack(a, message.folder));
  loaded.delete(message.id);
  return { ...entry.task.figures?.(entry.result), ...(message.peakMemory ? { peakMB: entry.peakMB } : {}) };
}

const socket = connect(socketPath);
for await (const line of createInterface({ input: socket })) {
  const reply = await obey(JSON.parse(line)).catch((error: Error) => ({ error: error.message }));
  socket.write(`${JSON.stringify(reply)}\n`);
}
