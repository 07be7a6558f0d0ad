// The lowest vibration modes of a square drum, from Kv = ω²Mv.
// A square has pairs of modes with one frequency, and the block method finds both of each pair.

import { eigsh } from 'orthokit';
import { finiteElementEigenvalues, massMatrix, stiffnessMatrix } from 'orthokit/problems';

const SIDE = 100;
const MODES = 10;

// For a structure of your own, read both matrices with readMatrix from 'orthokit/node'.
const K = stiffnessMatrix([SIDE, SIDE]);
const M = massMatrix([SIDE, SIDE]);

const { values, vectors, converged, message, transform, stats } = eigsh(K, { k: MODES, which: 'smallest', mass: M });
if (!converged) throw new Error(message);

console.log(`${K.rows} unknowns, ${MODES} modes by ${transform} in ${stats.seconds.toFixed(2)} s\n`);
const exact = finiteElementEigenvalues([SIDE, SIDE]);
console.log('mode  frequency ω/2π  relative error of ω²');
for (const [j, value] of values.entries()) {
  const frequency = (Math.sqrt(value) / (2 * Math.PI)).toFixed(6);
  const error = Math.abs(value / exact[j] - 1).toExponential(1);
  console.log(`${String(j + 1).padStart(4)}  ${frequency.padStart(14)}  ${error}`);
}

/** A coarse picture of a mode: + and − where the drum moves up and down, and · where it is nearly still. */
function sketch(mode, width = 40, height = 16) {
  const peak = mode.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
  const sample = (index, count) => Math.floor(((index + 0.5) * SIDE) / count);
  const symbol = (value) => (Math.abs(value) < peak / 4 ? '·' : value > 0 ? '+' : '−');
  const line = (j) =>
    Array.from({ length: width }, (_, i) => symbol(mode[sample(i, width) + SIDE * sample(j, height)]));
  return Array.from({ length: height }, (_, j) => line(j).join('')).join('\n');
}

console.log(`\nMode 4:\n${sketch(vectors.column(3))}`);
