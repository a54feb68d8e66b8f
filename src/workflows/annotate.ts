// Gives genes and effects to samples that are already stored.
import { storeEffects } from '../analysis/annotation/store-effects.js';
import { BandseqError, messagesOf, type Warning } from '../error.js';
import type { Annotation } from '../formats/annotation/annotation.js';
import { ANNOTATION_WARNINGS, fitAnnotation } from '../formats/annotation/fit-annotation.js';
import { matchContigs } from '../formats/annotation/match-contigs.js';
import { readAnnotation } from '../formats/annotation/read-annotation.js';
import { type AnnotatedContig, countFeatures } from '../seq/features.js';
import {
  type Database,
  DEFAULT_DATABASE,
  readDatabase,
  writeDatabase,
} from '../storage/sqlite/database.js';
import {
  circlesOf,
  storedFeatures,
  storeFeatures,
} from '../storage/sqlite/genome/feature-store.js';
import {
  ConsensusReader,
  storedContigs,
  storedSettings,
} from '../storage/sqlite/genome/stored-genome.js';
import { findSample, listSamples, type StoredSample } from '../storage/sqlite/samples.js';
import { dropWarnings, storeWarnings } from '../storage/sqlite/warnings.js';
import type { AnnotateOptions, AnnotateSummary } from './annotate-options.js';

interface Fit {
  contigs: AnnotatedContig[];
  warnings: Warning[];
}

function chosenSamples(database: Database, db: string, names: string[]): StoredSample[] {
  if (names.length > 0)
    return [...new Set(names)].map((name) => findSample(database, db, ['genome'], name));
  const all = listSamples(database, ['genome']);
  return all.length > 0 ? all : [findSample(database, db, ['genome'])];
}

/** Lays the annotation on the reference that a sample's consensus records, or says why it does not fit. */
function fitToSample(database: Database, id: number, annotation: Annotation): Fit | BandseqError {
  const stored = storedContigs(database, id);
  const consensus = new ConsensusReader(database);
  const lettersOf = (contig: number) => (from: number, to: number) =>
    Array.from(
      { length: to - from },
      (_, i) => consensus.at(stored[contig], from + i + 1).ref ?? 'N',
    ).join('');
  const warnings: Warning[] = [];
  try {
    const matched = matchContigs(annotation, stored, warnings);
    const circles = circlesOf(database, id);
    const contigs = stored.map(({ name, length }, contig) => ({
      name,
      length,
      circular: circles.has(name) || matched.get(contig)?.circular,
    }));
    return {
      contigs: fitAnnotation(annotation, matched, { contigs, lettersOf }, warnings),
      warnings,
    };
  } catch (error) {
    if (error instanceof BandseqError) return error;
    throw error;
  }
}

/** Contigs of which the annotation says nothing keep the features that they have. */
function annotateSample(database: Database, id: number, { contigs, warnings }: Fit): void {
  const renewed = new Set(contigs.map(({ name }) => name));
  const kept = storedContigs(database, id)
    .filter(({ name }) => !renewed.has(name))
    .flatMap((contig) => storedFeatures(database, contig) ?? []);
  const all = [...contigs, ...kept];
  storeFeatures(database, [id], all);
  storeEffects(database, id, all);
  if (kept.length === 0) dropWarnings(database, id, ANNOTATION_WARNINGS);
  storeWarnings(database, 'sample', id, warnings);
}

/** Annotates the samples named, or else all those that the file fits; all of them or none. */
export async function annotate(options: AnnotateOptions): Promise<AnnotateSummary> {
  const { db = DEFAULT_DATABASE } = options;
  const names = [options.sample ?? []].flat();
  const contigs = await readDatabase(db, (database) =>
    chosenSamples(database, db, names).flatMap(({ id }) => storedContigs(database, id)),
  );
  const annotation = await readAnnotation(options.annotation, contigs);
  return writeDatabase(db, (database) => {
    const fits = new Map<string, Fit | BandseqError>();
    const samples: AnnotateSummary['samples'] = [];
    const refusals: BandseqError[] = [];
    const warnings = new Set<string>();
    for (const { id, name } of chosenSamples(database, db, names)) {
      const { indexId } = storedSettings(database, id);
      const fit = fits.get(indexId) ?? fitToSample(database, id, annotation);
      fits.set(indexId, fit);
      if (fit instanceof BandseqError) {
        refusals.push(fit);
        warnings.add(`sample "${name}" is left as it was: ${fit.commandLineMessage}`);
        continue;
      }
      annotateSample(database, id, fit);
      samples.push({ sample: name, features: countFeatures(fit.contigs) });
      for (const message of messagesOf(fit.warnings)) warnings.add(message);
    }
    if (refusals.length > 0 && (samples.length === 0 || names.length > 0)) throw refusals[0];
    return { samples, warnings: [...warnings] };
  });
}
