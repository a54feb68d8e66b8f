import { readSites } from '../../../formats/vcf-sites.js';
import { decodeBases } from '../../../seq/bases.js';
import type { Genome } from '../../../seq/genome.js';
import { MAX_BAND } from '../../../seq/scores.js';
import { lowerBound } from '../../../seq/sorted.js';
import type { KnownIndel } from '../records/indels.js';

/** What is known of one region. */
export interface RegionKnowledge {
  indels: KnownIndel[];
  /** A bit for each position from the region's first. */
  sites?: Uint8Array;
}

/** Nothing for a substitution, a complex change, or an indel too long for a read to span. */
function toIndel(
  genome: Genome,
  contig: number,
  start: number,
  ref: string,
  alt: string,
): KnownIndel | undefined {
  const length = alt.length - ref.length;
  const [short, long] = length > 0 ? [ref, alt] : [alt, ref];
  let shared = 0;
  while (shared < short.length && short[shared] === long[shared]) shared++;
  if (length === 0 || Math.abs(length) >= MAX_BAND || !long.endsWith(short.slice(shared)))
    return undefined;
  let bases = long.slice(shared, shared + Math.abs(length));
  let anchor = genome.starts[contig] + start + shared - 1;
  while (
    anchor > genome.starts[contig] &&
    decodeBases(genome.unpack(anchor, anchor + 1)) === bases.at(-1)
  ) {
    bases = bases.slice(-1) + bases.slice(0, -1);
    anchor--;
  }
  return anchor < genome.starts[contig]
    ? undefined
    : { anchor, length, inserted: length > 0 ? bases : '' };
}

/** The sites that recalibration leaves out, and the indels that realignment tries. */
export class KnownVariants {
  readonly warnings: string[] = [];
  private readonly indels: KnownIndel[] = [];
  private anchors = new Float64Array(0);
  private sites?: Uint8Array;

  static async load(
    genome: Genome,
    { knownSites = [], knownIndels = [] }: { knownSites?: string[]; knownIndels?: string[] },
  ): Promise<KnownVariants> {
    const known = new KnownVariants();
    for (const path of knownSites) await known.addSites(genome, path);
    for (const path of knownIndels) await known.addIndels(genome, path);
    known.indels.sort((a, b) => a.anchor - b.anchor);
    known.anchors = Float64Array.from(known.indels, ({ anchor }) => anchor);
    return known;
  }

  /** `from` and `to` are multiples of 8. */
  around(from: number, to: number, halo: number): RegionKnowledge {
    const indels = this.indels.slice(
      lowerBound(this.anchors, from - halo),
      lowerBound(this.anchors, to + halo),
    );
    return { indels, sites: this.sites?.slice(from / 8, to / 8) };
  }

  private async addSites(genome: Genome, path: string): Promise<void> {
    const sites = (this.sites ??= new Uint8Array(Math.ceil(genome.end / 8)));
    const warnings = await readSites(path, genome.contigs, (contig, start, ref) => {
      const first = genome.starts[contig] + start;
      for (let position = first; position < first + ref.length; position++)
        sites[Math.floor(position / 8)] |= 1 << (position & 7);
    });
    this.warnings.push(...warnings);
  }

  private async addIndels(genome: Genome, path: string): Promise<void> {
    const warnings = await readSites(path, genome.contigs, (contig, start, ref, alts) => {
      for (const alt of alts) {
        const indel = toIndel(genome, contig, start, ref, alt);
        if (indel) this.indels.push(indel);
      }
    });
    this.warnings.push(...warnings);
  }
}
