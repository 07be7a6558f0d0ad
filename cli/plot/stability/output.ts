import { writeWhole } from '../../../io/node/output';
import { backend } from '../../../matrix/backend';
import { checkOutput, formatOf, toCsv } from '../output';
import type { Findings } from './findings';
import { csvRows } from './tables';

const FORMATS = ['html', 'svg', 'csv', 'json'] as const;

/** Finds a wrong extension or an unwritable path before the computation. */
export function checkReportPath(path: string): Promise<void> {
  return checkOutput(path, FORMATS);
}

export async function writeReport(path: string, findings: Findings): Promise<void> {
  const format = formatOf(path, FORMATS);
  if (format === 'csv') return writeWhole(path, toCsv(csvRows(findings)));
  if (format === 'json') return writeWhole(path, `${JSON.stringify({ ...findings, backend: backend() })}\n`);
  const { stabilityPage, stabilitySvg } = await import('./report');
  return writeWhole(path, format === 'svg' ? stabilitySvg(findings) : stabilityPage(findings));
}
