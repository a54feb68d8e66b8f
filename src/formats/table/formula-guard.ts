// A spreadsheet runs a CSV cell that starts with =, +, - or @, unless an apostrophe comes first.

/** Text that already starts with apostrophes gets one more, so removing one always restores it. */
const FORMULA = /^'*\s*[=+\-@]/;
/** A lone sign, such as a strand, or a number. */
const HARMLESS = /^(?:[+-]+|[+-]?[\d.]+(?:e[+-]?\d+)?)$/i;

function needsGuard(text: string): boolean {
  return FORMULA.test(text) && !HARMLESS.test(text);
}

export function guardFormula(text: string): string {
  return needsGuard(text) ? `'${text}` : text;
}

export function unguardFormula(cell: string): string {
  return cell.startsWith("'") && needsGuard(cell.slice(1)) ? cell.slice(1) : cell;
}
