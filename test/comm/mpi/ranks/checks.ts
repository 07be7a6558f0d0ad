import { caqrChecks } from './caqr';
import { messageChecks } from './messages';
import { sparseChecks } from './sparse';

/** Each takes the communicator, runs on all ranks, and throws if it fails. */
export const checks = { ...messageChecks, ...sparseChecks, ...caqrChecks };
