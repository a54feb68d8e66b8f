import { encodeBases } from '../../seq/bases.js';
import { editDistance } from '../../seq/edit-distance.js';
import type { EntryPage } from '../../storage/level/fuzzy-store.js';
import { bandKey, permutations } from '../minhash.js';
import type { DistanceMatch, FuzzyParameters, JaccardMatch } from './fuzzy-options.js';
import { KeyTable } from './key-table.js';
import { probeKeys, writePieceKeys } from './pigeonhole.js';
import { jaccard, minHashes, shingleSet } from './shingle-set.js';

function byId(a: { id: string }, b: { id: string }): number {
  return a.id < b.id ? -1 : 1;
}

/** The content of a FuzzyIndex in memory. An entry's keys are its bands and then its pieces. */
export class FuzzyTable {
  readonly sequenceOf = new Map<string, string>();
  private readonly ids: string[] = [];
  private readonly sequences: string[] = [];
  private readonly pieces: number;
  private readonly table: KeyTable;
  private readonly multipliers: Int32Array;
  private readonly minima: Int32Array;

  constructor(private readonly parameters: FuzzyParameters) {
    this.pieces = parameters.indexedDistance + 1;
    this.table = new KeyTable(parameters.bands + this.pieces);
    this.multipliers = permutations(parameters.bands * parameters.rows);
    this.minima = new Int32Array(this.multipliers.length);
  }

  keysOf(sequences: string[]): Int32Array {
    const { bands } = this.parameters;
    const width = bands + this.pieces;
    const keys = new Int32Array(width * sequences.length);
    for (const [i, sequence] of sequences.entries()) {
      const bases = encodeBases(sequence);
      this.writeBandKeys(this.shingles(bases), keys, i * width);
      writePieceKeys(bases, this.pieces, keys, i * width + bands);
    }
    return keys;
  }

  add({ ids, sequences, keys }: EntryPage): void {
    for (const [i, id] of ids.entries()) {
      this.ids.push(id);
      this.sequences.push(sequences[i]);
      this.sequenceOf.set(id, sequences[i]);
    }
    this.table.add(keys);
  }

  queryJaccard(sequence: string, threshold: number): JaccardMatch[] {
    const set = this.shingles(encodeBases(sequence));
    const keys = new Int32Array(this.parameters.bands);
    this.writeBandKeys(set, keys, 0);
    const matches: JaccardMatch[] = [];
    for (const entry of this.table.find(keys)) {
      const other = this.sequences[entry];
      // A sequence without shingles is still like itself.
      const similarity = other === sequence ? 1 : jaccard(set, this.shingles(encodeBases(other)));
      if (similarity > 0 && similarity >= threshold)
        matches.push({ id: this.ids[entry], similarity });
    }
    return matches.sort((a, b) => b.similarity - a.similarity || byId(a, b));
  }

  queryDistance(sequence: string, maxDistance: number): DistanceMatch[] {
    const bases = encodeBases(sequence);
    const candidates =
      maxDistance < this.pieces
        ? this.table.find(probeKeys(bases, this.pieces, maxDistance))
        : this.ids.keys();
    const matches: DistanceMatch[] = [];
    for (const entry of candidates) {
      const other = this.sequences[entry];
      if (Math.abs(other.length - bases.length) > maxDistance) continue;
      const distance = editDistance(bases, encodeBases(other));
      if (distance <= maxDistance) matches.push({ id: this.ids[entry], distance });
    }
    return matches.sort((a, b) => a.distance - b.distance || byId(a, b));
  }

  private shingles(bases: Uint8Array): Int32Array {
    return shingleSet(bases, this.parameters.embedding, this.parameters.k);
  }

  private writeBandKeys(set: Int32Array, out: Int32Array, at: number): void {
    const { bands, rows } = this.parameters;
    minHashes(set, this.multipliers, this.minima);
    for (let band = 0; band < bands; band++)
      out[at + band] = bandKey(this.minima, band * rows, rows, band);
  }
}
