import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { FuzzyIndex } from '../../dist/api.js';
import { chooseBands } from '../../dist/index/fuzzy/s-curve.js';
import { seededRandom } from '../../dist/seq/random.js';
import { levenshtein } from '../support/levenshtein.js';
import { mirror, randomDna, refuses, temporaryPaths } from './fixtures.js';

function slowJaccard(a, b, { embedding, k }) {
  const [first, second] = [a, b].map((text) => {
    const shingles = new Set();
    for (let i = 0; i + k <= text.length; i++) {
      const kmer = text.slice(i, i + k);
      if (!kmer.includes('N'))
        shingles.add(embedding === 'absolute' ? i + kmer : [kmer, mirror(kmer)].sort()[0]);
    }
    return shingles;
  });
  const shared = [...first].filter((shingle) => second.has(shingle)).length;
  return shared / (first.size + second.size - shared);
}

function edit(random, text, edits) {
  for (let i = 0; i < edits; i++) {
    const at = Math.floor(random() * (text.length + 1));
    const kind = Math.floor(random() * 3);
    text =
      text.slice(0, at) +
      randomDna(random, kind === 0 ? 0 : 1, 'AACCGGTTN') +
      text.slice(kind === 1 ? at : at + 1);
  }
  return text || 'A';
}

