// Compiles the native back end into prebuilds/<platform>-<arch>/orthokit.node, unless that is up to date.
//   --optional   succeed without a compiler, since the portable back end serves
//   --sanitize   build with AddressSanitizer and UBSan, as kernels/native/build/Release/orthokit.node
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const source = join(root, 'kernels', 'native');
const target = join(root, 'prebuilds', `${process.platform}-${process.arch}`, 'orthokit.node');
const stamp = join(dirname(target), 'source.sha256');
const sanitize = process.argv.includes('--sanitize');

function sourceHash() {
  const hash = createHash('sha256');
  for (const folder of [source, join(source, 'loops')]) {
    const names = readdirSync(folder).filter((name) => /\.(cc|h|gyp)$/.test(name));
    for (const name of names.sort()) hash.update(name).update(readFileSync(join(folder, name)));
  }
  return hash.digest('hex');
}

function findCompiler() {
  const candidates = process.env.CXX ? [process.env.CXX] : ['g++', 'clang++', 'c++'];
  return candidates.find((command) => spawnSync(`${command} --version`, { shell: true }).status === 0);
}

function compile(compiler) {
  const addonApi = dirname(createRequire(import.meta.url).resolve('node-addon-api'));
  const flags = [
    'rebuild',
    '--jobs=max',
    '--loglevel=error',
    `--addon_api=${addonApi}`,
    `--sanitize=${Number(sanitize)}`,
  ];
  // Node's own headers save a download.
  const prefix = dirname(dirname(process.execPath));
  if (existsSync(join(prefix, 'include', 'node', 'common.gypi'))) flags.push(`--nodedir=${prefix}`);
  const script = process.env.npm_config_node_gyp;
  const [command, ...first] = script ? [process.execPath, script] : ['node-gyp'];
  const env = { ...process.env, CXX: compiler };
  return spawnSync(command, [...first, ...flags], { cwd: source, env, encoding: 'utf8', maxBuffer: 2 ** 28 });
}

function giveUp(cause) {
  console.error(`orthokit: the native back end was not built: ${cause}`);
  console.error('orthokit: the portable back end serves instead. It gives the same answers more slowly.');
  process.exit(process.argv.includes('--optional') ? 0 : 1);
}

const hash = sourceHash();
if (!sanitize && existsSync(target) && existsSync(stamp) && readFileSync(stamp, 'utf8') === hash) process.exit(0);

if (process.platform === 'win32') giveUp('it needs GCC or Clang on Linux or macOS. On Windows, use WSL.');
const compiler = findCompiler();
if (compiler === undefined) giveUp('no C++ compiler was found. Install g++ or clang++, make and Python 3.');
console.error('orthokit: compiling the native back end…');
const result = compile(compiler);
if (result.status !== 0) giveUp(`node-gyp failed.\n${result.error?.message ?? result.stderr}`);
if (!sanitize) {
  mkdirSync(dirname(target), { recursive: true });
  // Renaming leaves the old file whole for a process that has it loaded.
  copyFileSync(join(source, 'build', 'Release', 'orthokit.node'), `${target}.new`);
  renameSync(`${target}.new`, target);
  writeFileSync(stamp, hash);
}
