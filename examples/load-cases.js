// Many load cases on one structure: a stretched membrane, pressed at each of 16 places in turn.
// All the cases go into one call, so they share the preconditioner and each pass over the matrix.

import { DenseMatrix, solve } from 'orthokit';
import { stiffnessMatrix } from 'orthokit/problems';

const SIDE = 149;
const PLACES = [0.2, 0.4, 0.6, 0.8];

/** The unknown nearest to (x, y) on the unit square. */
const nodeAt = ([x, y]) => Math.round(x * (SIDE + 1)) - 1 + SIDE * (Math.round(y * (SIDE + 1)) - 1);

// For a structure of your own: const K = await readMatrix('stiffness.mtx'), from 'orthokit/node'.
const K = stiffnessMatrix([SIDE, SIDE]);
const points = PLACES.flatMap((y) => PLACES.map((x) => [x, y]));
const nodes = points.map(nodeAt);
const loads = new DenseMatrix(K.rows, points.length);
for (const [j, node] of nodes.entries()) loads.set(node, j, 1);

const { x: deflections, converged, message, method, preconditioner, iterations, residuals, stats } = solve(K, loads);
if (!converged) throw new Error(message);

console.log(`${K.rows} unknowns, ${points.length} load cases: ${method} with ${preconditioner}`);
console.log(`${iterations} steps in ${stats.seconds.toFixed(2)} s\n`);
console.log('load at    deflection there  at the centre  residual');
for (const [j, point] of points.entries()) {
  const [there, centre] = [nodes[j], nodeAt([0.5, 0.5])].map((node) => deflections.get(node, j).toFixed(6));
  console.log(`${point.join(', ')}   ${there.padStart(16)}  ${centre.padStart(13)}  ${residuals[j].toExponential(1)}`);
}

// Maxwell's reciprocity: a load at i moves j as far as a load at j moves i. It checks the cases against each other.
const gaps = nodes.flatMap((node, i) => nodes.map((other, j) => deflections.get(node, j) - deflections.get(other, i)));
console.log(`\nReciprocity holds to ${Math.max(...gaps).toExponential(1)}.`);
