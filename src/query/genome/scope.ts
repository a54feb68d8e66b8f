import { BandseqError, option } from '../../error.js';
import { ContigNames } from '../../formats/contig-names.js';
import { readIntervals } from '../../formats/extents/intervals.js';
import { inputError } from '../../formats/input.js';
import type { Genome } from '../../seq/genome.js';
import { type Stretch, Stretches } from '../../seq/stretches.js';
import type { QueryParameters } from './options.js';

/** The positions to call: the targets, or else all contigs, less those that are ignored. */
export async function loadScope(
  genome: Genome,
  { targets, ignoreContigs = [] }: QueryParameters,
): Promise<Stretches> {
  const ignored = new ContigNames(genome.contigs).match(ignoreContigs, option('ignoreContigs'));
  const whole = genome.contigs.map(({ length }, contig) => ({ contig, start: 0, end: length }));
  const intervals = targets === undefined ? whole : await readIntervals(targets, genome.contigs);
  const scope = Stretches.of(
    intervals
      .filter(({ contig }) => !ignored.has(contig))
      .map(({ contig, start, end }): Stretch => [
        genome.starts[contig] + start,
        genome.starts[contig] + end,
      ]),
  );
  if (scope.edges.length > 0) return scope;
  throw targets === undefined
    ? new BandseqError('BAD_USAGE', `${option('ignoreContigs')} leaves no contig to call`)
    : inputError(targets, 'leaves no base to call');
}
