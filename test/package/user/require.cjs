require('orthokit/io');
require('orthokit/mpi');
require('./job.cjs')(require('orthokit'), require('orthokit/problems'), require('orthokit/node'));
