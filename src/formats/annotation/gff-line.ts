// One line of GFF3 or GTF. The two share their first eight columns.
import type { Strand } from '../../seq/features.js';
import { decodeName } from '../text.js';

/** Columns are parted by tabs, or by spaces if an editor has been at them. */
const COLUMNS =
  /^(?:([^\t]+)\t[^\t]*\t([^\t]*)\t|(\S+)\s+\S+\s+(\S+)\s+) *(\d+)\s+(\d+)\s+\S+\s+([-+.?])\s+([012.])(?!\S)\s*(.*)/s;
/** GTF writes `key "value";` where GFF3 writes `key=value;`. */
const GTF_START = /^\w+ +[^=\s]/;
const GTF_ATTRIBUTE = /(\w+) +(?:"([^"]*)"|([^;\s]+))/g;

export interface GffLine {
  contig: string;
  type: string;
  /** Counted from 0, without the end. */
  from: number;
  to: number;
  strand: Strand;
  phase: number;
  isGtf: boolean;
  /** The ninth column. */
  attributes: string;
}

/** Whether text starts as GFF3 or GTF does. Some tools leave the version line out. */
export function isGff(head: string): boolean {
  return (
    /^\s*"?##(gff-version|sequence-region)/.test(head) ||
    COLUMNS.test(/^[^#\s].*/m.exec(head)?.[0] ?? '')
  );
}

export function unescaped(text: string): string {
  if (!text.includes('%')) return text;
  return text.replace(/(%[\da-f]{2})+/gi, (run) =>
    decodeName(Buffer.from(run.replaceAll('%', ''), 'hex')),
  );
}

export function parseGffLine(text: string): GffLine | undefined {
  const match = COLUMNS.exec(text);
  if (!match) return undefined;
  const [, , , , , start, end, strand, phase, last] = match;
  // A spreadsheet quotes a column that has commas or quotes in it.
  const attributes = last.startsWith('"') ? last.replace(/^"|"$/g, '').replaceAll('""', '"') : last;
  return {
    contig: (match[1] ?? match[3]).trim(),
    type: (match[2] ?? match[4]).trim(),
    from: Number(start) - 1,
    to: Number(end),
    strand: strand === '-' ? '-' : '+',
    phase: Number(phase) || 0,
    isGtf: GTF_START.test(attributes),
    attributes,
  };
}

/** Values stay escaped. Those of a key that is given twice are joined by commas, as GFF3 lists them. */
export function parseAttributes({ attributes, isGtf }: GffLine): Map<string, string> {
  const values = new Map<string, string>();
  const add = (key: string, value: string): void => {
    const earlier = values.get(key);
    values.set(key, earlier ? `${earlier},${value}` : value);
  };
  if (isGtf) {
    for (const [, key, quoted, bare] of attributes.matchAll(GTF_ATTRIBUTE))
      add(key, quoted ?? bare);
    return values;
  }
  for (const pair of attributes.split(';')) {
    const equals = pair.indexOf('=');
    if (equals > 0) add(pair.slice(0, equals).trim(), pair.slice(equals + 1).trim());
  }
  return values;
}
