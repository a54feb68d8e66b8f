import assert from 'node:assert/strict';
import { decodeBases } from '../../dist/seq/bases.js';
import { packGenome } from '../support/packed-genome.js';
import { between, randomBases, seededRandom } from '../support/simulate.js';

describe('Genome', () => {
  const random = seededRandom(1);
  const contigs = [
    `NN${randomBases(random, 300)}RYNNNn${randomBases(random, 50).toLowerCase()}UuK`,
    'G',
    `${randomBases(random, 70_000)}${'n'.repeat(50)}${randomBases(random, 99)}W`.repeat(2),
    randomBases(random, 256),
    'N'.repeat(40),
    randomBases(random, 511),
  ];
  const genome = packGenome(...contigs);
  const letters = contigs.map((bases) => bases.toUpperCase().replaceAll('U', 'T'));

  it('unpacks any stretch, with N for unknown bases and between contigs', () => {
    const axis = letters
      .reduce((text, bases, i) => text.padEnd(genome.starts[i], 'N') + bases, '')
      .replace(/[^ACGT]/g, 'N')
      .padEnd(genome.end + 1000, 'N');
    for (let trial = 0; trial < 1000; trial++) {
      const from = between(random, genome.starts[0] - 100, genome.end + 50);
      const to = from + between(random, 0, 700);
      assert.equal(decodeBases(genome.unpack(from, to)), axis.slice(from, to));
    }
  });

  it('knows the contig and the letter at each position', () => {
    for (const [contig, bases] of letters.entries()) {
      for (let i = 0; i < bases.length; i++) {
        const position = genome.starts[contig] + i;
        assert.deepEqual(
          [genome.contigAt(position), genome.letterAt(position)],
          [contig, bases[i]],
        );
      }
    }
  });
});
