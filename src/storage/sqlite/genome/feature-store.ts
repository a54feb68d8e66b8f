// Stores a reference's features once, however many samples have them, and reads them back.
import { createHash } from 'node:crypto';
import { type AnnotatedContig, extentsOf, type Feature } from '../../../seq/features.js';
import type { Database } from '../database.js';
import type { StoredContig } from './stored-genome.js';

/** Each sample of a sheet stores the same contigs, and hashing them is most of that work. */
const digests = new WeakMap<AnnotatedContig, string>();

function digestOf(contig: AnnotatedContig): string {
  const { name, length, circular = false, features } = contig;
  const digest =
    digests.get(contig) ??
    createHash('sha256')
      .update(JSON.stringify([name, length, circular, features]))
      .digest('hex');
  digests.set(contig, digest);
  return digest;
}

function insertAnnotation(database: Database, digest: string, contig: AnnotatedContig): number {
  const id = database
    .prepare('INSERT INTO annotation (digest, contig, circular) VALUES (?, ?, ?)')
    .run(digest, contig.name, Number(contig.circular ?? false)).lastInsertRowid;
  const insert = database.prepare(
    'INSERT OR IGNORE INTO feature VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)',
  );
  for (const [number, feature] of contig.features.entries()) {
    const { strand, kind, gene, locusTag, product, transcript, pseudo, ...rest } = feature;
    const structure = JSON.stringify({ ...rest, contig: undefined });
    const fields = [strand, kind, gene, locusTag, product, transcript, pseudo ? 1 : 0, structure];
    for (const [from, to] of extentsOf(feature)) insert.run(id, from + 1, to, number, ...fields);
  }
  return Number(id);
}

/** Gives these samples' contigs their features, by name, in place of all that they had. */
export function storeFeatures(
  database: Database,
  sampleIds: number[],
  contigs: AnnotatedContig[],
): void {
  const find = database.prepare<[string], number>('SELECT id FROM annotation WHERE digest = ?');
  const unlink = database.prepare('UPDATE contig SET annotation_id = NULL WHERE sample_id = ?');
  const link = database.prepare(
    'UPDATE contig SET annotation_id = ? WHERE sample_id = ? AND name = ?',
  );
  for (const sampleId of sampleIds) unlink.run(sampleId);
  for (const contig of contigs) {
    const { name, features } = contig;
    if (features.length === 0) continue;
    const digest = digestOf(contig);
    const id = find.pluck().get(digest) ?? insertAnnotation(database, digest, contig);
    for (const sampleId of sampleIds) link.run(id, sampleId, name);
  }
  database.exec(`DELETE FROM annotation
    WHERE NOT EXISTS (SELECT 1 FROM contig WHERE annotation_id = annotation.id)`);
}

type FeatureRow = Record<'gene' | 'locusTag' | 'product' | 'transcript', string | null> &
  Pick<Feature, 'strand' | 'kind'> & { pseudo: number; structure: string };

/** A stored contig as `storeFeatures` was given it; undefined if it has no features. */
export function storedFeatures(
  database: Database,
  { id, name, length }: Pick<StoredContig, 'id' | 'name' | 'length'>,
): AnnotatedContig | undefined {
  const annotation = database
    .prepare<[number], { id: number; circular: number }>(
      'SELECT a.id, a.circular FROM contig c JOIN annotation a ON a.id = c.annotation_id WHERE c.id = ?',
    )
    .get(id);
  if (!annotation) return undefined;
  const features = database
    .prepare<[number], FeatureRow>(
      `SELECT strand, kind, gene, locus_tag AS locusTag, product, transcript, pseudo, structure
      FROM feature WHERE annotation_id = ? GROUP BY number ORDER BY number`,
    )
    .all(annotation.id)
    .map(({ pseudo, structure, ...columns }): Feature => {
      const present = Object.entries(columns).filter(([, value]) => value !== null);
      return {
        ...(JSON.parse(structure) as Feature),
        ...Object.fromEntries(present),
        ...(pseudo === 1 && { pseudo: true }),
        contig: name,
      };
    });
  return { name, length, ...(annotation.circular === 1 && { circular: true }), features };
}

/** The names of a sample's contigs that its index had as circles. Format 1 had none. */
export function circlesOf(database: Database, sampleId: number): Set<string> {
  const select = 'SELECT name FROM contig WHERE sample_id = ? AND circular';
  return new Set(database.prepare<[number], string>(select).pluck().all(sampleId));
}
