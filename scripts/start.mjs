// `npm start` shows the main job on built-in matrices. `npm start -- ARGUMENTS` runs the command with those instead.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const TOUR = ['solve gallery:convection3d:40x40x40 gallery:gaussian:64000x4', 'eigsh gallery:laplace3d:40x35x30 -k 6'];

function orthokit(args) {
  const command = fileURLToPath(new URL('../dist/cli.js', import.meta.url));
  // npm runs scripts in the project's folder, and the user's paths start from where npm was called.
  const { status } = spawnSync(process.execPath, [command, ...args], { cwd: process.env.INIT_CWD, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

if (process.argv.length > 2) orthokit(process.argv.slice(2));
else {
  for (const line of TOUR) {
    console.log(`\n$ orthokit ${line}`);
    orthokit(line.split(' '));
  }
  console.log('\nFor your own matrices: npm start -- solve A.mtx B.mtx, or npm start -- --help');
}
