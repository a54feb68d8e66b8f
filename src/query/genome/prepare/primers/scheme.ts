// A primer scheme on the genome's axis, with its primers paired into amplicons.
import type { Warning } from '../../../../error.js';
import { type Primer, readPrimers } from '../../../../formats/extents/primer-bed.js';
import { CIRCLE_FLANK, type Genome } from '../../../../seq/genome.js';
import type { Stretch } from '../../../../seq/stretches.js';
import type { PrimerSite } from './primer-sites.js';

export interface Amplicon {
  name: string;
  /** With its primers, and between the innermost of them. */
  extent: Stretch;
  insert: Stretch;
}

export interface Scheme {
  sites: PrimerSite[];
  /** In order. */
  amplicons: Amplicon[];
  warnings: Warning[];
}

function ampliconOf(genome: Genome, name: string, primers: Primer[]): Amplicon | undefined {
  const lefts = primers.filter(({ isLeft }) => isLeft);
  const rights = primers.filter(({ isLeft }) => !isLeft);
  if (lefts.length === 0 || rights.length === 0) return undefined;
  const origin = genome.starts[primers[0].contig];
  const starts = (some: Primer[]): number => origin + Math.min(...some.map(({ start }) => start));
  const ends = (some: Primer[]): number => origin + Math.max(...some.map(({ end }) => end));
  const insert: Stretch = [ends(lefts), starts(rights)];
  return insert[0] < insert[1]
    ? { name, extent: [starts(lefts), ends(rights)], insert }
    : undefined;
}

/** Reads near a circle's origin also lie in its flanks, so a primer there has a second site. */
function sitesOf(genome: Genome, { contig, start, end, isLeft }: Primer): PrimerSite[] {
  const { length, circular } = genome.contigs[contig];
  return (circular ? [-length, 0, length] : [0])
    .filter((shift) => start + shift >= -CIRCLE_FLANK && end + shift <= length + CIRCLE_FLANK)
    .map((shift) => genome.starts[contig] + shift)
    .map((origin) => (isLeft ? [origin + start, origin + end] : [-origin - end, -origin - start]));
}

export async function loadScheme(genome: Genome, path: string): Promise<Scheme> {
  const { primers, warnings } = await readPrimers(path, genome.contigs);
  const groups = new Map<string, Primer[]>();
  for (const primer of primers) {
    const key = `${primer.contig} ${primer.amplicon}`;
    if (!groups.get(key)?.push(primer)) groups.set(key, [primer]);
  }
  const amplicons: Amplicon[] = [];
  const unpaired: string[] = [];
  for (const group of groups.values()) {
    const amplicon = ampliconOf(genome, group[0].amplicon, group);
    if (amplicon) amplicons.push(amplicon);
    else unpaired.push(group[0].amplicon);
  }
  if (unpaired.length > 0)
    warnings.push({
      code: 'primer_scheme',
      message: `${path}: ${unpaired.length} of ${groups.size} names, such as "${unpaired[0]}", have no left primer before a right one; their primers do not vote, but they are not in the amplicons view`,
    });
  const sites = primers.flatMap((primer) => sitesOf(genome, primer));
  return { sites, amplicons: amplicons.sort((a, b) => a.extent[0] - b.extent[0]), warnings };
}
