import type { Figures } from '../case';
import type { Exchange, Parcel } from './exchange';

/**
 * What a side's function returns when it is given the input and the settings. Python's tasks have the same members.
 * Only `run` is timed.
 */
export interface Task<Result = unknown> {
  /** Restores what `run` overwrites. */
  reset?(): void;
  run(): Result;
  answer(result: Result): Exchange;
  /** Called once, after the last round. */
  figures?(result: Result): Figures;
}

/** One line of JSON goes to a worker, and one comes back: the reply, or `{ error }`. */
export type Command =
  | { command: 'describe' }
  | { command: 'load'; id: number; task: string; input: Record<string, Parcel>; settings: object }
  | { command: 'time'; id: number; calls: number }
  | { command: 'answer'; id: number; folder: string }
  | { command: 'finish'; id: number; peakMemory: boolean };

export interface Replies {
  describe: Figures;
  load: object;
  /** For one call. */
  time: { seconds: number };
  answer: Record<string, Parcel>;
  finish: Figures;
}
