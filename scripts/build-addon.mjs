// Compiles the native back end into prebuilds/<platform>-<arch>/orthokit.node, unless that is up to date.
//   --optional   succeed without a compiler, since the portable back end serves
//   --sanitize   build with AddressSanitizer and UBSan, as kernels/native/build/sanitized.node
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const source = join(root, 'kernels', 'native');
const sanitize = process.argv.includes('--sanitize');
const target = sanitize
  ? join(source, 'build', 'sanitized.node')
  : join(root, 'prebuilds', `${process.platform}-${process.arch}`, 'orthokit.node');
const stamp = join(dirname(target), 'source.sha256');
const nodePrefix = dirname(dirname(process.execPath));

/** The build reads a copy, so that it matches its hash, and so that two builds can run at once. */
function readSources() {
  const names = ['.', 'loops'].flatMap((folder) =>
    fs.readdirSync(join(source, folder)).map((name) => join(folder, name)),
  );
  const compiled = names.filter((name) => /\.(cc|h|gyp)$/.test(name)).sort();
  return compiled.map((name) => ({ name, text: fs.readFileSync(join(source, name), 'utf8') }));
}

function findCompiler() {
  const candidates = process.env.CXX ? [process.env.CXX] : ['g++', 'clang++', 'c++'];
  return candidates.find((command) => spawnSync(`${command} --version`, { shell: true }).status === 0);
}

/** npm carries node-gyp, and names it to the scripts that it runs. */
function findNodeGyp() {
  const bundled = join(nodePrefix, 'lib/node_modules/npm/node_modules/node-gyp/bin/node-gyp.js');
  const script = [process.env.npm_config_node_gyp, bundled].find((path) => path && fs.existsSync(path));
  return script ? [process.execPath, script] : ['node-gyp'];
}

/** Returns the path of the addon, in a folder that lasts until this process ends. */
function compile(sources, compiler) {
  const folder = fs.mkdtempSync(join(tmpdir(), 'orthokit-addon-'));
  process.on('exit', () => fs.rmSync(folder, { recursive: true, force: true }));
  fs.mkdirSync(join(folder, 'loops'));
  for (const { name, text } of sources) fs.writeFileSync(join(folder, name), text);
  // Copied too, since make cannot take a path with a space in it.
  const addonApi = dirname(createRequire(import.meta.url).resolve('node-addon-api'));
  fs.cpSync(addonApi, join(folder, 'addon-api'), { recursive: true });
  const flags = [
    'rebuild',
    '--jobs=max',
    '--loglevel=error',
    '--addon_api=addon-api',
    `--sanitize=${Number(sanitize)}`,
  ];
  // Node's own headers save a download.
  if (fs.existsSync(join(nodePrefix, 'include', 'node', 'common.gypi'))) flags.push(`--nodedir=${nodePrefix}`);
  const [command, ...first] = findNodeGyp();
  const options = { cwd: folder, env: { ...process.env, CXX: compiler }, encoding: 'utf8', maxBuffer: 2 ** 28 };
  const result = spawnSync(command, [...first, ...flags], options);
  if (result.status !== 0) giveUp(`node-gyp failed.\n${result.error?.message ?? result.stderr}`);
  return join(folder, 'build', 'Release', 'orthokit.node');
}

function giveUp(cause) {
  // A stamp here is of other sources, so its addon must go. The addon that ships in the package has none.
  if (fs.existsSync(stamp)) for (const path of [target, stamp]) fs.rmSync(path, { force: true });
  console.error(`orthokit: the native back end was not built: ${cause}`);
  console.error('orthokit: without it the portable back end serves. It is as accurate, and slower.');
  process.exit(process.argv.includes('--optional') ? 0 : 1);
}

const sources = readSources();
const hash = createHash('sha256').update(JSON.stringify(sources)).digest('hex');
if (fs.existsSync(target) && fs.existsSync(stamp) && fs.readFileSync(stamp, 'utf8') === hash) process.exit(0);

if (process.platform === 'win32') giveUp('it needs GCC or Clang on Linux or macOS. On Windows, use WSL.');
const compiler = findCompiler();
if (compiler === undefined) giveUp('no C++ compiler was found. Install g++ or clang++, make and Python 3.');
console.error(`orthokit: compiling the native back end${sanitize ? ' with sanitizers' : ''}…`);
const built = compile(sources, compiler);
fs.mkdirSync(dirname(target), { recursive: true });
// Renaming leaves the old file whole for a process that has it loaded.
fs.copyFileSync(built, `${target}.${process.pid}`);
fs.renameSync(`${target}.${process.pid}`, target);
fs.writeFileSync(stamp, hash);