describe('FuzzyIndex', () => {
  const path = temporaryPaths();

  it('picks the bands and rows that datasketch picks', () => {
    for (const [threshold, permutations, bands, rows] of [
      [0.5, 128, 25, 5],
      [0.8, 64, 5, 11],
      [0.9, 256, 9, 28],
      [0.2, 128, 28, 2],
      [0.7, 16, 3, 5],
    ])
      assert.deepEqual(chooseBands(threshold, permutations), { bands, rows });
  });

  for (const embedding of ['relative', 'absolute']) {
    for (const [threshold, permutations] of [
      [0.5, 128],
      [0.8, 64],
    ]) {
      it(`follows the S-curve (${embedding}, threshold ${threshold})`, async () => {
        const random = seededRandom(permutations);
        const index = await FuzzyIndex.open(path('index'), { embedding, threshold, permutations });
        const { bands, rows } = index.parameters;
        const sequences = Array.from({ length: 600 }, () => randomDna(random, 100));
        await index.insertMany(sequences.map((sequence, i) => [`${i}`, sequence]));
        for (const offset of [-0.2, -0.1, 0, 0.1]) {
          const wanted = threshold + offset;
          const changed = Math.round((100 * (1 - wanted)) / (1 + wanted));
          let [found, expected, variance] = [0, 0, 0];
          for (const [i, sequence] of sequences.entries()) {
            const from = Math.floor(random() * 100);
            const query = sequence.replace(/./g, (base, at) =>
              (from + at) % 100 < changed ? randomDna(random, 1) : base,
            );
            const similarity = slowJaccard(query, sequence, index.parameters);
            const chance = 1 - (1 - similarity ** rows) ** bands;
            expected += chance;
            variance += chance * (1 - chance);
            const match = (await index.queryJaccard(query, 0)).find(({ id }) => id === `${i}`);
            if (match) assert.equal(match.similarity, similarity);
            if (match) found++;
          }
          assert.ok(
            Math.abs(found - expected) <= 4 * Math.sqrt(variance) + 1,
            `near ${wanted}: found ${found}, expected ${expected}`,
          );
        }
        await index.close();
      });
    }

    it(`keeps the candidates at or above the threshold, best first (${embedding})`, async () => {
      const random = seededRandom(3);
      const index = await FuzzyIndex.open(path('index'), { embedding });
      const query = randomDna(random, 120);
      await index.insertMany(
        Array.from({ length: 100 }, (_, i) => [`${i}`, edit(random, query, i % 8)]),
      );
      const all = await index.queryJaccard(query, 0);
      for (const [i, { id, similarity }] of all.entries()) {
        assert.equal(similarity, slowJaccard(query, await index.get(id), index.parameters));
        assert.ok(i === 0 || similarity <= all[i - 1].similarity);
      }
      assert.ok(all.at(-1).similarity < 0.5);
      assert.deepEqual(
        await index.queryJaccard(query),
        all.filter(({ similarity }) => similarity >= 0.5),
      );
      await index.close();
    });
  }

  for (const [indexedDistance, embedding] of [
    [0, 'relative'],
    [3, 'absolute'],
    [5, 'relative'],
  ]) {
    it(`finds by edit distance what brute force finds (indexed to ${indexedDistance})`, async () => {
      const random = seededRandom(indexedDistance);
      const parents = [1, 3, 6, 12, 20, 33, 70].flatMap((length) => [
        randomDna(random, length),
        randomDna(random, length, 'AAAC'),
      ]);
      const relative = (i) => edit(random, parents[i % parents.length], Math.floor(random() * 5));
      const entries = Array.from({ length: 280 }, (_, i) => [`${1000 + i}`, relative(i)]);
      const writer = await FuzzyIndex.open(path('index'), { indexedDistance, embedding });
      await writer.insertMany(entries);
      await writer.close();
      const index = await FuzzyIndex.open(path('index'));
      for (let i = 0; i < 140; i++) {
        const query = relative(i);
        const all = entries
          .map(([id, sequence]) => ({ id, distance: levenshtein(query, sequence) }))
          .sort((a, b) => a.distance - b.distance);
        for (let most = 0; most <= 6; most++)
          assert.deepEqual(
            await index.queryDistance(query, most),
            all.filter(({ distance }) => distance <= most),
          );
      }
      await index.close();
    });
  }

  it('takes the same entry twice, and refuses another sequence under its id', async () => {
    const index = await FuzzyIndex.open(path('index'));
    assert.deepEqual(await Promise.all([index.insert('a', 'ACGT'), index.insert('a', 'acgu')]), [
      true,
      false,
    ]);
    assert.equal(
      await index.insertMany([
        ['a', 'ACGT'],
        ['b', 'ACGT'],
        ['b', 'ACGT'],
      ]),
      1,
    );
    await refuses(
      index.insertMany([
        ['c', 'AC'],
        ['a', 'TT'],
      ]),
      'EXISTS',
      /id "a" already names another/,
    );
    await refuses(
      index.insertMany([
        ['c', 'AC'],
        ['c', 'TT'],
      ]),
      'EXISTS',
      /id "c"/,
    );
    assert.deepEqual(
      [index.size, await index.get('a'), await index.get('c')],
      [2, 'ACGT', undefined],
    );
    await index.close();
  });

  it('handles short sequences, lower case, N and the other strand', async () => {
    const index = await FuzzyIndex.open(path('index'));
    const long = randomDna(seededRandom(1), 50);
    await index.insertMany(
      Object.entries({ short: 'acg', other: 'TTT', unknown: 'N'.repeat(30), long }),
    );
    assert.deepEqual(await index.queryJaccard('ACG', 0), [{ id: 'short', similarity: 1 }]);
    assert.deepEqual(await index.queryJaccard('N'.repeat(31), 0), []);
    assert.deepEqual(await index.queryJaccard(mirror(long).toLowerCase()), [
      { id: 'long', similarity: 1 },
    ]);
    assert.deepEqual(await index.queryDistance(mirror(long), 3), []);
    assert.deepEqual(await index.queryDistance('N'.repeat(30), 3), []);
    assert.deepEqual(await index.queryDistance('ANG', 1), [{ id: 'short', distance: 1 }]);
    await index.close();
  });

  it('refuses bad arguments, and any use after close', async () => {
    for (const options of [{ k: 17 }, { threshold: NaN }, { permutations: 0 }, { embedding: 'x' }])
      await refuses(FuzzyIndex.open(path('index'), options), 'BAD_USAGE', /must be/);
    assert.ok(!existsSync(path('index')));
    const index = await FuzzyIndex.open(path('index'));
    await refuses(index.insert('a', 'AC\nGT'), 'BAD_INPUT', /"a" has "\\n" at position 3/);
    await refuses(index.insert('a', ''), 'BAD_INPUT', /is empty/);
    await refuses(index.insert('a'), 'BAD_INPUT', /must be a string/);
    await refuses(index.insert(7, 'A'), 'BAD_INPUT', /an id must be/);
    await refuses(index.insert('\ud800', 'A'), 'BAD_INPUT', /an id must be/);
    await refuses(index.insertMany(['ACGT']), 'BAD_USAGE', /pairs/);
    await refuses(index.insertMany({ a: 'ACGT' }), 'BAD_USAGE', /pairs/);
    await refuses(index.queryJaccard('hello'), 'BAD_INPUT', /the query has "e"/);
    await refuses(index.queryJaccard('ACGT', 2), 'BAD_USAGE', /threshold/);
    await refuses(index.queryDistance('ACGT', -1), 'BAD_USAGE', /maxDistance/);
    await index.close();
    await index.close();
    for (const call of ['insert', 'get', 'queryJaccard', 'queryDistance'])
      await refuses(index[call]('A', 'A'), 'BAD_USAGE', /is closed/);
  });

  it("is exported without loading a package, or needing a package's types", () => {
    for (const extension of ['.js', '.d.ts']) {
      const files = new Set([new URL(`../../dist/api${extension}`, import.meta.url).href]);
      for (const file of files) {
        for (const [, name] of readFileSync(new URL(file), 'utf8').matchAll(/ from '(.+)';/g)) {
          if (name.startsWith('.')) files.add(new URL(name.replace(/\.js$/, extension), file).href);
          else assert.match(name, /^node:/, file);
        }
      }
      assert.ok([...files].some((file) => file.includes('fuzzy-index')));
    }
  });
});
