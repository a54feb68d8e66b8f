// Short reads of a gene, or a short contig, may lie on its paralog, where a longer read or contig reaches
// past both. Two such samples of one strain then differ in a cluster of sites, at the edge of a stretch
// that one of them could not call.
import { type Stretch, Stretches } from '../seq/stretches.js';
import type { Database } from '../storage/sqlite/database.js';
import { callReader } from '../storage/sqlite/genome/call-reader.js';
import type { CohortSample } from './cohort.js';
import type { Mask } from './mask.js';
import { bitPlanes, differingBits, type SnpWindow, snpWindows } from './snp-windows.js';

/** A difference is in a cluster, and at an edge, if the next difference and an N are this near. */
const NEAR = 100;
/** A lone difference is left out only this near an N, where the two may be aligned out of step. */
const BESIDE = 10;

/** The positions at which two rows of a window differ. */
function differences({ sites }: SnpWindow, a: Int32Array, b: Int32Array): number[] {
  const found: number[] = [];
  for (let word = 0; 3 * word < a.length; word++)
    for (let bits = differingBits(a, b, 3 * word); bits !== 0; bits &= bits - 1)
      found.push(sites[32 * word + 31 - Math.clz32(bits & -bits)]);
  return found;
}

/** Two samples of one type of reads go astray alike. Two assemblies do not, as their contigs end anywhere. */
function unlikePairs(cohort: CohortSample[]): [number, number][] {
  return cohort.flatMap(({ readType }, a) =>
    cohort
      .slice(0, a)
      .flatMap((other, b): [number, number][] =>
        other.readType !== readType || readType === 'assembly' ? [[a, b]] : [],
      ),
  );
}

/** A mask, and the sites at which some two samples cannot be compared. */
export function withParalogSites(
  database: Database,
  cohort: CohortSample[],
  mask: Mask = [],
): Mask {
  const pairs = unlikePairs(cohort);
  if (pairs.length === 0) return mask;
  const readCalls = callReader(database);
  const masked = cohort[0].contigs.map((_, i): Stretch[] => mask[i]?.within(0, Infinity) ?? []);
  for (const window of snpWindows(database, cohort, mask)) {
    const { contig, sites, rows } = window;
    const first = Math.max(1, sites[0] - NEAR);
    const last = Math.min(cohort[0].contigs[contig].length, sites[sites.length - 1] + NEAR);
    const calls = cohort.map(({ contigs }) => readCalls(contigs[contig], first, last));
    const hasN = (sample: number, pos: number, within: number): boolean =>
      calls[sample]
        .subarray(Math.max(0, pos - first - within), pos - first + within + 1)
        .includes('N');
    const planes = rows.map(bitPlanes);
    const doubtful = new Set<number>();
    for (const [a, b] of pairs) {
      differences(window, planes[a], planes[b]).forEach((pos, i, all) => {
        if (doubtful.has(pos)) return;
        const within = pos - all[i - 1] <= NEAR || all[i + 1] - pos <= NEAR ? NEAR : BESIDE;
        if (hasN(a, pos, within) || hasN(b, pos, within)) doubtful.add(pos);
      });
    }
    for (const pos of doubtful) masked[contig].push([pos - 1, pos]);
  }
  return masked.map((stretches) => Stretches.of(stretches));
}
