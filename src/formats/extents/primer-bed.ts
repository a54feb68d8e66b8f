// Primer schemes as ARTIC and iVar write them: BED, with a name and perhaps a pool, a strand and a sequence.
import type { Warning } from '../../error.js';
import type { Contig } from '../../seq/genome.js';
import { ContigNames } from '../contig-names.js';
import { inputError } from '../input.js';
import { openText, type TableRows } from '../table/table.js';
import { showText } from '../text.js';
import type { Extent } from './extent.js';
import { readExtentTable } from './extent-table.js';
import type { Interval } from './intervals.js';

export interface Primer extends Interval {
  /** A left primer lies on the reference's strand. */
  isLeft: boolean;
  /** Its name without the side, or the mark of an alternate. */
  amplicon: string;
}

const EXPECTED = 'primers as BED: a contig, a start, an end and a name';
/** Anything longer is an amplicon or its insert, which schemes list in a BED of their own. */
const MAX_PRIMER_BASES = 80;
/** Two accessions of one sequence, SARS-CoV-2 Wuhan-Hu-1. Its schemes use either. */
const TWINS = { names: ['MN908947.3', 'NC_045512.2'], length: 29903 };

const ALTERNATE = /[_.-]alt[a-z]?\d*(?=[_.-]|$)/gi;
/** The amplicon and the side, as in `nCoV_7_LEFT_1`, `N1-F` and `U_88R`. */
const NAME_FORMS = [
  /^(.*)[_.-](left|right|probe)(?![a-z])/i,
  /^(.*)[_.-](f|fw|fwd|for|forward|l|r|rv|rev|reverse)(?:[_.-]?\d+)?$/i,
  /^(.*\d)([FR])$/,
];

function splitName(name: string): { amplicon: string; side?: string } {
  const plain = name.replace(ALTERNATE, '');
  const match = NAME_FORMS.map((form) => form.exec(plain)).find((each) => each !== null);
  return { amplicon: match?.[1] ?? plain, side: match?.[2].toLowerCase() };
}

class PrimerList {
  readonly primers: Primer[] = [];
  renamed?: Warning;

  constructor(
    private readonly path: string,
    private readonly names: ContigNames,
  ) {}

  add(extent: Extent, rows: TableRows): void {
    const [name = '', ...others] = rows.cells().slice(3);
    const { amplicon, side } = splitName(name);
    if (side === 'probe') return;
    // Some early schemes give a right primer from its 5' end to its 3' end.
    const [start, end] = [extent.start, extent.end].sort((a, b) => a - b);
    const contig = this.findContig(extent.contig, rows);
    if (end > this.names.contigs[contig].length)
      throw rows.error(this.names.describePastEnd(contig, end));
    if (end === start || end - start > MAX_PRIMER_BASES)
      throw rows.error(
        `${end - start} bases are no primer; give the scheme's primer BED, not that of its amplicons or inserts`,
      );
    const strand = others.find((cell) => cell === '+' || cell === '-');
    if (!strand && !side)
      throw rows.error(
        `cannot tell which way primer ${showText(name)} points; end its name in _LEFT or _RIGHT, or give + or - in column 6`,
      );
    // Converted schemes often have + in every row, so a name that says LEFT or RIGHT is trusted first.
    const isLeft =
      side && (!strand || /^(left|right)$/.test(side)) ? !side.startsWith('r') : strand === '+';
    this.primers.push({ contig, start, end, isLeft, amplicon });
  }

  private findContig(name: string, rows: TableRows): number {
    const { names } = this;
    const contig = names.find(name);
    if (contig !== undefined) return contig;
    const twin = names.contigs.findIndex(
      (other) => TWINS.names.includes(other.name) && other.length === TWINS.length,
    );
    if (twin < 0 || !TWINS.names.includes(name)) throw rows.error(names.describeUnknown(name));
    this.renamed = {
      code: 'primer_scheme',
      message: `${this.path}: the primers of ${name} are used for ${names.contigs[twin].name}, which is the same sequence`,
    };
    return twin;
  }
}

export async function readPrimers(
  path: string,
  contigs: Contig[],
): Promise<{ primers: Primer[]; warnings: Warning[] }> {
  const list = new PrimerList(path, new ContigNames(contigs));
  const warnings = await readExtentTable(openText(path), list, EXPECTED);
  if (list.primers.length === 0) throw inputError(path, 'has no primer');
  return { primers: list.primers, warnings: list.renamed ? [...warnings, list.renamed] : warnings };
}
