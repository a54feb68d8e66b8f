import assert from 'node:assert/strict';
import { MAX_SKETCH_LENGTH, Seeds } from '../../dist/index/bands.js';
import { createSketcher } from '../../dist/index/genome-index.js';
import { addGenomePostings } from '../../dist/index/genome-postings.js';
import { bandKey, NO_MINIMUM, permutations } from '../../dist/index/minhash.js';
import { positionShingle } from '../../dist/index/shingles.js';
import { encodeBases } from '../../dist/seq/bases.js';
import { GenomeBuilder } from '../../dist/seq/genome-builder.js';
import { avalanche } from '../../dist/seq/murmur.js';
import { seededRandom } from '../../dist/seq/random.js';
import { mirror, randomDna } from './fixtures.js';
import { useRelativeBands } from '../../dist/index/relative-sketcher.js';
import { loadParts } from '../support/parts.js';

/** A sketcher with `sketchWindows`, which under the relative embedding only the mapping kernel has. */
function windowSketcher(parameters) {
  const sketcher = createSketcher(parameters);
  if (sketcher.sketchWindows) return sketcher;
  const { kernel, firstBands } = loadParts();
  useRelativeBands(kernel, parameters);
  sketcher.sketchWindows = (bases, offsets, count, out) => {
    const origin = kernel.put(bases);
    const seeds = kernel.allocate(16 * count);
    firstBands(kernel.put(offsets.map((offset) => origin + offset)), count, seeds);
    const words = kernel.view(Int32Array, seeds, 4 * count);
    for (let i = 0; i < 4 * count; i += 4)
      out.push(words[i], (words[i + 1] >> 1) - origin, words[i + 1] & 1);
  };
  return sketcher;
}

const pack = (kmer) => [...kmer].reduce((bits, letter) => (bits << 2) | 'ACGT'.indexOf(letter), 0);

/** Each shingle of a text: its hash, what a band takes from it, and the strands it is canonical on. */
function slowShingles(text, { embedding, k }) {
  const shingles = [];
  for (let at = 0; at + k <= text.length; at++) {
    const kmer = text.slice(at, at + k);
    if (kmer.includes('N')) continue;
    const codes = [pack(kmer), pack(mirror(kmer))];
    const least = Math.min(...codes);
    shingles.push(
      embedding === 'absolute'
        ? { hash: positionShingle(at, codes[0]), pair: 4 * at + codes[0] }
        : {
            hash: avalanche(least),
            at,
            strands: [0, 1].filter((strand) => codes[strand] === least),
          },
    );
  }
  return shingles;
}

/** The [key, anchor] pairs of one window, which starts at `offset`. */
function slowSeeds(window, offset, parameters) {
  const { embedding, bands, rows } = parameters;
  const shingles = slowShingles(window, parameters);
  const winners = [...permutations(bands * rows)].map((multiplier) => {
    const values = shingles.map(({ hash }) => Math.imul(hash, multiplier));
    const value = Math.min(NO_MINIMUM, ...values);
    return { value, ...shingles[values.indexOf(value)] };
  });
  const minima = Int32Array.from(winners, ({ value, pair }) => pair ?? value);
  return Array.from({ length: bands }, (_, band) => {
    const key = bandKey(minima, band * rows, rows, band);
    if (embedding === 'absolute') return [[key, 2 * offset]];
    return shingles
      .filter(({ hash }) => hash === winners[band * rows].hash)
      .flatMap(({ at, strands }) => strands.map((strand) => [key, 2 * (offset + at) + strand]));
  }).flat();
}

function awkwardText(random) {
  const arm = randomDna(random, 25);
  const repeat = randomDna(random, 60);
  const parts = [
    arm + mirror(arm),
    repeat,
    'A'.repeat(50),
    'AT'.repeat(30),
    'N',
    mirror(repeat),
    'N'.repeat(45),
    randomDna(random, 5).repeat(14),
    repeat,
    randomDna(random, 150, 'AC'),
  ];
  return parts.map((part) => randomDna(random, 45) + part).join('');
}

