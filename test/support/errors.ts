import { expect } from 'vitest';
import { OrthokitError } from '../../matrix/errors';

/** The call must throw an OrthokitError with this code, whose message has the words. */
export function expectRefusal(call: () => unknown, code: string, words: RegExp | string) {
  expect(call).toThrow(OrthokitError);
  expect(call).toThrow(expect.objectContaining({ code, message: expect.stringMatching(words) }));
}
