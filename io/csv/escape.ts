/** Spreadsheets run a cell as a formula if it starts with one of these, also after blanks. */
const FORMULA_START = /^\s*[=+\-@]|^[\t\r]/;

/** Text as a CSV cell: quoted where needed, and behind an apostrophe where a spreadsheet would run it. */
export function csvField(text: string): string {
  const inert = FORMULA_START.test(text) ? `'${text}` : text;
  return /[",;|\s]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
