import { accessSync, constants, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { program } from 'commander';
import type { Case, Context, Row, Side } from './case';
import { CASES } from './cases/index';
import { Pool } from './harness/pool';
import { describeMethod, FULL, QUICK, runRace } from './harness/race';
import { type CaseReport, formatCase, formatFigures, withStatistics } from './report';

interface Flags {
  quick?: boolean;
  rounds?: string;
  peers: boolean;
  json?: string;
  chart?: string;
}

function refuse(message: string): never {
  return program.error(message, { exitCode: 2 });
}

function chooseCases(names: readonly string[]): readonly Case[] {
  const named = (wanted: string): Case =>
    CASES.find(({ name }) => name === wanted) ??
    refuse(`There is no case '${wanted}'. The cases are ${CASES.map(({ name }) => name).join(', ')}.`);
  return names.length === 0 ? CASES : names.map(named);
}

/** Found out now, and not after ten minutes. */
function checkSetUp({ rounds, json, chart }: Flags): void {
  if (rounds !== undefined && !/^[1-9]\d*$/.test(rounds)) refuse(`--rounds is '${rounds}'. Use a whole number from 1.`);
  if (!import.meta.resolve('orthokit').includes('/dist/')) refuse("'orthokit' must resolve to the built package.");
  if (chart !== undefined && !chart.endsWith('.svg')) refuse(`--chart writes SVG, so ${chart} must end in .svg.`);
  for (const path of [json, chart]) {
    try {
      if (path !== undefined) accessSync(dirname(path), constants.W_OK);
    } catch {
      refuse(`${path} cannot be written. Check its folder.`);
    }
  }
}

async function runCase({ name, title, run }: Case, context: Context): Promise<CaseReport> {
  const crashed = ({ message }: Error): Row[] => [{ work: '', side: '', seconds: [], problem: message, fatal: true }];
  const report = { name, title, rows: await run(context).catch(crashed) };
  console.log(`\n${formatCase(report, !context.quick)}`);
  return report;
}

async function benchmark(names: string[], flags: Flags): Promise<void> {
  const chosen = chooseCases(names);
  checkSetUp(flags);
  const quick = flags.quick === true;
  const folder = mkdtempSync(join(tmpdir(), 'orthokit-bench-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true })).on('SIGINT', () => process.exit(130));
  const rounds = flags.rounds === undefined ? {} : { rounds: +flags.rounds, slowRounds: +flags.rounds };
  const track = { pool: new Pool(folder, quick), folder, method: { ...(quick ? QUICK : FULL), ...rounds } };
  const entered = ({ host }: Side): boolean => flags.peers || host.kind === 'orthokit';
  const race: Context['race'] = (next) => runRace({ ...next, sides: next.sides.filter(entered) }, track);
  const machine = `${cpus()[0]?.model}, ${availableParallelism()} cores`;
  const method = describeMethod(track.method);
  console.log(`${machine}\n${method}\nA ratio is how many times as fast as that side the first side is.`);
  const reports: CaseReport[] = [];
  for (const next of chosen) reports.push(await runCase(next, { quick, folder, race }));
  await track.pool.close();
  const sides = track.pool.descriptions;
  console.log(['', ...Object.entries(sides).map(([kind, figures]) => `${kind}: ${formatFigures(figures)}`)].join('\n'));
  if (flags.json !== undefined) {
    const cases = reports.map((report) => ({ ...report, rows: report.rows.map((row) => withStatistics(row, !quick)) }));
    writeFileSync(flags.json, `${JSON.stringify({ machine, quick, method, sides, cases }, null, 2)}\n`);
  }
  if (flags.chart !== undefined) writeFileSync(flags.chart, (await import('./chart')).ratioChart(reports));
  if (reports.some(({ rows }) => rows.some(({ fatal }) => fatal))) process.exitCode = 1;
}

await program
  .name('npm run bench --')
  .description('Times orthokit and its peers on the same input. bench/install-peers.sh installs the peers.')
  .argument('[cases...]', 'the cases to run; all of them by default')
  .option('--quick', 'small sizes and one round, only to show that everything runs')
  .option('--rounds <count>', 'the timed rounds of every race')
  .option('--no-peers', 'time orthokit alone')
  .option('--json <file>', 'write every time and figure')
  .option('--chart <file>', 'draw the ratios, as SVG')
  .addHelpText('after', `\nCases:\n${CASES.map(({ name, title }) => `  ${name.padEnd(20)}${title}`).join('\n')}`)
  .action(benchmark)
  .parseAsync();
