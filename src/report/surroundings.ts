// The depth and the genes around a table's variants, for the page to draw when a row is opened.
import type { CohortSample } from '../export/cohort.js';
import { lowerBound } from '../seq/sorted.js';
import type { StoredContig } from '../storage/sqlite/genome/stored-genome.js';
import type { Gene, Surroundings } from './model.js';
import { sql, type ViewReader } from './view-reader.js';
import { TILE_BINS, tileKey, windowAround } from './windows.js';

/** Bases in a bin. The finest that fits is used. */
const STEPS = [10, 20, 40, 80, 160];

export type Locus = [contig: string, pos: number, end: number];
type Tile = [step: number, firstBin: number];

/** The tiles of each contig, for as many of the loci as `maxBins` allows. */
function chooseTiles(
  contigs: Map<string, StoredContig>,
  loci: Locus[],
  finestStep: number,
  maxBins: number,
): { tiles: Map<StoredContig, Map<string, Tile>>; isComplete: boolean } {
  const tiles = new Map<StoredContig, Map<string, Tile>>();
  let bins = 0;
  for (const [name, pos, end] of loci) {
    if (bins > maxBins) return { tiles, isComplete: false };
    const contig = contigs.get(name) as StoredContig;
    const own = tiles.get(contig) ?? new Map<string, Tile>();
    tiles.set(contig, own);
    const { step, firstBin, lastBin } = windowAround(pos, end, finestStep, contig.length);
    const before = own.size;
    for (let bin = firstBin - (firstBin % TILE_BINS); bin <= lastBin; bin += TILE_BINS)
      own.set(tileKey(step, bin), [step, bin]);
    bins += TILE_BINS * (own.size - before);
  }
  return { tiles, isComplete: true };
}

/** The genes that overlap any of the tiles, which are in order of their starts. */
function genesIn(genes: Gene[], tiles: Tile[]): Gene[] {
  const starts = Float64Array.from(tiles, ([step, bin]) => bin * step);
  let furthest = 0;
  const reach = tiles.map(
    ([step, bin]) => (furthest = Math.max(furthest, (bin + TILE_BINS) * step)),
  );
  return genes.filter(([pos, end]) => reach[lowerBound(starts, end) - 1] >= pos);
}

function readGenes(views: ViewReader, sample: string): Map<string, Gene[]> {
  const genes = new Map<string, Gene[]>();
  for (const [contig, ...gene] of views.rows<[string, ...Gene]>(sql`
    SELECT DISTINCT contig, pos, end_pos, strand, coalesce(gene, locus_tag, product, kind) AS name
    FROM contigs JOIN features USING (contig, annotation) WHERE sample = ${sample} ORDER BY pos`)) {
    if (!genes.has(contig)) genes.set(contig, []);
    genes.get(contig)?.push(gene);
  }
  return genes;
}

/** `loci` come most important first, since the last may go without. */
export function readSurroundings(
  views: ViewReader,
  sample: CohortSample,
  loci: Locus[],
  maxBins: number,
): Surroundings {
  const contigs = new Map(sample.contigs.map((contig) => [contig.name, contig]));
  const finestStep =
    STEPS.slice(0, -1).find((step) => chooseTiles(contigs, loci, step, maxBins).isComplete) ??
    STEPS[STEPS.length - 1];
  const genes = readGenes(views, sample.name);
  const chosen = chooseTiles(contigs, loci, finestStep, maxBins).tiles;
  return {
    finestStep,
    contigs: Array.from(chosen, ([contig, own]) => {
      const { name, length } = contig;
      const tiles = [...own.values()].sort((a, b) => a[0] * a[1] - b[0] * b[1]);
      const depthsOf = ([step, first]: Tile): number[] =>
        Array.from({ length: TILE_BINS }, (_, i) => {
          const middle = Math.min(length, (first + i + 0.5) * step);
          return sample.consensus.at(contig, middle).depth ?? 0;
        });
      return {
        name,
        length,
        depths: Object.fromEntries(tiles.map((tile) => [tileKey(...tile), depthsOf(tile)])),
        genes: genesIn(genes.get(name) ?? [], tiles),
      };
    }),
  };
}
