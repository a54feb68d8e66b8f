// Text as a cell of a CSV file. The report's page uses this too, so it needs nothing of Node.
import { guardFormula } from './formula-guard.js';

export function quoted(text: string): string {
  return `"${text.replaceAll('"', '""')}"`;
}

/** A leading # would make the row a comment, and some spreadsheets split at semicolons and tabs. */
export function csvText(text: string): string {
  return /^#|[",;\t\r\n]/.test(text) ? quoted(guardFormula(text)) : guardFormula(text);
}
