import assert from 'node:assert/strict';
import { appendFileSync, readFileSync } from 'node:fs';
import { makeLanes } from '../../../dist/formats/reads/lanes.js';
import { genomeParameters } from '../../../dist/index/genome-index.js';
import { countPostings } from '../../../dist/index/packed-slice.js';
import { PostingSorter } from '../../../dist/index/sort-postings.js';
import { loadPostings } from '../../../dist/index/stored-postings.js';
import { writeGenome } from '../../../dist/index/write-genome.js';
import { loadJob } from '../../../dist/query/genome/job.js';
import { queryParameters } from '../../../dist/query/genome/options.js';
import { ReadGroups } from '../../../dist/query/genome/read-groups.js';
import { runSample } from '../../../dist/query/genome/run-sample.js';
import { isSmallInput, pickPostings } from '../../../dist/query/genome/small-input.js';
import { withRunner } from '../../../dist/runtime/start-runner.js';
import { withIndex } from '../../../dist/storage/level/index-reader.js';
import { writeIndex } from '../../../dist/storage/level/index-writer.js';
import { readManifest } from '../../../dist/storage/level/manifest.js';
import { useFolder } from '../../support/folder.js';
import { packGenome } from '../../support/packed-genome.js';
import { indexOf, queryReads } from '../../support/samples.js';
import {
  between,
  pairedFastq,
  randomBases,
  scramble,
  seededRandom,
  shotgunPairs,
} from '../../support/simulate.js';
import { stored } from '../../support/staged-jobs.js';
import { unpackSlice } from '../../support/plain-postings.js';

describe('a small memory budget', () => {
  const folder = useFolder();
  const random = seededRandom(8);
  const [unit, family] = [60, 300].map((length) => randomBases(random, length));
  const contigs = {
    unique: randomBases(random, 20_000),
    family: Array.from({ length: 30 }, (_, i) => scramble(random, family, i % 5)).join(''),
    satellite: unit.repeat(700),
  };
  let reads, mates;
  before(() => {
    const roughen = (bases) => scramble(random, bases, between(random, 0, 9), 3);
    const lanes = [contigs.unique, contigs.family, contigs.satellite.slice(0, 500)].map((bases) =>
      pairedFastq(shotgunPairs(random, bases, { depth: 2 }).map((pair) => pair.map(roughen))),
    );
    [reads, mates] = [0, 1].map((mate) => lanes.map((lane) => folder.write(lane[mate])));
  });

  /** Runs a query on a plan that no budget would give so small an index. */
  async function storedWith(index, memory, adapt = (job) => job) {
    const db = folder.fresh('.sqlite');
    const options = { index, db, threads: memory.threads, keepMatches: true };
    const lanes = makeLanes(reads, mates);
    await withRunner(options, async (runner) => {
      const job = await loadJob({ runner, options, memory, parameters: queryParameters(options) });
      assert.equal(job.resources.loaded.slices === undefined, memory.paged !== undefined);
      const groups = new ReadGroups('s', lanes.length);
      const summary = await runSample(await adapt(job), { name: 's', lanes, groups });
      assert.ok(summary.matched > 0.7 * summary.reads);
    });
    return stored({ db });
  }

  for (const [embedding, threads] of Object.entries({ relative: 2, absolute: 1 })) {
    it(`stores the same with the index and the alignments on disk: ${embedding}`, async () => {
      const index = await indexOf(folder, contigs, { embedding });
      assert.deepEqual(
        await storedWith(index, { threads, records: 0, paged: { memory: 200_000, batches: 3 } }),
        await storedWith(index, { threads: 1, records: Infinity }),
      );
    });
  }

  const pick = (lanes, index, threads) =>
    pickPostings(lanes, index, 1e9, { threads, spillFolder: folder.fresh() });

  it('stores the same with only the postings that the reads could look up', async () => {
    const index = await indexOf(folder, { ...contigs, unread: randomBases(random, 200_000) });
    const count = (slices) => slices.reduce((sum, slice) => sum + countPostings(slice), 0);
    const picked = async (job) => {
      const { slices } = await pick(makeLanes(reads, mates), job.index, 2);
      assert.ok(count(slices) < count(job.resources.loaded.slices) / 2);
      return { ...job, resources: { loaded: { ...job.resources.loaded, slices } } };
    };
    const memory = { threads: 2, records: Infinity };
    assert.deepEqual(await storedWith(index, memory, picked), await storedWith(index, memory));
  });

  it('picks postings only for small files, and notices one that then grows', async () => {
    const lanes = makeLanes(folder.write(readFileSync(reads[0])));
    assert.equal(await isSmallInput(lanes, 8e9), true);
    assert.equal(await isSmallInput(lanes, 1e6), false);
    assert.equal(await isSmallInput(makeLanes('-'), 8e9), false);
    const index = await indexOf(folder, contigs);
    const { id, description } = readManifest(index);
    const name = { folder: index, id, parameters: description.parameters };
    const { checkInput } = await pick(lanes, name, 1);
    await checkInput();
    appendFileSync(lanes[0].reads, readFileSync(reads[1]));
    await assert.rejects(checkInput, /changed while it was being read/);
  });

  it('builds the same index in several passes as in one', async () => {
    const genome = packGenome(...Object.values(contigs));
    const ids = [];
    for (const memory of [Infinity, genome.packed.buffer.byteLength + 100_000]) {
      const output = folder.fresh();
      await writeIndex(output, { kind: 'genome', shards: 2, force: false }, (writer) =>
        writeGenome(writer, genome, genomeParameters(genome.length, {}), { memory }),
      );
      assert.ok(8 * readManifest(output).description.postings > 100_000);
      ids.push(readManifest(output).id);
    }
    assert.equal(ids[0], ids[1]);
  });

  it("caps a common key's postings, and still places its reads, as unsure", async () => {
    const index = await indexOf(folder, contigs);
    const counts = new Map();
    for (const [slice, words] of (await withIndex(index, loadPostings))
      .map(unpackSlice)
      .entries()) {
      for (let at = 1; at < words.length; at += 2) {
        const key = (slice << 24) | (words[at] >>> 8);
        counts.set(key, (counts.get(key) ?? 0) + 1);
      }
    }
    assert.equal(Math.max(...counts.values()), 512);
    const read = contigs.satellite.slice(7, 107);
    const { rows } = await queryReads(folder, index, [read], { keepMatches: true });
    const places = await rows(
      'SELECT DISTINCT contig, pos % 60 phase, distance, mapq FROM matches',
    );
    assert.deepEqual(places, [{ contig: 'satellite', phase: 8, distance: 0, mapq: 0 }]);
  });

  it('thins a key evenly, and leaves its neighbours whole', () => {
    const postings = (key, values) => values.flatMap((value) => [value, key << 8]);
    const around = (values) =>
      Uint32Array.of(...postings(1, [7, 8, 9]), ...postings(2, values), ...postings(3, [5]));
    assert.deepEqual(
      new PostingSorter(3).sort([around([0, 1, 2, 3, 4, 5, 6, 7, 8])]),
      around([0, 3, 6]),
    );
  });
});
