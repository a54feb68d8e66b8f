// Maps long reads to contigs held in memory, and spells long alignments out base by base.
import assert from 'node:assert/strict';
import { genomeParameters } from '../../dist/index/genome-index.js';
import { LongMapper } from '../../dist/query/genome/mapping/long/long-mapper.js';
import { Records } from '../../dist/query/genome/records/records.js';
import { decodeBases, encodeBases } from '../../dist/seq/bases.js';
import { cigarText } from '../../dist/seq/cigar.js';
import { ACCURATE_SCORES, NOISY_SCORES } from '../../dist/seq/long-scores.js';
import { indexInMemory } from './mapper.js';
import { packGenome } from './packed-genome.js';
import { reverseComplement } from './simulate.js';

/** Each column of a CIGAR: its letter, and the read's offset and the position where it starts. */
export function columnsOf(cigar, offset = 0, position = 0) {
  const columns = [];
  for (const [, length, kind] of cigar.matchAll(/(\d+)(\D)/g)) {
    for (let i = 0; i < length; i++) {
      columns.push({ kind, offset, position });
      if (kind !== 'D') offset++;
      if (kind !== 'I' && kind !== 'S') position++;
    }
  }
  return columns;
}

export function scoreOfCigar(cigar, { mismatch, gapOpen }) {
  let score = 0;
  for (const [, length, kind] of cigar.matchAll(/(\d+)(\D)/g))
    score += { '=': 2 * length, X: -mismatch * length }[kind] ?? -gapOpen - 2 * length;
  return score;
}

/** Checks that a CIGAR takes both sequences whole, and is right about which bases are equal. */
export function assertSpells(cigar, read, reference) {
  let [offset, position] = [0, 0];
  for (const [, length, kind] of cigar.matchAll(/(\d+)(\D)/g)) {
    assert.ok(length > 0);
    for (let i = 0; i < length && '=X'.includes(kind); i++) {
      const base = read[offset + i];
      if ((base === reference[position + i] && base !== 'N') !== (kind === '='))
        assert.fail(`base ${offset + i} is no ${kind}`);
    }
    if (kind !== 'D') offset += Number(length);
    if (kind !== 'I') position += Number(length);
  }
  assert.deepEqual([offset, position], [read.length, reference.length]);
}

function toFragments(reads) {
  const offsets = new Int32Array(reads.length + 1);
  for (const [i, { length }] of reads.entries()) offsets[i + 1] = offsets[i] + length;
  const batch = { count: reads.length, bases: encodeBases(reads.join('')), offsets };
  return { lane: 0, firstRead: 0, files: [batch] };
}

/** Checks what holds for all parts, and counts their positions from their contigs' starts. */
function checkedParts(genome, read, parts) {
  return parts.map(({ ops, ...part }, i) => {
    const { contig, strand, start, end, from, to } = part;
    const cigar = cigarText(ops);
    const under = genome.unpackAround(contig, start, end, new Uint8Array(end - start));
    const own = read.slice(from, to);
    assertSpells(cigar, strand ? reverseComplement(own) : own, decodeBases(under, 0, end - start));
    assert.ok(
      [ACCURATE_SCORES, NOISY_SCORES].some((scores) => part.score === scoreOfCigar(cigar, scores)),
    );
    assert.doesNotMatch(cigar, /^\d+[ID]|[ID]$|(6[5-9]|[7-9]\d|\d{3})[ID]/);
    assert.ok(from >= (parts[i - 1]?.to ?? 0) && to <= read.length);
    const origin = genome.starts[contig];
    const { length, circular } = genome.contigs[contig];
    assert.ok(circular || (start >= origin && end <= origin + length));
    const shift = origin + genome.excessTurns(contig, start);
    return { ...part, cigar, start: start - shift, end: end - shift };
  });
}

export function longMapperOf(contigs, indexOptions = {}) {
  const genome = packGenome(...contigs);
  const parameters = genomeParameters(genome.length, indexOptions);
  const mapper = new LongMapper(genome, parameters, indexInMemory(genome, parameters));
  const map = (reads, isNoisy = false) => {
    const { placed, run } = mapper.map(toFragments(reads), { group: 0, isNoisy });
    return {
      parts: placed.map(({ parts }, i) => checkedParts(genome, reads[i], parts)),
      tiles: new Records(Uint8Array.from(run.bytes)),
    };
  };
  return {
    genome,
    map,
    partsOf: (read, isNoisy) => map([read], isNoisy).parts[0],
    isNoisy: (reads) => mapper.learnNoise(toFragments(reads)),
  };
}
