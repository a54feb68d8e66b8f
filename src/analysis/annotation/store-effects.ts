import type { AnnotatedContig } from '../../seq/features.js';
import type { Genome } from '../../seq/genome.js';
import type { Database } from '../../storage/sqlite/database.js';
import { EffectStore } from '../../storage/sqlite/genome/effect-store.js';
import { ConsensusReader, storedContigs } from '../../storage/sqlite/genome/stored-genome.js';
import { UncalledReader } from '../../storage/sqlite/genome/uncalled-reader.js';
import { predictEffects } from './predict.js';
import type { ContigSequence } from './strands.js';

/**
 * Replaces the effects of a stored sample's variants, inside the caller's transaction. Without `genome`,
 * the reference's bases come from the sample's consensus, which is slower and lacks those off its targets.
 */
export function storeEffects(
  database: Database,
  sampleId: number,
  annotation: AnnotatedContig[],
  genome?: Genome,
): void {
  const store = new EffectStore(database);
  const consensus = new ConsensusReader(database);
  const uncalled = new UncalledReader(database);
  const byName = new Map(annotation.map((contig) => [contig.name, contig]));
  store.clear(sampleId);
  if (annotation.every(({ features }) => features.length === 0)) return;
  for (const [i, contig] of storedContigs(database, sampleId).entries()) {
    const variants = store.variants(contig.id);
    if (variants.length === 0) continue;
    const { features = [], circular } = byName.get(contig.name) ?? {};
    const sequence: ContigSequence = {
      name: contig.name,
      length: contig.length,
      circular,
      letterAt: genome
        ? (position) => genome.letterAt(genome.starts[i] + position)
        : (position) => consensus.at(contig, position + 1).ref ?? 'N',
      uncalledAt: (position) => uncalled.at(contig, position + 1),
    };
    predictEffects(sequence, features, variants, (variant, effects) =>
      store.write(contig.id, variant, effects),
    );
  }
}
