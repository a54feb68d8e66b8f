import type { GenomeHost, MapExports } from '../kernel/bindings.js';
import { type Host, Kernel } from '../kernel/kernel.js';
import type { Genome } from './genome.js';

/** What a kernel exports of genome.as.ts. */
type GenomeExports = Pick<MapExports, 'useContigs'>;

/** Starts a kernel that reads the genome through genome.as.ts. */
export function genomeKernel<Exports extends GenomeExports>(
  url: URL,
  genome: Genome,
  host: Host = {},
): Kernel<Exports> {
  const { packed, flankStarts, starts, ends } = genome;
  const genomeHost: GenomeHost = {
    unpackGenome(contig: number, from: number, to: number, out: number): void {
      genome.unpackAround(contig, from, to, kernel.view(Uint8Array, out, to - from));
    },
    copyKnownBases(contig: number, from: number, to: number, out: number): number {
      if (from < starts[contig] || to > ends[contig] || genome.hasUnknown(from, to)) return 0;
      const { words } = kernel;
      const first = (from / 16) >>> 0;
      for (let i = 0, count = (to / 16 - first) | 0; i <= count; i++)
        words[(out >>> 2) + i] = packed[first + i];
      return 1;
    },
    genomeLetter: (position: number) => genome.letterAt(position).charCodeAt(0),
    copyGenomeWords(requests: number, count: number, length: number): void {
      const { floats, words } = kernel;
      const end = (requests >>> 3) + 2 * count;
      // Touching each stretch first lets the cache misses overlap.
      for (let request = requests >>> 3; count > 1 && request < end; request += 2) {
        const from = floats[request] >>> 0;
        words[floats[request + 1] >>> 2] = packed[from] ^ packed[from + length - 1];
      }
      for (let request = requests >>> 3; request < end; request += 2) {
        const from = floats[request] >>> 0;
        const to = floats[request + 1] >>> 2;
        for (let i = 0; i < length; i++) words[to + i] = packed[from + i];
      }
    },
  };
  const kernel: Kernel<Exports> = new Kernel(url, { ...host, ...genomeHost });
  kernel.exports.useContigs(
    kernel.put(flankStarts),
    kernel.put(starts),
    kernel.put(ends),
    starts.length,
  );
  return kernel;
}
