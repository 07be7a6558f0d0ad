import { OptionError } from '../matrix/errors';
import { describe } from '../matrix/options';
import { allReduceByExchange } from './butterfly';
import { type Communicator, type Message, toCommunicator } from './communicator';

/** A communicator whose every message goes through `exchange`, those of its all-reductions too. */
export function communicatorOver(rank: number, size: number, exchange: Communicator['exchange']): Communicator {
  return {
    rank,
    size,
    reductions: 0,
    exchange,
    allReduce(values: Float64Array, operation: 'sum' | 'max' = 'sum'): void {
      if (operation !== 'sum' && operation !== 'max') {
        throw new OptionError(`allReduce: the operation is ${describe(operation)}. Use 'sum' or 'max'.`);
      }
      this.reductions++;
      allReduceByExchange(this, values, operation);
    },
  };
}

/** Wraps a communicator. The listener sees every message before it leaves or is awaited, and may take its time. */
export function observeMessages(
  communicator: Communicator,
  listener: (sends: readonly Message[], receives: readonly Message[]) => void,
): Communicator {
  const inner = toCommunicator('observeMessages', communicator);
  if (typeof listener !== 'function') {
    throw new OptionError(`observeMessages: the listener is ${describe(listener)}. It must be a function.`);
  }
  return communicatorOver(inner.rank, inner.size, (sends, receives) => {
    listener(sends, receives);
    inner.exchange(sends, receives);
  });
}

/** Messages, and the 8-byte words in them. */
export interface Traffic {
  messages: number;
  words: number;
}

export interface CountingCommunicator extends Communicator {
  readonly sent: Traffic;
  readonly received: Traffic;
}

function count(traffic: Traffic, messages: readonly Message[]): void {
  traffic.messages += messages.length;
  for (const { values } of messages) traffic.words += values.length;
}

/** Wraps a communicator, and counts what this rank sends and receives through the wrapper. */
export function countMessages(communicator: Communicator): CountingCommunicator {
  const sent = { messages: 0, words: 0 };
  const received = { messages: 0, words: 0 };
  const counting = observeMessages(toCommunicator('countMessages', communicator), (sends, receives) => {
    count(sent, sends);
    count(received, receives);
  });
  return Object.assign(counting, { sent, received });
}
