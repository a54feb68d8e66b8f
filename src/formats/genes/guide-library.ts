import { BandseqError, option } from '../../error.js';
import { inputError, inputName } from '../input.js';
import {
  readTableWith,
  headOf,
  openText,
  type TableRows,
  type TextSource,
} from '../table/table.js';
import { CONTROL_CHARACTER, showText } from '../text.js';
import { joinGenes } from './construct-columns.js';
import { GUIDE_SEPARATOR } from './constructs.js';
import { genesOfIds } from './genes-from-ids.js';
import { isFasta, readGuideFasta } from './guide-fasta.js';
import { type GuideLibrary, GuideList } from './guide-list.js';
import {
  type ColumnPlan,
  type LibraryColumns,
  planColumns,
  inferIdAndGene,
} from './library-columns.js';

const HEAD_BYTES = 4096;

class LibraryTable {
  private readonly plan: ColumnPlan;
  private readonly guides: GuideList;
  /** The columns that are or may be the id and the gene, and their cells by column. */
  private readonly kept: number[];
  private readonly values: string[][] = [];
  private readonly maxWidth: number;
  private count = 0;

  constructor(
    private readonly rows: TableRows,
    columns: LibraryColumns,
  ) {
    const { id, gene, candidates, header } = (this.plan = planColumns(
      rows.path,
      rows.layout,
      columns,
    ));
    this.guides = new GuideList(rows.path);
    this.kept = [...new Set([id, gene, ...candidates])].filter((column) => column !== undefined);
    for (const column of this.kept) this.values[column] = [];
    this.maxWidth =
      header.length ||
      (rows.separator === ' ' ? Math.max(3, rows.layout.sample[0].length) : Infinity);
  }

  addRows(): void {
    const { rows, plan, values } = this;
    while (rows.next()) {
      const sequence = rows.text(plan.sequence);
      // The header comes again where two files were joined.
      if (
        plan.firstRowIsHeader &&
        (rows.line === rows.layout.firstLine || sequence === plan.header[plan.sequence])
      )
        continue;
      if (rows.width > this.maxWidth && rows.filledWidth() > this.maxWidth)
        throw rows.error(
          `has ${rows.filledWidth()} cells, not ${this.maxWidth}; put quotes around names that hold the separator`,
        );
      const construct = plan.guideColumns.length > 1 && this.cells(plan.guideColumns);
      this.guides.add(construct ? construct.join(GUIDE_SEPARATOR) : sequence, rows.line);
      for (const column of this.kept) {
        const isPair = column === plan.gene && plan.geneColumns.length > 1;
        const name = isPair ? joinGenes(this.cells(plan.geneColumns)) : rows.text(column);
        if ((column === plan.id || column === plan.gene) && CONTROL_CHARACTER.test(name))
          throw rows.cellError(
            column,
            `the name ${showText(name)} holds a line break or control character; look for a stray quote`,
          );
        values[column].push(name);
      }
      this.count++;
    }
  }

  private cells(columns: number[]): string[] {
    return columns.map((column) => this.rows.text(column));
  }

  finish(): GuideLibrary {
    const { rows, plan, values } = this;
    const { id, gene } = inferIdAndGene(rows.path, plan, values);
    const { warnings } = rows;
    const ids = id === undefined ? new Array<string>(this.count).fill('') : values[id];
    if (gene === undefined) {
      const { genes, lacksGenes } = genesOfIds(rows.path, ids, warnings);
      return this.guides.finish(ids, genes, warnings, lacksGenes);
    }
    if (plan.gene === undefined && plan.header[gene])
      warnings.push({
        code: 'guessed_genes',
        message: `${inputName(rows.path)}: column ${showText(plan.header[gene])} was taken as the gene; if that is wrong, give --gene-column`,
      });
    return this.guides.finish(ids, values[gene], warnings);
  }
}

/** Refuses the column options for a file that has no columns. */
export function checkNoColumns(
  path: string,
  { idColumn, sequenceColumn, geneColumn }: LibraryColumns,
): void {
  if ((idColumn ?? sequenceColumn ?? geneColumn) === undefined) return;
  throw new BandseqError(
    'BAD_USAGE',
    `${inputName(path)} is not a table, so it takes no ${option('idColumn')}, ${option('sequenceColumn')} or ${option('geneColumn')}`,
  );
}

/** Reads a guide library from a table or from FASTA. */
export async function readGuideLibrary(
  input: string | TextSource,
  columns: LibraryColumns = {},
): Promise<GuideLibrary> {
  const source = typeof input === 'string' ? openText(input) : input;
  try {
    const start = (await headOf(source, HEAD_BYTES)).toString('latin1');
    if (isFasta(start)) {
      checkNoColumns(source.path, columns);
      return await readGuideFasta(source);
    }
    if (/^\s*@.*\n[A-Za-z.]+\r?\n\+/.test(start))
      throw inputError(source.path, 'holds reads; expected a guide library');
    const table = await readTableWith(
      source,
      'a guide library',
      (rows) => new LibraryTable(rows, columns),
    );
    return table.finish();
  } finally {
    await source.close();
  }
}