function indexed(contigs, parameters) {
  const builder = new GenomeBuilder();
  for (const [i, text] of contigs.entries()) {
    builder.startContig(`${i}`);
    builder.append(Buffer.from(text));
  }
  const genome = builder.finish();
  const postings = new Set();
  addGenomePostings(genome, parameters, { add: (key, value) => postings.add(`${key},${value}`) });
  return { starts: genome.starts, postings };
}

function checkPostings(contigs, parameters) {
  const { starts, postings } = indexed(contigs, parameters);
  const expected = new Set();
  for (const [contig, text] of contigs.entries()) {
    for (let at = 0; at + parameters.window <= text.length; at++) {
      const window = text.slice(at, at + parameters.window);
      if (parameters.embedding === 'absolute' && /^N.*N$/.test(window)) continue;
      for (const seed of slowSeeds(window, starts[contig] + at, parameters))
        expected.add(`${seed}`);
    }
  }
  assert.deepEqual([...postings].sort(), [...expected].sort());
}

describe('sketchers', () => {
  for (const [embedding, window, k, bands, rows] of [
    ['relative', 30, 16, 2, 2],
    ['relative', 24, 13, 2, 2],
    ['relative', 20, 4, 3, 3],
    ['relative', 10, 10, 1, 1],
    ['absolute', 24, 1, 2, 12],
    ['absolute', 8, 1, 3, 2],
  ]) {
    const parameters = { embedding, window, k, bands, rows };
    const name = `${embedding}, window ${window}, k ${k}, ${bands} bands of ${rows}`;
    const text = awkwardText(seededRandom(window));

    it(`index every band of every window, and nothing else (${name})`, () => {
      checkPostings([text, 'ACG', text.slice(0, window), mirror(text)], parameters);
    });

    it(`sketch many windows of a read as they would each alone (${name})`, () => {
      const sketcher = windowSketcher(parameters);
      // A window without shingles has a key that no index holds, so its anchor means nothing.
      const empty = bandKey(new Int32Array(rows).fill(NO_MINIMUM), 0, rows, 0);
      const pairs = ({ keys, anchors, count }) =>
        Array.from({ length: count }, (_, i) => [keys[i], keys[i] === empty ? 0 : anchors[i]]);
      for (let at = 0; at + 150 <= text.length; at += 37) {
        const read = encodeBases(text.slice(at, at + 150));
        const offsets = Int32Array.from({ length: 1 + (at % 11) }, (_, i) => 12 * i);
        const [together, alone] = [new Seeds(), new Seeds()];
        sketcher.sketchWindows(read, offsets, offsets.length, together);
        for (const offset of offsets) sketcher.sketchWindows(read, Int32Array.of(offset), 1, alone);
        assert.deepEqual(pairs(together), pairs(alone));
      }
    });

    it(`lead from a window of either strand back to its place (${name})`, () => {
      const { starts, postings } = indexed([text], parameters);
      const sketcher = windowSketcher(parameters);
      for (let at = 0; at + window <= text.length; at++) {
        const forward = text.slice(at, at + window);
        if (forward.includes('N')) continue;
        for (const [strand, read] of [forward, mirror(forward)].entries()) {
          for (const [method, ...rest] of [
            ['sketchWindows', Int32Array.of(0), 1],
            ['sketchRead', window, bands - 1],
          ]) {
            const seeds = new Seeds();
            sketcher[method](encodeBases(read), ...rest, seeds);
            const leadsBack = seeds.keys.subarray(0, seeds.count).some((key, i) => {
              const offset = seeds.anchors[i] >> 1;
              const position =
                starts[0] + at + (strand ? window - sketcher.anchorLength - offset : offset);
              return postings.has(`${key},${2 * position + ((seeds.anchors[i] & 1) ^ strand)}`);
            });
            assert.ok(leadsBack, `${method} at ${at}, strand ${strand}`);
          }
        }
      }
    });
  }

  it('lose no window where a long contig is cut into stretches', () => {
    const text = randomDna(seededRandom(1), MAX_SKETCH_LENGTH + 100);
    checkPostings([text], { embedding: 'relative', window: 9, k: 8, bands: 1, rows: 2 });
  });
});
