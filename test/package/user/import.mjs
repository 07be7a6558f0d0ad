import * as orthokit from 'orthokit';
import * as files from 'orthokit/node';
import * as problems from 'orthokit/problems';
import job from './job.cjs';

// Exported, so that a bundler keeps them.
export * as io from 'orthokit/io';
export * as mpi from 'orthokit/mpi';

job(orthokit, problems, files);
